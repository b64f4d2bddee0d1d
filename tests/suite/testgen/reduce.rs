//! `cmc reduce`, in each language.

use std::fs;

use super::{planted, shell};
use crate::commands::{Outcome, cmc};

/// Reduces a C- program that is given as text.
fn reduce(program: &str, input: &str, compiler: &str) -> Outcome {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("p.cm");
    fs::write(&file, program).unwrap();
    fs::write(file.with_extension("in"), input).unwrap();
    cmc(&["reduce", file.to_str().unwrap(), "--compiler", compiler], "")
}

#[test]
fn a_program_in_any_language_shrinks_to_a_case_that_still_fails() {
    let compiler = planted("s/^ *add$/sub/; s/^ *fadd$/fsub/");
    let folder = tempfile::tempdir().unwrap();
    let originals = tempfile::tempdir().unwrap();
    let mut results = String::new();
    for (name, text) in [
        (
            "c.cm",
            "int next(int n) { return n + 5; } void main(void) { output(3); output(next(2)); }",
        ),
        (
            "a.at",
            r#"start() { atom total <- 4; print("sum"); if (total > 1) { print(total + 5); } }"#,
        ),
        (
            "p.mpa",
            "program p(output); var k, n: integer;
             begin val(paramstr(1), n); k := 3; if n = 6 then writeln('is ', n + k) end.",
        ),
        (
            "j.cj",
            "-> vazio principal() inicio numero um, dois. um := 1. dois := 2. exibir(um + dois). fim",
        ),
        (
            "l.lcc",
            "int count; count = 7; print count; if (count > 2) print count + 3; else print 0;",
        ),
    ] {
        let (original, small) = (originals.path().join(name), folder.path().join(name));
        fs::write(&original, text).unwrap();
        fs::write(original.with_extension("args"), "6").unwrap();
        let (original, small) = (original.to_str().unwrap(), small.to_str().unwrap());
        let outcome = cmc(&["reduce", original, "--compiler", &compiler, "-o", small], "");
        assert_eq!(outcome.code, Some(0), "{}", outcome.stderr);
        results += &fs::read_to_string(small).unwrap();
    }
    insta::assert_snapshot!(results);
    let path = folder.path().to_str().unwrap();
    assert_eq!(cmc(&["test", path], "").stdout, "5 cases: 5 passed, 0 failed\n");
    let theirs = cmc(&["test", path, "--compiler", &compiler], "").stdout;
    assert!(theirs.ends_with("0 passed, 5 failed\n"), "{theirs}");
}

#[test]
fn the_input_shrinks_too() {
    let program =
        "void main(void) { int n; n = input(); while (n > 0) { output(input()); n = n - 1; } }";
    let outcome =
        reduce(program, "4\n7 300 9000 12\nunread", &planted("s/^ *atoi$/atoi pushi 256 mod/"));
    assert_eq!(outcome.stdout, "void main(void) {\n    input();\n    output(input());\n}\n");
    assert!(outcome.stderr.contains("input:    0 256\n"), "{}", outcome.stderr);
}

#[test]
fn it_stays_well_defined() {
    // Without its assignment `g` would print 0 too, but C- does not promise that.
    let program = "int g; void main(void) { int x; x = 3; g = 5; output(g + x); }";
    let outcome = reduce(program, "", &planted("s/^ *pushg 0$/pushi 9/"));
    assert_eq!(outcome.stdout, "int x;\nvoid main(void) {\n    x = 0;\n    output(x);\n}\n");
}

#[test]
fn a_comment_or_a_name_that_matters_is_kept() {
    let program =
        "/* one */ int total; void main(void) { /* two */ int other; other = 1; total = other; }";
    let compiler = shell(r#"grep -q two "$1" && grep -q total "$1" && exit 1; "$0" asm "$1""#, "");
    let text = reduce(program, "", &compiler).stdout;
    assert_eq!(text, "int total;\nvoid main(void) {\n    /* two */\n}\n");
}

#[test]
fn a_program_with_a_syntax_error_keeps_that_error() {
    let program =
        "int f(int n) { return n; }\nvoid main(void) { if (f(1)) { output(2); output(1 + ); } }";
    let outcome = reduce(program, "", &shell(r#"grep -q '+ *)' "$1" && kill -s SEGV $$"#, ""));
    assert!(outcome.stderr.starts_with("the compiler crashes"), "{}", outcome.stderr);
    assert!(outcome.stdout.contains("+)") && outcome.stdout.len() < 40, "{}", outcome.stdout);
}

#[test]
fn an_unfair_program_is_refused_or_flagged() {
    let wrong = planted("s/^ *writei$/pushi 1 add writei/");
    for (program, message) in [
        ("void main(void) { int x; output(x); }", "leaves undefined"),
        ("void main(void) { output(input()); }", "--input"),
        ("void main(void) { }", "nothing to reduce"),
    ] {
        let outcome = reduce(program, "", &wrong);
        assert_eq!(outcome.code, Some(2));
        assert!(outcome.stderr.contains(message), "{}", outcome.stderr);
    }
    let in_any_order = shell(
        r#"[ $(grep -o input "$1" | wc -l) -lt 2 ] || ! grep -q - "$1" && "$0" asm "$1""#,
        "",
    );
    let outcome = reduce("void main(void) { output(input() - input()); }", "1 2", &in_any_order);
    assert!(outcome.stderr.contains("order of evaluation"), "{}", outcome.stderr);
}

#[test]
fn it_never_writes_over_what_it_reads() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name).to_str().unwrap().to_owned();
    let (program, compiler) =
        ("void main(void) { output(input() + 7); }", planted("s/^ *add$/sub/"));
    fs::write(path("p.cm"), program).unwrap();
    fs::write(path("p.in"), "5 6").unwrap();
    fs::write(path("q.in"), "5 6").unwrap();
    let code = |more: &[&str]| {
        cmc(&[&["reduce", &path("p.cm"), "--compiler", &compiler], more].concat(), "").code
    };
    assert_eq!(code(&["-o", &path("p.cm")]), Some(2));
    assert_eq!(code(&["-o", &path("q.cm"), "--input", &path("q.in")]), Some(2));
    assert_eq!(code(&["-o", &path("p.small")]), Some(0));
    let contents = ["p.cm", "p.in", "q.in"].map(|name| fs::read_to_string(path(name)).unwrap());
    assert_eq!(contents, [program, "5 6", "5 6"]);
}
