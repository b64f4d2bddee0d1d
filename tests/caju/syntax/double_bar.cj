-> vazio principal() inicio
  se (falso || falso) exibir(1).
fim
