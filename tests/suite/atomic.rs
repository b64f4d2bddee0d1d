//! What Atomic does beyond the cases in `tests/atomic`: its course's formats, and its tree.

use crate::commands::{Case, cmc, cmvm};

fn course_errors(program: &str) -> String {
    let outcome = cmc(&["check", "--lang", "atomic", "--format", "course", "-"], program);
    assert_eq!((outcome.code, &*outcome.stderr), (Some(1), ""), "{program}");
    outcome.stdout
}

#[test]
fn each_error_in_the_original_words() {
    let in_functions = [
        ("void f() {} atom f() { return 1; }", "f", "A funcao f ja esta declarada."),
        ("void f() { g(); } void g() {}", "g", "A funcao g nao existe ou nao esta declarada."),
        ("void f() { atom g; g(); }", "g", "A funcao g nao existe ou nao esta declarada."),
        ("void f() { print(f()); }", "f", "A funcao f tem de devolver valor."),
        ("atom f() {}", "}", "A funcao f tem de devolver valor."),
        ("void f() { Return 1; }", "Return", "A funcao f nao devolve valor."),
        ("void f() { f <- 1; }", "f", "A variavel f nao foi ainda declarada."),
    ];
    let in_start = [
        ("return 1;", "return", "A funcao start nao devolve valor."),
        ("atom a, a;", "a", "A variavel a ja esta declarada."),
        ("a <- 1;", "a", "A variavel a nao foi ainda declarada."),
        ("atom v[1]; v <- 1;", "v", "A variavel v nao pode ser acedida sem dimensoes."),
        ("atom m[1][1]; m[0] <- 1;", "m", "A variavel m nao e um array."),
        ("atom v[1]; v[0][0] <- 1;", "v", "A variavel v nao e uma matriz."),
        ("atom v[-1];", "v", "Dimensao do array v erradas."),
        ("atom m[-1][-1];", "m", "Dimensoes da matriz m erradas."),
        ("atom a = 1;", "=", "syntax error"),
    ];
    let expect = |program: String, token, message| {
        let expected = format!("ERRO (linha 2):antes de '{token}'\n\n{message}\n");
        assert_eq!(course_errors(&program), expected);
    };
    for (text, token, message) in in_functions {
        expect(format!("\n{text} start() {{}}"), token, message);
    }
    for (text, token, message) in in_start {
        expect(format!("start() {{\n{text} }}"), token, message);
    }
    expect("start()\n{\n".into(), "", "syntax error");
}

#[test]
fn a_bad_character_in_the_original_words() {
    assert_eq!(course_errors("\n$"), "Erro char invalido '$' com codigo ASCII 36 na linha 2\n");
    let unclosed = "Erro char invalido '\"' com codigo ASCII 34 na linha 1\n";
    assert_eq!(course_errors("start() { print(\"a\n); }"), unclosed);
}

#[test]
fn the_report_is_assembly_that_is_fit_for_the_web_vm() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("out.vm");
    // That VM has no 32-bit integers, and reads a line at a time.
    let differs = |case: &Case| case.name().contains("wrapping");
    let cases = ["programs", "tests/atomic"].into_iter().flat_map(Case::all);
    for case in cases.filter(|case| case.name().ends_with(".at") && !differs(case)) {
        let Some(expected) = case.file("out") else { continue };
        let report = cmc(&["report", case.name()], "").stdout;
        assert_eq!(report, cmc(&["asm", case.name()], "").stdout);
        let mut labels = report.lines().filter(|line| line.ends_with(':'));
        assert!(labels.all(|label| !label.contains('_')), "{}", case.name());
        std::fs::write(&file, report).unwrap();
        let input = case.input().split_whitespace().collect::<Vec<_>>().join("\n");
        let outcome = cmvm(&["--dialect", "ewvm", file.to_str().unwrap()], input);
        assert_eq!((outcome.stdout, &*outcome.stderr), (expected, ""), "{}", case.name());
    }
}

#[test]
fn the_tree_of_each_construct() {
    let program = "\
atom f() { atom a <- read(), m[2][3]; return m[a][-1]; }
start() { if (!f() < 2 || 0) { f(); } else { while (1) { a <- 1 + 2 * 3; print(\"x\"); } } }";
    insta::assert_snapshot!(cmc(&["tree", "--lang", "atomic", "-"], program).stdout);
}

#[test]
fn a_variable_that_is_still_zero_draws_no_warning() {
    let program = "start() { atom sum, v[2]; sum <- sum + v[1]; print(sum); }";
    let outcome = cmc(&["check", "--lang", "atomic", "-"], program);
    assert_eq!((outcome.code, &*outcome.stderr), (Some(0), ""));
}
