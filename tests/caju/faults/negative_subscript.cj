-> vazio principal() inicio
  vetor numero[2] v.
  exibir(v[0 - 1]).
fim
