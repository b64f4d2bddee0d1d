-> vazio principal() inicio
  exibir(1 == 1).
fim
