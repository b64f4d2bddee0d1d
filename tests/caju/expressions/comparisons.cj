-> vazio principal() inicio
  exibir(1 < 1 | 1 <= 1 | 1,5 > 1 | 1 >= 1,5 | 0,5 = 1 / 2 | 0 = -0).
  exibir('a' < 'b' | 'Z' > 'a' | 'é' >= 'z' | 'a' <= 'a' | 'a' = 'A').
  exibir(0 / 0 = 0 / 0 | 0 / 0 < 1 | 0 / 0 >= 1).
fim
