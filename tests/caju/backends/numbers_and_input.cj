# Every form of input, and the edges of how a number is written.
-> vazio principal() inicio
    numero n.
    caractere a, b, c.
    booleano certo.
    vetor caractere[8] palavra.
    ler(a | b | c | palavra | certo).
    exibir(c | b | a | palavra | certo).
    enquanto (ler(n)) exibir(n).
    exibir(1 / 0 | " " | -1 / 0 | " " | 0 / 0 | " " | 1 / div(-1 | 2) | " " | div(-7 | 2)).
fim
