-> vazio principal() inicio
  caractere c.
  exibir("one\n").
  exibir("two" | '\n').
  exibir("three\n" | "").
  c := '\n'.
  exibir("four" | c).
  exibir("five\\n").
fim
