vazio f() inicio fim
numero x.
