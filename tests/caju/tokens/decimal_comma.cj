-> vazio principal() inicio
  numero a, b.
  para (a := 1,5, b := 007; a < 3; a := a + 1, b := b + 0,25) exibir(a | " " | b).
  a := 1. b := 2,50.
  exibir(a + b).
fim
