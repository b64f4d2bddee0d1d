//! What `cmc emit` writes. These tests need no other tool; roads.rs builds and runs the results.

use crate::commands::{Case, cmc};

fn emit(target: &str, source: &str) -> String {
    let outcome = cmc(&["emit", target, "--extended", "-"], source);
    assert_eq!(outcome.code, Some(0), "{}", outcome.stderr);
    outcome.stdout
}

/// The back ends' own cases of one language, each from the first line after its helpers.
fn programs(target: &str, language: &str, names: &[&str], start: &str) -> String {
    let cases = Case::all(format!("tests/{language}/backends"));
    let chosen = cases.iter().filter(|case| names.iter().any(|name| case.name().contains(name)));
    let text = |case: &Case| {
        let text = cmc(&["emit", target, "--extended", case.name()], "").stdout;
        text[text.find(start).expect("the program has that line")..].to_owned()
    };
    chosen.map(text).collect()
}

#[test]
fn c_in_each_language() {
    for language in ["cminus", "atomic", "pascal", "caju", "lcc"] {
        let text = programs("c", language, &["awkward", "order"], "\n/* The program. */");
        insta::assert_snapshot!(format!("c_from_{language}"), text);
    }
}

#[test]
fn llvm_in_each_language() {
    for language in ["cminus", "atomic", "pascal", "caju", "lcc"] {
        let text = programs("llvm", language, &["awkward"], "\n; The program.");
        insta::assert_snapshot!(format!("llvm_from_{language}"), text);
    }
}

#[test]
fn a_file_has_only_the_helpers_that_it_uses() {
    let source = "void main(void) {\n  int i;\n  for (i = 0; i < 3; i++) output(6 / i);\n}";
    insta::assert_snapshot!("whole_c", emit("c", source));
    insta::assert_snapshot!("whole_llvm", emit("llvm", source));
}

#[test]
fn a_local_that_keeps_its_value_between_rounds_moves_to_the_top() {
    let source =
        "void main(void) { while (input()) { int kept, fresh; fresh = 1; kept += fresh; } }";
    let text = emit("c", source);
    assert!(text.contains("{\n    int kept = 0;\n    while"), "{text}");
    assert!(text.contains("{\n        int fresh = 1;\n"), "{text}");
}

#[test]
fn calls_that_cannot_affect_each_other_need_no_temporary() {
    let functions = "int g; int pure(int n) { return n; } int far(void) { return g++; }
        int near(void) { return far(); }";
    let with = |sum: &str| emit("c", &format!("{functions} void main(void) {{ output({sum}); }}"));
    assert!(with("pure(1) + pure(g)").contains("add(pure(1), pure(g))"));
    assert!(with("g + near()").contains("int t1 = g;\n    printf(\"%d\\n\", add(t1, near()));"));
}

#[test]
fn sanitize_is_a_usage_error() {
    let outcome = cmc(&["emit", "c", "--sanitize", "programs/gcd.cm"], "");
    assert_eq!((outcome.code, outcome.stdout.as_str()), (Some(2), ""));
    assert!(outcome.stderr.contains("cmc run --sanitize"), "{}", outcome.stderr);
}

#[test]
fn a_rejected_program_gives_its_errors_and_no_text() {
    let outcome = cmc(&["emit", "llvm", "-"], "void main(void) { x = 1; }");
    assert_eq!((outcome.code, outcome.stdout.as_str()), (Some(1), ""));
    assert!(outcome.stderr.contains("`x` is not declared"), "{}", outcome.stderr);
}

/// Extended C- programs that nest `depth` deep or have a chain `length` long, with their output.
pub fn extreme_programs(depth: usize, length: usize) -> Vec<(String, String)> {
    let nest =
        |open: &str, core: &str, close: &str| open.repeat(depth) + core + &close.repeat(depth);
    let chain: String = (0..length).map(|n| format!("if (x == {n}) output({n}); else ")).collect();
    let rounds = "for (int i = 0; i < 2; i++) { if (i) break; if (x < 0) continue; ";
    let statements = [
        (format!("output({});", nest("next() - (", "next() - next()", ") + 0")), depth / 2 + 1),
        (format!("output({});", nest("a[", "0", "]")), 0),
        (format!("output({});", nest("next() + next() && (", "x", ")")), 1),
        (nest("if (x) ", "output(2);", " else output(3);"), 2),
        (nest(rounds, "output(i + 4);", "}"), 4),
        (format!("output(0{});", " + x".repeat(length)), length),
        (format!("x = {}; {chain};", length - 1), length - 1),
        (format!("output({}5);", "x = a[1] = ".repeat(length / 2)), 5),
    ];
    let start = "int g; int next(void) { return --g; } void main(void) { int x = 1, a[2] = {0};";
    statements.map(|(text, output)| (format!("{start} {text} }}"), format!("{output}\n"))).into()
}

#[test]
fn the_text_grows_in_proportion_to_the_program() {
    let (half, whole) = (extreme_programs(450, 4500), extreme_programs(900, 9000));
    for ((half, _), (whole, _)) in half.iter().zip(&whole) {
        for target in ["c", "llvm"] {
            let (small, large) = (emit(target, half).len(), emit(target, whole).len());
            assert!(large * 10 < small * 22, "{target}: {small}, then {large}: {whole:.200}");
        }
    }
}
