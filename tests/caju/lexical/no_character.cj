-> vazio principal() inicio
  exibir('').
fim
