-> vazio principal() inicio
  numero a.
  booleano b, a.
fim
