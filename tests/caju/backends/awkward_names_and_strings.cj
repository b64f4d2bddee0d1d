# Names that C has a use for, and text that its literals must escape.
numero double, NULL.
vetor caractere[12] String.

numero abs(numero int) inicio retorne int + 1. fim
vazio printf(vetor caractere[1] Vector) inicio exibir(Vector). fim

-> vazio main() inicio
    caractere char.
    double := abs(1,5).
    char := '\''.
    String := "ação 😀€".
    printf(String).
    printf("100% \"??/\" \\ %s\0escondido").
    exibir(double | char | '\\' | '%' | 'ç' | NULL).
    exibir('\0' | "7" | '\t' | String[5]).
fim
