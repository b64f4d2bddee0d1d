-> vazio principal() inicio
  ler().
fim
