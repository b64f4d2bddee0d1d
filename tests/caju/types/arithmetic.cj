-> vazio principal() inicio
  exibir(1
    + 'a').
fim
