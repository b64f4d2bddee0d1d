-> vazio principal() inicio
  numero n.
  vetor numero[n] v.
fim
