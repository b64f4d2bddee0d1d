-> vazio principal() inicio
  para (numero i := 0; i < 3; i := i + 1) exibir(i).
fim
