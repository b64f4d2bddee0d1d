vazio f()
  exibir(1).
fim
