numero global.
-> vazio principal(numero parametro) inicio
  numero a, b, c, i.
  vetor numero[1] v.
  se (falso) a := 1. senao exibir(a).
  ler(b).
  para (i := 0; i < 1; i := i + c) c := 1.
  exibir(b | global | parametro | v[0]).
fim
