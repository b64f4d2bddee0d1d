# A subscript comes before the value, and an operand before a call that changes it.
numero g.
vetor numero[3] v.

numero proximo() inicio
    g := g + 1.
    v[0] := v[0] + 10.
    retorne g.
fim

vetor numero[1] linha() inicio
    exibir("linha").
    retorne v.
fim

-> vazio principal() inicio
    vetor numero[proximo()][proximo()] m.
    vetor numero[4] w.
    exibir(g - proximo() | " " | v[0] + proximo() | " " | v[0]).
    g := 0.
    m[g][proximo()] := proximo().
    w[3] := 9.
    w := linha().
    exibir(m[0][1] | " " | w[0] | " " | w[3]).
fim
