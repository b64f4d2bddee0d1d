vazio f() inicio
  exibir(1).
