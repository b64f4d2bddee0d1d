-> vazio principal() inicio
  vetor numero[2][verdadeiro] a, b.
fim
