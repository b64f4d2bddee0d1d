numero fala() inicio
  exibir("b").
  retorne 3.
fim
-> vazio principal() inicio
  exibir("a" | fala()).
fim
