vazio f() inicio fim
vazio f() inicio fim
