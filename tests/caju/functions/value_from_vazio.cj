-> vazio principal() inicio
  retorne 0.
fim
