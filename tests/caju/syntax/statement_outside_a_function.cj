exibir(1).
