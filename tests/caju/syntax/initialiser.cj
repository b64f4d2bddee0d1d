-> vazio principal() inicio
  numero x := 1.
fim
