-> vazio principal() inicio
  vetor numero[2,9] v.
  vetor numero[0 - 0,5] nada.
  v[3 / 2] := 4.
  v[-0,9] := 3.
  para cada (numero x : v) exibir(x).
  para cada (numero x : nada) exibir("never").
fim
