-> vazio principal() inicio
  numero x.
  se (x := 1) exibir(x).
fim
