-> vazio principal() inicio
  exibir(1 != 2).
fim
