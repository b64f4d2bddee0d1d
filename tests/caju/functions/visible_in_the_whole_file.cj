-> vazio principal() inicio
  exibir(par(10) | " " | par(7)).
fim
booleano par(numero n) inicio retorne n = 0 ou impar(n - 1). fim
booleano impar(numero n) inicio retorne nao (n = 0) e par(n - 1). fim
