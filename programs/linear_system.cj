# Solves n linear equations by Gauss-Jordan elimination. It shows a matrix that is sized at run
# time, and rows that are passed by reference and copied by `:=`.

numero n.

numero modulo(numero x) inicio
  se (x < 0) retorne -x.
  retorne x.
fim

vazio troca(vetor numero[n + 1] a | vetor numero[n + 1] b) inicio
  vetor numero[n + 1] copia.
  copia := a.
  a := b.
  b := copia.
fim

vazio subtrai(vetor numero[n + 1] linha | numero fator | vetor numero[n + 1] pivo) inicio
  numero j.
  para (j := 0; j <= n; j := j + 1) linha[j] := linha[j] - fator * pivo[j].
fim

-> vazio principal() inicio
  ler(n).
  inicio
    vetor numero[n][n + 1] m.
    numero i, k.
    para cada (vetor numero[n + 1] linha : m)
      para (k := 0; k <= n; k := k + 1) ler(linha[k]).

    para (k := 0; k < n; k := k + 1) inicio
      # The largest pivot loses the fewest digits.
      para (i := k + 1; i < n; i := i + 1)
        se (modulo(m[i][k]) > modulo(m[k][k])) troca(m[i] | m[k]).
      para (i := 0; i < n; i := i + 1)
        se (nao (i = k)) subtrai(m[i] | m[i][k] / m[k][k] | m[k]).
    fim
    para (i := 0; i < n; i := i + 1) exibir("x" | i + 1 | " = " | m[i][n] / m[i][i]).
  fim
fim
