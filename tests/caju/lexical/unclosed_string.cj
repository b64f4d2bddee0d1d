-> vazio principal() inicio
  exibir("one
  two").
fim
