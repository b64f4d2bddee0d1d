vazio f() início fim
