-> vazio principal() inicio
  exibir(1 e 0).
fim
