-> vazio principal() inicio
  se (falso) exibir(1).
  senão exibir(2).
fim
