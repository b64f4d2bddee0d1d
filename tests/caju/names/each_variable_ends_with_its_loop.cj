-> vazio principal() inicio
  vetor numero[1] v.
  para cada (numero x : v) exibir(x).
  exibir(x).
fim
