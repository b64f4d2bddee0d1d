vetor numero[n] v.
numero n.
