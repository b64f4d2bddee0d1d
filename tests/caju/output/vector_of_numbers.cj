-> vazio principal() inicio
  vetor numero[2] v.
  exibir(1 |
    v).
fim
