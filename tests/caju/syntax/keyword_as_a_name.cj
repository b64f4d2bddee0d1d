-> vazio principal() inicio
  numero d, e, f.
fim
