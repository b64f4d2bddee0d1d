vazio f(vetor numero[] v) inicio fim
