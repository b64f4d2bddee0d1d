-> vazio principal() inicio
  exibir("a" = "a").
fim
