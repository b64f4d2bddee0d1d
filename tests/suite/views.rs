//! Snapshots of each view in each format, and what a view needs of the phases before it.

use crate::commands::{Case, cmc, command, outcome};

const PROGRAM: &str = "\
int table[4];
int sum(int a[], int n)
{ int total;
  total = 0;
  while (n > 0) { n = n - 1; if (a[n] != 0) total = total + a[n]; }
  return total;
}
void main(void) { table[1] = input(); output(sum(table, 4)); }
";

fn view(name: &str, format: &str) -> String {
    let outcome = cmc(&[name, "-", "--format", format], PROGRAM);
    assert_eq!((outcome.code, &*outcome.stderr), (Some(0), ""));
    outcome.stdout
}

#[test]
fn each_view_in_each_format() {
    for name in ["tokens", "tree", "symbols", "tac", "cfg"] {
        insta::assert_snapshot!(format!("{name}_text"), view(name, "text"));
        let json = view(name, "json");
        serde_json::from_str::<serde_json::Value>(&json).expect("it is one JSON document");
        insta::assert_snapshot!(format!("{name}_json"), json);
    }
    for name in ["tree", "cfg"] {
        insta::assert_snapshot!(format!("{name}_dot"), view(name, "dot"));
    }
    insta::assert_snapshot!("assembly", view("asm", "text"));
}

#[test]
fn the_report_is_the_four_views_under_headings() {
    let parts = [
        ("TOKENS", "tokens"),
        ("ÁRVORE SINTÁTICA", "tree"),
        ("TABELA DE SÍMBOLOS", "symbols"),
        ("CÓDIGO INTERMEDIÁRIO", "tac"),
    ];
    let expected =
        parts.map(|(heading, name)| format!("===== {heading} =====\n{}", view(name, "text")));
    assert_eq!(view("report", "text"), expected.join("\n"));
}

#[test]
fn a_view_needs_only_the_phases_before_it() {
    let code = |name, program: &str| cmc(&[name, "-"], program).code.unwrap();
    let (unparsable, unchecked) = ("int int ;", "void main(void) { x = 1; }");
    assert_eq!([code("tokens", unparsable), code("tree", unparsable)], [0, 1]);
    assert_eq!([code("tree", unchecked), code("symbols", unchecked)], [0, 1]);

    let report = cmc(&["report", "-"], unchecked).stdout;
    assert!(
        report.contains("Name x") && report.ends_with("ERRO SEMÂNTICO: x LINHA: 1\n"),
        "{report}"
    );
}

#[test]
fn tokens_go_on_past_bad_characters() {
    let outcome = cmc(&["tokens", "-"], "a @ b #");
    assert_eq!(outcome.stdout, "PLACE  KIND  LEXEME\n1:1    ID    a\n1:5    ID    b\n");
    assert_eq!((outcome.code, outcome.stderr.matches("[E0001]").count()), (Some(1), 2));
}

#[test]
fn tokens_name_an_extension() {
    let stderr = cmc(&["tokens", "-"], "a % b_c").stderr;
    assert!(stderr.contains("the operator `%`") && stderr.contains("`_` in names"), "{stderr}");
}

#[test]
#[ignore = "needs Graphviz"]
fn graphviz_accepts_the_graphs() {
    let programs = Case::all("programs").into_iter().map(|case| {
        cmc(&["tree", case.name(), "--format", "dot"], "").stdout
            + &cmc(&["cfg", case.name(), "--format", "dot"], "").stdout
    });
    let awkward = r#"program p(output); begin writeln('"]; x -> y \l \N &lt; <b> {|} \') end."#;
    let awkward = ["tree", "cfg"]
        .map(|name| cmc(&[name, "-", "--lang", "pascal", "--format", "dot"], awkward).stdout);
    for graph in programs.chain(awkward.clone()) {
        let drawn = outcome(command("dot").arg("-Tsvg").write_stdin(graph.clone()));
        assert_eq!((drawn.code, &*drawn.stderr), (Some(0), ""), "{graph}");
        assert!(drawn.stdout.contains("<svg"));
        if awkward.contains(&graph) {
            assert!(drawn.stdout.contains("&amp;lt; &lt;b&gt; {|}"), "{}", drawn.stdout);
        }
    }
}
