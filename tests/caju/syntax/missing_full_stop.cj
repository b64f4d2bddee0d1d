-> vazio principal() inicio
  exibir(1)
  exibir(2).
fim
