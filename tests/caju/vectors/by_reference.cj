vetor numero[2] g.
vetor numero[1] global() inicio retorne g. fim
vazio muda(vetor numero[1] v | numero n) inicio
  v[1] := v[1] + n.
  n := 0.
fim
-> vazio principal() inicio
  numero n.
  n := 4.
  muda(g | n).
  muda(global() | n).
  exibir(g[1] | n).
fim
