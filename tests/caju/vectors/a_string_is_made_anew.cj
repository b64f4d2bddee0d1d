vazio risca(vetor caractere[1] s) inicio
  numero n.
  n := 0.
  para cada (caractere c : s) n := n + 1.
  exibir(s | n).
  s[0] := 'X'.
fim
-> vazio principal() inicio
  numero i.
  para (i := 0; i < 2; i := i + 1) risca("pé\0x").
fim
