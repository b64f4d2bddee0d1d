numero f(numero a | numero b) inicio retorne a + b. fim
-> vazio principal() inicio
  f(1,2).
fim
