-> vazio principal() inicio
  numero v[3].
fim
