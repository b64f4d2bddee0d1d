-> vazio principal() inicio
  para
  cada (numero x : v) exibir(x).
fim
