-> vazio principal() inicio
  exibir(falso < verdadeiro).
fim
