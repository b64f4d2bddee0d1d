-> vazio principal() inicio
  vetor caractere[2] s.
  ler(s).
fim
