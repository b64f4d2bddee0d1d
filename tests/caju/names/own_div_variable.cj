numero div.
-> vazio principal() inicio exibir(div). fim
