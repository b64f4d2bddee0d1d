-> vazio principal() inicio
  vetor numero[2][2] m.
  para cada (numero x : m) exibir(x).
fim
