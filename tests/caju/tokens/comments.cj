# A line comment, with a { in it.
-> vazio principal() inicio { a block { comment
  over lines, with # in it } exibir("# {kept}"). # exibir(2).
fim
