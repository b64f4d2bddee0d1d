vazio somar(vetor numero [1][1] a | vetor numero [1][1] b)
inicio
    numero i.
    para (i := 0; i < 3; i := i + 1)
        b[0][1] := a[0][1] + a[0][1] + 1.
fim

-> vazio principal()
inicio
    vetor numero [2][2] m, n.
    somar(m | n).
    somar(m | m).
    exibir(n[0][1] | " " | m[0][1]).
fim
