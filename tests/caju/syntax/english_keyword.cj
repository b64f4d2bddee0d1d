-> vazio principal() inicio
  while (falso) exibir(1).
fim
