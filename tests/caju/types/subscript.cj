-> vazio principal() inicio
  vetor numero[2] v.
  v['a'] := 1.
fim
