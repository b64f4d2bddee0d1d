vetor numero[desconhecido] mesmo(vetor numero[falso + 'a'] v) inicio retorne v. fim
-> vazio principal() inicio
  vetor numero[1][2] m.
  para cada (vetor numero[nenhuma()] linha : m) linha := mesmo(linha).
  exibir("ok").
fim
