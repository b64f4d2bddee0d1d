-> vazio principal() inicio
  exibir(div(9 | 2) | " " | div(-9 | 2) | " " | div(7,5 | 2,5) | " " | div(-1 | 2) | " " | div(1 | 0)).
  exibir(div(10000000000 | 3)).
  div(1 | 1).
fim
