-> vazio principal() inicio
  vetor caractere[3] s.
  s := "caju".
fim
