-> vazio principal() inicio
  numero n.
  n(1).
fim
