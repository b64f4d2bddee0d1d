-> vazio principal() inicio
  exibir("a\qb").
fim
