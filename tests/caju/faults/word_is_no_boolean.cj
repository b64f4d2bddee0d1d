-> vazio principal() inicio
  booleano b.
  ler(b).
fim
