-> vazio principal() inicio
  numero a, b, c.
  caractere x, y.
  booleano p, q.
  vetor caractere[6] s.
  ler(a | b | c | x | y | s | p | q).
  exibir(a | " " | b | " " | c | " " | x | y | " " | s | " " | p | " " | q).
  ler(s).
  exibir(s | s[3] = '\0').
fim
