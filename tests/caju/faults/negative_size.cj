-> vazio principal() inicio
  vetor numero[0][-1] m.
fim
