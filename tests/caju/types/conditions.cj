-> vazio principal() inicio
  numero i.
  se (
    1) retorne.
  enquanto ('a') retorne.
  para (i := 0; i; i := 1) retorne.
fim
