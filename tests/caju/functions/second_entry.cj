-> vazio a() inicio fim
-> vazio
b() inicio fim
