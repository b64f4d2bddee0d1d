-> vazio principal() inicio
  se (exibir(1)) retorne.
fim
