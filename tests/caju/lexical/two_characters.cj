-> vazio principal() inicio
  exibir('ab').
fim
