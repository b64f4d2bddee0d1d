-> vazio principal() inicio
  exibir('a).
fim
