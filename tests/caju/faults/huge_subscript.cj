-> vazio principal() inicio
  vetor numero[2] v.
  exibir(v[4294967296]).
fim
