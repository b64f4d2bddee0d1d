numero x.
numero f() inicio retorne x. fim
-> vazio principal() inicio
  x := 2.
  inicio
    # The size is written before the name, so it sees the global.
    vetor numero[x] x.
    numero f, ler.
    f := 3.
    ler := 4.
    para cada (numero y : x) inicio
      caractere y.
      y := 'y'.
      exibir(y | f | ler).
    fim
  fim
  exibir(f()).
fim
