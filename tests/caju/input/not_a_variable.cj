-> vazio principal() inicio
  ler("idade").
fim
