-> vazio principal() inicio
  vetor caractere[2][2] m.
  ler(m).
fim
