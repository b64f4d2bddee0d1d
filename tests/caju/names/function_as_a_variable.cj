-> vazio principal() inicio
  exibir(principal).
fim
