-> vazio principal() inicio
  exibir(div(1 | falso)).
fim
