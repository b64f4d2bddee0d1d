-> vazio principal() inicio
  se (falso) exibir(1). exibir(2).
  senao exibir(3).
fim
