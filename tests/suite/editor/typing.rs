//! Half-written files.

use fastrand::Rng;
use serde_json::json;

use super::client::{Editor, list, text};
use crate::commands::{Case, root, scale};

/// A program in each language, a statement that is typed at its `$`, and the signature of `add`.
const TYPED: [(&str, &str, &str, &str); 5] = [
    (
        "cm",
        "int add(int one, int two) { return one + two; }\nvoid main(void)\n{\n  int total;\n  total = 0;\n  $\n  output(total);\n}\n",
        "if (total < 3) total = add(total, add(1, 2) * (3 + total));",
        "add(one: int, «two: int»): int",
    ),
    (
        "at",
        "atom add() { return 1; }\nstart() {\n  atom total;\n  $\n  print(total);\n}\n",
        "while (total < 3) { total <- total + add(); }",
        "add(): atom",
    ),
    (
        "mpa",
        "program p(output);\nfunction add(one, two: integer): integer;\nvar total: integer;\nbegin\n  total := 0;\n  $\n  add := total\nend;\nbegin\nend.\n",
        "if total < 3 then total := add(total, add(1, 2));",
        "add(one: integer, «two: integer»): integer",
    ),
    (
        "cj",
        "numero add(numero one | numero two) inicio retorne one. fim\n-> vazio p()\ninicio\n  numero total.\n  total := 0.\n  $\n  exibir(total).\nfim\n",
        "se (total < 3) total := add(total | 1,5 * (2 + total)).",
        "add(one: numero | «two: numero»): numero",
    ),
    (
        "lcc",
        "def main() {\n  int total;\n  $\n  print total;\n}\ndef add(int one, int two) { return one; }\n",
        "if (total < 3) total = add(total, 2 * (3 + total));",
        "add(one: int, «two: int»): int",
    ),
];

#[test]
fn completion_and_signatures_work_after_every_key_of_a_statement() {
    let mut editor = Editor::new(&[]);
    for (extension, program, statement, signature) in TYPED {
        let (above, below) = program.split_once('$').unwrap();
        for length in 0..statement.len() {
            // The file goes on, or it ends here. LCC's `add` is below, so there it must go on.
            let rest = if extension == "lcc" { below } else { [below, "", "\n"][length % 3] };
            let typed = &statement[..length];
            editor.open(extension, &format!("{above}{typed}${rest}"));
            if !typed.ends_with(|last: char| last.is_ascii_digit()) {
                let offered = editor.completions();
                let has = |name: &str| offered.iter().any(|it| it == name);
                assert!(has("total") && has("add"), "{offered:?} in\n{}", editor.text);
            }
            let in_call = ["add(total, ", "add(total | ", "* (", "+ add("];
            if in_call.iter().any(|end| typed.ends_with(end)) {
                assert_eq!(editor.signature(), signature, "{}", editor.text);
            }
        }
    }
}

#[test]
fn a_signature_is_that_of_the_innermost_open_call() {
    let mut editor = Editor::new(&[]);
    for (statement, signature) in [
        ("f(1, output($", "output(«int»): void"),
        ("f(input(), /* , ( */ $)", "f(a: int, «b: int[]»): void"),
        ("f($1, v);", "f(«a: int», b: int[]): void"),
        ("f(1, v)$;", ""),
        ("f(1; if ($", ""),
    ] {
        let program = format!("void f(int a, int b[]) {{ }} void main(void) {{ {statement} }}");
        assert_eq!(editor.open("cm", &program).signature(), signature, "{statement}");
    }
    assert_eq!(editor.open("cm", "void f(int a, $int b) { }").signature(), "");
    editor.open("cj", "vazio p() inicio exibir(1 | 2 | $). fim");
    assert_eq!(editor.signature(), "exibir(«...»): vazio");
}

#[test]
fn names_in_a_broken_statement_are_found_and_renamed_too() {
    let mut editor = Editor::new(&[]);
    let program =
        "int n;\nvoid main(void) {\n  int n;\n  n = 1;\n  if ($n + * ) (n [\n  output(n);\n";
    editor.open("cm", program);
    assert!(text(&editor.ask("hover")["contents"]["value"]).contains("fp+0"));
    assert_eq!(list(&editor.ask("documentSymbol")).len(), 2);
    assert_eq!(
        editor.rename("m").unwrap(),
        "int n;\nvoid main(void) {\n  int m;\n  m = 1;\n  if (m + * ) (m [\n  output(m);\n"
    );
}

#[test]
fn a_fix_is_a_code_action_on_its_line() {
    let mut editor = Editor::new(&[]);
    for (extension, slip, mended) in [
        (
            "cm",
            "void main(void) {\r\n$  /* 😀 */ retrun;\r\n}",
            "void main(void) {\r\n  /* 😀 */ return;\r\n}",
        ),
        ("cm", "void main(void) {\n  output(1)$\n}", "void main(void) {\n  output(1);\n}"),
        ("lcc", "int total;\n$totl = 1;", "int total;\ntotal = 1;"),
    ] {
        let actions = editor.open(extension, slip).ask("codeAction");
        assert_eq!(actions[0]["kind"], "quickfix", "{slip}");
        assert_eq!(editor.edited(&actions[0]["edit"]), mended);
    }
    for (offset, only) in [(0, "quickfix"), (editor.cursor, "refactor")] {
        let place = editor.position(offset);
        let params = json!({
            "textDocument": {"uri": editor.uri},
            "range": {"start": place, "end": place},
            "context": {"diagnostics": [], "only": [only]},
        });
        assert_eq!(editor.request("textDocument/codeAction", params), Ok(json!([])));
    }
}

/// Every range in an answer must lie exactly in the text, or `marked` and `colours` panic.
#[test]
fn every_request_is_answered_anywhere_in_a_damaged_file() {
    const ODD: [&str; 10] = ["", "", "é", "😀", "\r\n", "\"", "(", "/*", "{", ":"];
    let (mut editor, mut random) = (Editor::new(&[]), Rng::with_seed(1));
    let mut files = Vec::new();
    for case in Case::all("programs") {
        let text = std::fs::read_to_string(root().join(&case.path)).unwrap().replace('\r', "");
        files.push((case.path.extension().unwrap().to_str().unwrap().to_owned(), text));
    }
    let assembly = crate::commands::cmc(&["asm", "programs/reverse.at"], "").stdout;
    files.extend(std::iter::repeat_n(("vm".to_owned(), assembly), 3));
    for _ in 0..40 * scale() {
        let (extension, text) = &files[random.usize(..files.len())];
        let start = text.floor_char_boundary(random.usize(..text.len()));
        let length = if random.bool() { random.usize(..9) } else { random.usize(..text.len()) };
        let (odd, end) = (ODD[random.usize(..ODD.len())], text.floor_char_boundary(start + length));
        editor.open(extension, &format!("{}${odd}{}", &text[..start], &text[end..]));
        editor.diagnostics.iter().for_each(|diagnostic| _ = editor.marked(diagnostic));
        editor.colours();
        editor.completions();
        editor.signature();
        _ = editor.rename("x");
        for what in ["hover", "definition", "references", "documentSymbol"] {
            let answer = editor.ask(what);
            for place in answer.as_array().map_or(std::slice::from_ref(&answer), Vec::as_slice) {
                if !place.is_null() {
                    editor.marked(place);
                }
            }
        }
        list(&editor.ask("codeAction")).iter().for_each(|fix| _ = editor.edited(&fix["edit"]));
    }
}
