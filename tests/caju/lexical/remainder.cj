-> vazio principal() inicio
  exibir(7 % 2).
fim
