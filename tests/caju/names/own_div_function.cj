-> vazio principal() inicio exibir(div(1)). fim
numero div(numero a) inicio retorne a + 41. fim
