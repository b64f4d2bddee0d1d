-> vazio principal() inicio
  exibir(-verdadeiro).
fim
