# A global matrix, which the program creates before its first function, and a string.
vetor numero[2][3] tabela.

vazio encher(vetor numero[3] linha | numero passo) inicio
  numero i.
  para (i := 0; i < 3; i := i + 1)
    linha[i] := i * passo.
fim

-> vazio programa() inicio
  vetor caractere[8] nome.
  booleano pronto.
  caractere letra.
  nome := "caju".
  letra := nome[0].
  encher(tabela[1] | 1,5).
  pronto := verdadeiro.
  exibir(nome | letra | pronto).
fim
