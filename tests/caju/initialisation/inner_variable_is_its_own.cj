-> vazio principal() inicio
  numero n.
  n := 1.
  inicio
    numero n.
    exibir(n).
  fim
fim
