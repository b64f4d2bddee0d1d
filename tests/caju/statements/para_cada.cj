-> vazio principal() inicio
  vetor numero[3] v.
  vetor numero[2][2] m.
  vetor numero[0] nada.
  v[0] := 1.
  # Each element is read when its turn comes, and the variable is a copy of it.
  para cada (numero x : v) inicio
    v[2] := v[2] + 5.
    exibir(x).
    x := 99.
  fim
  exibir(v[0]).
  # A row is shared.
  para cada (vetor numero[2] linha : m) para cada (numero x : linha) linha[1] := linha[1] + 1.
  exibir(m[0][1] | m[1][1]).
  para cada (numero x : nada) exibir("never").
fim
