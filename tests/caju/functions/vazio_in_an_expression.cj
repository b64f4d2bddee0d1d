-> vazio principal() inicio
  exibir(1 + principal()).
fim
