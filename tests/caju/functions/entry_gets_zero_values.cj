-> numero qualquer(numero n | caractere c | booleano b | vetor caractere[5] s | vetor numero[1][1] m) inicio
  para cada (vetor numero[1] linha : m) exibir("never").
  exibir(n | c = '\0' | b | "[" | s | "]").
  retorne 3.
fim
