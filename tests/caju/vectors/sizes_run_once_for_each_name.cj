numero n.
vetor numero[mais()] a, b.
numero mais() inicio
  n := n + 1.
  retorne n.
fim
numero tamanho(vetor numero[1] v) inicio
  numero total.
  total := 0.
  para cada (numero x : v) total := total + 1.
  retorne total.
fim
-> vazio principal() inicio
  vetor numero[mais()] c, d.
  exibir(tamanho(a) | tamanho(b) | tamanho(c) | tamanho(d)).
fim
