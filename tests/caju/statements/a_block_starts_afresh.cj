-> vazio principal() inicio
  numero i.
  para (i := 1; i <= 2; i := i + 1) inicio
    numero n.
    booleano b.
    vetor numero[i] v.
    se (i = 1) inicio n := 7. b := verdadeiro. v[0] := 8. fim
    exibir(n | b | v[0] | v[i - 1]).
  fim
fim
