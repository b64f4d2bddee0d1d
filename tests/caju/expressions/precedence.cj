-> vazio principal() inicio
  exibir(2 + 3 * 4 | " " | 10 - 3 - 2 | " " | 16 / 4 / 2 | " " | -2 + 5 | " " | - -4 | " " | 1--1).
  exibir(verdadeiro ou falso e falso | " " | nao verdadeiro e falso | " " | nao nao falso).
  exibir(1 < 2 = 3 < 4 | " " | falso = falso e falso | " " | 1 = 2 = falso).
fim
