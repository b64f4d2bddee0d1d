vazio f() inicio fim.
