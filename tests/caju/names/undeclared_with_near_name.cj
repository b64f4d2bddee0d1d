-> vazio principal() inicio
  numero total.
  total := 1.
  exibir(totla + totla).
fim
