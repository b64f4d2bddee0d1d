//! What Caju does beyond the cases in `tests/caju`: its course's formats, and its warnings.

use crate::commands::{Case, cmc};

fn course(command: &str, program: &str) -> (i32, String) {
    let outcome = cmc(&[command, "--lang", "caju", "--format", "course", "-"], program);
    assert_eq!(outcome.stderr, "");
    (outcome.code.unwrap(), outcome.stdout)
}

#[test]
fn tokens_have_their_kinds_and_columns_in_characters() {
    let expected = "\
1:1 cadeia \"é\\n\"
1:7 caractere 'ç'
1:11 numero 1,5
1:15 numero 1
1:16 simbolo ,
1:18 numero 5
1:19 simbolo .
2:7 reservada para  cada
2:18 identificador cada
2:23 reservada e
2:25 simbolo :=
2:27 simbolo ->
2:29 simbolo <=
";
    let program = "\"é\\n\" 'ç' 1,5 1, 5. # gone\n{ ã } para  cada cada e :=-><=";
    assert_eq!(course("tokens", program), (0, expected.into()));
}

#[test]
fn an_error_stands_in_place_of_a_bad_token() {
    let expected = "\
1:1 identificador a
lexical error, line 2: the character `$` is not part of the language
2:3 identificador b
";
    assert_eq!(course("tokens", "a\n$ b"), (1, expected.into()));
}

#[test]
fn symbols_are_in_source_order() {
    let program = "\
vetor caractere[2][3] m.
vetor booleano[1] f(numero a) inicio
  numero b.
  para cada (vetor caractere[3] linha : m) inicio booleano c. fim
  retorne f(a).
fim
vazio g() inicio fim";
    let expected = "\
0 m variavel caractere[][] 1
0 f funcao booleano[] 2
1 a parametro numero 2
1 b variavel numero 3
2 linha variavel caractere[] 4
3 c variavel booleano 4
0 g funcao vazio 7
";
    assert_eq!(course("symbols", program), (0, expected.into()));
}

#[test]
fn errors_have_their_class_and_line() {
    let syntax = "syntax error, line 2: expected a name, found `1`\n";
    assert_eq!(course("check", "numero\n1."), (1, syntax.into()));
    let semantic = "\
semantic error, line 1: `f` has no `retorne`
semantic error, line 2: `x` is not declared
";
    assert_eq!(course("check", "numero f() inicio\nx := x. fim"), (1, semantic.into()));
}

#[test]
fn the_report_has_both_trees() {
    let program = "vetor numero[2] v.\n-> vazio p() inicio se (nao falso) v[0] := (1 + 2) * 3. fim";
    insta::assert_snapshot!(course("report", program).1);
    assert_eq!(course("report", "").1.lines().filter(|&line| line == "program").count(), 1);
}

#[test]
fn the_abstract_tree_of_each_construct() {
    let program = "\
caractere f(numero n | vetor numero[1] v) inicio
  para (n := 0, v[0] := 1; n < 2; n := n + 1) enquanto (-n = 1 ou falso) exibir(\"a\" | (n)).
  para cada (numero x : v) se (ler(x)) retorne 'a'. senao inicio retorne. fim
fim";
    insta::assert_snapshot!(course("tree", program).1);
}

#[test]
fn the_examples_draw_no_warning() {
    for case in Case::all("programs").iter().filter(|case| case.name().ends_with(".cj")) {
        assert_eq!(cmc(&["check", case.name()], "").stderr, "", "{}", case.name());
    }
}

#[test]
fn what_caju_defines_draws_no_warning() {
    let program = "\
-> vazio p() inicio
  vetor numero[2] v.
  numero n.
  se (v[0] = 1) n := 1. senao exibir(n / 0 | v[-0,5]).
  para cada (numero spare : v) exibir(n).
fim";
    let outcome = cmc(&["check", "--lang", "caju", "-"], program);
    assert_eq!((outcome.code, &*outcome.stderr), (Some(0), ""));
}

#[test]
fn many_names_of_a_long_type_are_refused() {
    let declaration = |names: usize| {
        let names: Vec<String> = (0..names).map(|number| format!("v{number}")).collect();
        format!("vetor numero[1{}] {}.", " * 1".repeat(250), names.join(", "))
    };
    assert_eq!(course("check", &declaration(100)), (0, String::new()));
    let refusal = "syntax error, line 1: this declaration has too many names for so long a type\n";
    assert_eq!(course("check", &declaration(101)), (1, refusal.into()));
}

#[test]
fn a_chain_of_subscripts_counts_towards_the_limits() {
    let program = |rank| {
        let (sizes, subscripts) = ("[1]".repeat(rank), "[0]".repeat(rank));
        format!("vetor numero{sizes} m. -> vazio p() inicio exibir(m{subscripts}). fim")
    };
    assert_eq!(course("run", &program(9_000)), (0, "0\n".into()));
    let refusal = "syntax error, line 1: the program is nested too deeply here\n";
    assert_eq!(course("run", &program(26_000)), (1, refusal.into()));
}
