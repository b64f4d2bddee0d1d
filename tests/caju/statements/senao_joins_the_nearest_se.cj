-> vazio principal() inicio
  se (verdadeiro) se (falso) exibir(1). senao exibir(2).
  se (falso) se (falso) exibir(3). senao exibir(4).
  se (falso) exibir(5). senao se (falso) exibir(6). senao exibir(7).
fim
