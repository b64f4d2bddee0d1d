# Square roots by Newton's method. It shows that a `numero` holds fractions, with a decimal comma.

numero raiz(numero x) inicio
  numero palpite, anterior.
  # From above, each guess is smaller than the one before, until the digits run out.
  anterior := x + 1.
  palpite := (x + 1) / 2.
  enquanto (palpite < anterior) inicio
    anterior := palpite.
    palpite := (palpite + x / palpite) / 2.
  fim
  retorne anterior.
fim

-> vazio principal() inicio
  numero x.
  enquanto (ler(x))
    se (x < 0) exibir(x | " não tem raiz real").
    senao exibir("raiz de " | x | " = " | raiz(x)).
fim
