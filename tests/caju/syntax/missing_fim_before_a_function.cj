vazio f() inicio
  exibir(1).
-> vazio g() inicio fim
