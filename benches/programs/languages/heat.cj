# Reals in heap arrays: heat spreads over a plate from one warm edge.
vazio espalhar(vetor numero [1][1] antes | vetor numero [1][1] depois | numero n)
inicio
    numero i, j.
    para (i := 1; i < n - 1; i := i + 1)
        para (j := 1; j < n - 1; j := j + 1)
            depois[i][j] := (antes[i - 1][j] + antes[i + 1][j] + antes[i][j - 1] + antes[i][j + 1]) / 4.
fim

-> vazio principal()
inicio
    vetor numero [200][200] placa, outra.
    numero i, soma.
    para (i := 0; i < 200; i := i + 1)
    inicio
        placa[0][i] := 100.
        outra[0][i] := 100.
    fim
    para (i := 0; i < 250; i := i + 1)
    inicio
        espalhar(placa | outra | 200).
        espalhar(outra | placa | 200).
    fim
    soma := 0.
    para (i := 0; i < 200; i := i + 1)
        soma := soma + placa[i][100].
    exibir(soma).
fim
