-> vazio principal() inicio
  numero média.
fim
