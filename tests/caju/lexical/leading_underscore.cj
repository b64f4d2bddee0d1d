-> vazio principal() inicio
  numero _x.
fim
