vazio f(numero a, numero b) inicio fim
