-> vazio principal() inicio
  vetor numero[2][3] m.
  m[0][3] := 1.
fim
