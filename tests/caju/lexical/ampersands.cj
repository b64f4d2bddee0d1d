-> vazio principal() inicio
  exibir(falso && falso).
fim
