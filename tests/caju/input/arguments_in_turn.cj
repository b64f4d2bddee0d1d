-> vazio principal() inicio
  numero i.
  vetor numero[3] v.
  vetor caractere[2][4] nomes.
  ler(i | v[i] | nomes[1] | nomes[0][0]).
  exibir(v[2] | nomes[1] | nomes[0]).
fim
