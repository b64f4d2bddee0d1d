-> vazio principal() inicio
  exibir('a' = 97).
fim
