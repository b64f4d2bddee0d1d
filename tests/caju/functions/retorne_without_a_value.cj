numero f() inicio
  retorne.
fim
