-> vazio principal() inicio
  vetor numero[2] v.
  v[0][0] := 1.
fim
