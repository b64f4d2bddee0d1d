-> vazio principal() inicio
  exibir(3.14).
fim
