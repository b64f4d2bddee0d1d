vazio f(numero a) inicio
  caractere a.
fim
