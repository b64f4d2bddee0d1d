-> vazio principal() inicio
  vetor numero[1][2] pequena.
  vetor numero[2][3] grande.
  pequena[0][1] := 5.
  grande[0][2] := 6.
  grande[1][0] := 7.
  grande := pequena.
  pequena[0][1] := 9.
  exibir(grande[0][1] | grande[0][2] | grande[1][0]).
  grande[1] := pequena[0].
  grande := grande.
  grande[0] := grande[0].
  exibir(grande[0][1] | grande[1][1]).
fim
