numero f.
-> vazio principal() inicio f := 1. fim
vazio f() inicio fim
