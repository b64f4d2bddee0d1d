-> vazio principal() inicio
  numero n.
  para cada (numero x : n) exibir(x).
fim
