numero n() inicio se (falso) retorne 1. fim
booleano b() inicio se (falso) retorne verdadeiro. fim
caractere c() inicio se (falso) retorne 'c'. fim
vetor caractere[1] s() inicio se (falso) retorne "s". fim
vazio cedo() inicio se (verdadeiro) retorne. exibir("never"). fim
-> vazio principal() inicio
  cedo().
  n().
  exibir(n() | b() | c() = '\0' | "[" | s() | "]").
fim
