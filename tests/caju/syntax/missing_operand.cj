-> vazio principal() inicio
  exibir(1 + ).
fim
