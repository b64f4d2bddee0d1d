-> vazio principal() inicio
  vetor numero[2][1] a.
  vetor numero[1][2] b.
  a := b.
fim
