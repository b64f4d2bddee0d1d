caractere f() inicio
  retorne
    "a".
fim
