-> vazio principal() inicio
  vetor caractere[4] s.
  exibir('\'' | '"' | '\"' | '\\' | "'\'\"\\n" | 'ç' | '🥜').
  exibir("a\tb" | "c\0 never shown").
  s := "ação".
  exibir(s[1] | s[2] | " " | '\r' > '\n' | " " | '\0' < '\t').
fim
