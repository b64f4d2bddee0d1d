-> vazio principal() inicio
  numero n.
  n := n + 1.
  exibir(n).
fim
