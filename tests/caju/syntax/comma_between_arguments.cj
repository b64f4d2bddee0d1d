-> vazio principal() inicio
  exibir(1, 5).
fim
