vazio ler() inicio fim
