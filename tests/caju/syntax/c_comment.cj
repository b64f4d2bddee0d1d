-> vazio principal() inicio
  // nothing
fim
