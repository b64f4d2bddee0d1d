-> vazio principal() inicio
  numero i, n.
  para (i := 0; i < 1; i := 1, n := 1)
    exibir(n).
fim
