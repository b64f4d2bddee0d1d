-> vazio principal() inicio
  numero n.
  ler(n).
fim
