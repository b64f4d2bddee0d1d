# Counts how often each word of the input occurs. It shows text in vectors of characters, a matrix
# as a table of words, and `ler` as a condition.

vetor caractere[100][31] palavras.
vetor numero[100] vezes.
numero total.

booleano iguais(vetor caractere[31] a | vetor caractere[31] b) inicio
  numero i.
  i := 0.
  para cada (caractere letra : a) inicio
    se (nao (letra = b[i])) retorne falso.
    i := i + 1.
  fim
  retorne verdadeiro.
fim

# The row that holds a word. A new word is copied into the next free row.
numero linha(vetor caractere[31] palavra) inicio
  numero i.
  para (i := 0; i < total; i := i + 1)
    se (iguais(palavras[i] | palavra)) retorne i.
  palavras[total] := palavra.
  total := total + 1.
  retorne total - 1.
fim

-> vazio principal() inicio
  vetor caractere[31] palavra.
  numero i.
  enquanto (ler(palavra)) inicio
    i := linha(palavra).
    vezes[i] := vezes[i] + 1.
  fim
  para (i := 0; i < total; i := i + 1) exibir(palavras[i] | ": " | vezes[i]).
fim
