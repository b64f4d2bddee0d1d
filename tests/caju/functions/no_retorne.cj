numero
f() inicio
fim
