-> vazio principal() inicio
  numero n.
  n
    := falso.
  exibir(n).
fim
