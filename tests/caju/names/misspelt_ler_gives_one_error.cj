-> vazio principal() inicio
  numero n.
  leer(n).
  exibir(n).
fim
