-> vazio principal() inicio
  print(true).
fim
