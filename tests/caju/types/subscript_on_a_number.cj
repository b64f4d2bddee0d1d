-> vazio principal() inicio
  numero n.
  n[0] := 1.
fim
