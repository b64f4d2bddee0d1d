-> vazio principal() inicio
  numero i.
  para (i := 0; i < 3; i++) exibir(i).
fim
