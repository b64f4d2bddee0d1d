//! What LCC does beyond the cases in `tests/lcc`: its course's messages and report, its warnings,
//! and large programs.

use crate::commands::{Case, cmc, cmvm, root};

fn course(command: &str, program: &str) -> (i32, String) {
    let outcome = cmc(&[command, "--lang", "lcc", "--format", "course", "-"], program);
    assert_eq!(outcome.stderr, "");
    (outcome.code.unwrap(), outcome.stdout)
}

#[test]
fn the_first_error_has_the_course_s_words() {
    let operation = "InvalidTypeOperationError: Error on operation";
    for (program, message) in [
        ("print $;", "Illegal char $ in line 2, column 7"),
        ("print \"a;", "Illegal char \" in line 2, column 7"),
        ("int y = 1;", "Erro: = (linha 2)"),
        ("print 1", "End of File!"),
        ("int x;", "VariableAlreadyDeclaredError: Linha 2: Variavel x ja declarada"),
        ("y = z;", "VariableNotDeclaredError: Linha 2: Variavel y nao declarada"),
        ("g();", "VariableNotDeclaredError: Linha 2: Variavel g nao declarada"),
        ("x = f;", "VariableNotDeclaredError: Linha 2: Variavel f nao declarada"),
        ("x();", "IdentifierNotFunction: Linha 2: x nao e uma funcao"),
        ("f();", "ParamCountError: Linha 2: Numero invalido de parametros para f"),
        ("break;", "BreakOutLoopError: 2"),
        ("x = 1.5 * \"a\";", &format!("{operation} *: float,string,2")),
        ("x = -a;", &format!("{operation} -: ,int[],2")),
        ("x = a[0][0];", &format!("{operation} []: int,int,2")),
        ("a = new float[1];", &format!("{operation} new: int[],float[],2")),
        ("a = new int[null];", "TypeError: Linha 2: Tipo invalido em new"),
        ("x = \"a\";", "TypeError: Linha 2: Tipo invalido em ="),
        ("f(\"a\");", "TypeError: Linha 2: Tipo invalido em f"),
        ("print a;", "TypeError: Linha 2: Tipo invalido em print"),
    ] {
        let program = format!("int x; int a[1]; def f(int n) {{ }}\n{program}");
        assert_eq!(course("check", &program), (1, format!("{message}\n")));
    }
}

#[test]
fn bad_characters_are_listed_after_the_token_table() {
    let (code, table) = course("tokens", "é a\n! b");
    let rows: Vec<String> = table.lines().skip(1).map(|row| row.replace("  ", "")).collect();
    assert_eq!((code, rows.len()), (1, 4));
    assert!(rows[..2].iter().all(|row| row.starts_with("IDENT")), "{table}");
    let illegal = ["Illegal char é in line 1, column 1", "Illegal char ! in line 2, column 1"];
    assert_eq!(rows[2..], illegal);
}

#[test]
fn the_report_has_the_five_listings() {
    insta::assert_snapshot!(course("report", "int x;\nx = -1;").1);
}

#[test]
fn the_report_goes_as_far_as_the_program_allows() {
    for (program, listings, last) in [
        ("$", 1, "Illegal char $ in line 1, column 1"),
        ("x", 1, "End of File!"),
        ("break;", 3, "BreakOutLoopError: 1"),
    ] {
        let (code, report) = course("report", program);
        let headings = report.lines().filter(|line| line.starts_with("=====")).count();
        assert_eq!((code, headings, report.lines().last()), (1, listings, Some(last)));
    }
}

#[test]
fn the_tree_and_the_inferred_symbols() {
    let program = "\
def f(int v, float[] w) {
    string s[2];
    for (v = new int[1]; v != null; v[0] = -(1 + 2.5)) if (1) break; else ;
    while (0) { read s[1]; print \"a\"; f(v, w); }
    return v;
}";
    let view = |command| cmc(&[command, "--lang", "lcc", "-"], program).stdout;
    insta::assert_snapshot!(view("tree") + &view("symbols"));
}

#[test]
fn what_lcc_defines_draws_no_warning() {
    let program = "\
def main() { int n; int a[1]; print n / 0; a = new int[9]; print a[8] + a[-0.5]; n = f(); }
def f() { return;; }";
    let outcome = cmc(&["check", "--lang", "lcc", "-"], program);
    assert_eq!((outcome.code, &*outcome.stderr), (Some(0), ""));
    for case in Case::all("programs").iter().filter(|case| case.name().ends_with(".lcc")) {
        assert_eq!(cmc(&["check", case.name()], "").stderr, "", "{}", case.name());
    }
}

#[test]
fn a_rank_travels_a_long_chain_of_functions_both_ways() {
    let link = |n| format!("def f{n}(int a) {{ int b; b = f{}(a); return b; }}\n", n + 1);
    let ends = "def f3000(int a) { return a; }\nint v[1]; v[0] = 7; int w; w = f0(v); print w[0];";
    let program = (0..3000).map(link).collect::<String>() + ends;
    assert_eq!(cmc(&["run", "--lang", "lcc", "-"], program).stdout, "7\n");
}

#[test]
fn the_listings_of_deep_and_long_programs_stay_small() {
    let sum = format!("print 1{};", "+1".repeat(9000));
    let blocks = "{".repeat(900) + &"}".repeat(900);
    for program in [sum, blocks] {
        let (code, report) = course("report", &program);
        assert!(code == 0 && report.len() < 8 << 20, "{code}, {} bytes", report.len());
    }
}

#[test]
fn too_many_dimensions_are_refused() {
    let program = |rank| format!("def f(int a) {{ print a{}; }}", "[0]".repeat(rank));
    assert_eq!(course("check", &program(1000)), (0, String::new()));
    let refusal = "Erro: this has too many dimensions (linha 1)\n";
    assert_eq!(course("check", &program(2000)), (1, refusal.into()));
}

const CORPUS: &str = "../shared/corpus/lcc";

#[test]
#[ignore = "needs the corpus in ../shared"]
fn the_listings_match_the_corpus() {
    let read = |path: &str| std::fs::read_to_string(root().join(CORPUS).join(path)).unwrap();
    let dump = |extension| read(&format!("dumps/conv_lil_example.{extension}"));
    let example = read("run/conv_lil_example.ccc");
    assert_eq!(course("tree", &example), (0, dump("exprs.json")));
    assert_eq!(course("symbols", &example), (0, dump("idents") + "\n" + &dump("scopes.json")));
    assert_eq!(course("tac", &example), (0, dump("tac")));
    let tokens = course("tokens", &read("run/doc_hello_world.lcc"));
    assert_eq!(tokens, (0, read("dumps/doc_hello_world.tokens")));
}

#[test]
#[ignore = "needs the corpus in ../shared"]
fn the_corpus_runs_as_assembly_too() {
    let (folder, cases) = (tempfile::tempdir().unwrap(), Case::all(format!("{CORPUS}/run")));
    let assembly = folder.path().join("program.vm");
    let assembly = assembly.to_str().unwrap();
    assert!(!cases.is_empty());
    for case in cases {
        assert_eq!(cmc(&["asm", case.name(), "-o", assembly], "").code, Some(0));
        let output = cmvm(&[assembly], case.input()).stdout;
        assert_eq!(Some(output), case.file("out"), "{}", case.name());
    }
}
