-> vazio principal() inicio
  exibir(1).
  vetor numero[2] v.
fim
