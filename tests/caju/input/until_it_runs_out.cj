-> vazio principal() inicio
  numero a, b.
  enquanto (ler(a | b)) exibir(a + b).
  exibir(a | " " | b | " " | ler(a)).
fim
