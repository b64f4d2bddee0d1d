-> vazio principal() inicio
  exibir("a" + "b").
fim
