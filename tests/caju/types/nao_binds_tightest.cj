-> vazio principal() inicio
  exibir(nao 1 = 2).
fim
