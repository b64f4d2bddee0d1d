numero n.
numero proximo() inicio
  n := n + 1.
  retorne n.
fim
numero par(numero a | numero b) inicio retorne a * 10 + b. fim
-> vazio principal() inicio
  vetor numero[9][9] m.
  exibir(n - proximo() | " " | par(proximo() | proximo())).
  m[proximo()][proximo()] := proximo().
  exibir(m[4][5]).
fim
