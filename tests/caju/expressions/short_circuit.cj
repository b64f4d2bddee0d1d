booleano diz(caractere c | booleano b) inicio
  exibir(c).
  retorne b.
fim
-> vazio principal() inicio
  se (diz('a' | falso) e diz('b' | verdadeiro)) exibir("no").
  se (diz('c' | verdadeiro) ou diz('d' | verdadeiro)) exibir("yes").
  exibir(diz('e' | falso) ou diz('f' | verdadeiro) e diz('g' | falso)).
fim
