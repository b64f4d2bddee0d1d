-> vazio principal() inicio
  vetor numero[2] v.
  vetor numero[2][2] m.
  v := m.
fim
