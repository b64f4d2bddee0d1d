-> vazio principal() inicio
  numero x.
  x := 1.5.
fim
