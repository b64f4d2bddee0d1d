//! Each feature, on whole programs.

use serde_json::{Value, json};

use super::client::{Editor, list, text};

fn unmarked(marked: &str) -> String {
    marked.replace(['«', '»'], "")
}

/// Asks at the `$`, and expects the places between `«` and `»`.
fn finds(editor: &mut Editor, what: &str, extension: &str, marked: &str) {
    let places = editor.open(extension, &unmarked(marked)).ask(what);
    assert_eq!(editor.marked(&places), marked.replace('$', ""));
}

#[test]
fn an_error_has_its_advice_and_related_places_and_an_unused_name_fades() {
    let mut editor = Editor::new(&[]);
    editor.open("cm", "void f(int a) { } void main(void) { f(); }");
    let error = &editor.diagnostics[0];
    assert_eq!((&error["severity"], &error["code"]), (&json!(1), &json!("E0207")));
    assert_eq!(
        error["message"],
        "`f` takes 1 argument, but 0 were given\n`a` is missing\nhelp: give one argument for each parameter\n\
         For an explanation and an example, run `cmc explain E0207`."
    );
    assert_eq!(editor.marked(error), "void f(int a) { } void main(void) { «f()»; }");
    let related = &error["relatedInformation"][0]["location"];
    assert_eq!(editor.marked(related), "void «f»(int a) { } void main(void) { f(); }");

    let warning = &editor.open("cm", "void main(void) { int x; }").diagnostics[0];
    assert_eq!((&warning["severity"], &warning["tags"]), (&json!(2), &json!([1])));
}

#[test]
fn references_and_highlights_follow_each_languages_scopes() {
    let mut editor = Editor::new(&["--extended"]);
    for (extension, marked) in [
        ("cm", "int «x»; void main(void) { «x$» = 1; { int x; x = 2; } /* x */ output(«x»); }"),
        ("cm", "int «f»(int); int main() { return «$f»(1); } int «f»(int n) { return n; }"),
        ("at", "atom «f»() { atom f; return f; } start() { atom f; f <- «$f»(); }"),
        (
            "mpa",
            "program p(output); function «f»(n: integer): integer; forward; \
             function «F»; begin «$f» := «f»(n) end; begin writeln(«F»(1)) end.",
        ),
        ("cj", "-> vazio p() inicio «$q»(). fim vazio «q»() inicio exibir(\"q\"). fim"),
        ("lcc", "def f(int «a») { print «a$»+1; } int a; a = 1; f(a);"),
        ("vm", "«top»: pushi 0 jz «$TOP» // top\n pushs \"top\" jump«top»"),
    ] {
        finds(&mut editor, "references", extension, marked);
        finds(&mut editor, "documentHighlight", extension, marked);
    }
    editor.open("cm", "int $x; int main() { x = 1; }");
    let place = json!({
        "textDocument": {"uri": editor.uri},
        "position": editor.position(editor.cursor),
        "context": {"includeDeclaration": false},
    });
    let uses = editor.request("textDocument/references", place).unwrap();
    assert_eq!(editor.marked(&uses), "int x; int main() { «x» = 1; }");
}

#[test]
fn the_definition_is_the_body_and_the_declaration_the_prototype() {
    let mut editor = Editor::new(&["--extended"]);
    finds(&mut editor, "definition", "cm", "void f(); int main() { $f(); } void «f»() { }");
    finds(&mut editor, "declaration", "cm", "void «f»(); int main() { $f(); } void f() { }");
    finds(&mut editor, "definition", "vm", "a: jump $a «a»: stop");
    assert_eq!(editor.open("cm", "int main() { $output(1); }").ask("definition"), Value::Null);
}

#[test]
fn hover_gives_the_type_and_the_slot_or_the_stack_effect() {
    let mut editor = Editor::new(&[]);
    for (extension, marked, heading, sentence) in [
        (
            "cm",
            "void f(int a[], int b) { $a[b] = 1; }",
            "a: int[]",
            "A parameter of `f`, at `fp-2`.",
        ),
        ("cm", "int v[9]; int $w[3];", "w: int[3]", "A global variable, at `gp+9`."),
        ("cm", "void main(void) { in$put(); }", "input(): int", "A predefined function."),
        ("at", "start() { atom a, $b; }", "b: atom", "A local variable of `start`, at `fp+1`."),
        (
            "mpa",
            "program p(output); function f(var r: real): real; begin $f := r end; begin end.",
            "f(r: var real): real",
            "A function, at the label `fnF`.",
        ),
        ("lcc", "int $v; v = new int[2];", "v: int[]", "A global variable, at `gp+0`."),
        ("vm", "pushl 5$loadn", "loadn  ( a i -- v )", "`loadn`: the cell i places after a."),
        ("vm", "nop\nl: jump $l", "l:", "A label on line 2, with 1 use."),
    ] {
        let hover = editor.open(extension, marked).ask("hover");
        assert_eq!(hover["contents"]["value"], format!("```\n{heading}\n```\n{sentence}"));
    }
}

#[test]
fn completion_offers_what_is_in_scope_with_the_nearest_first() {
    let mut editor = Editor::new(&[]);
    let program = "int g; int x; void f(int p) { int x[2]; { int gone; } $ } int later;";
    let offered = editor.open("cm", program).completions();
    assert_eq!(offered[..4], ["x", "p", "f", "g"]);
    let has = |word: &str| offered.iter().any(|it| it == word);
    assert!(has("output") && has("while") && !has("gone") && !has("later") && !has("for"));
    assert_eq!(editor.ask("completion")[0]["detail"], "x: int[2]");
    for (extension, marked) in [
        ("cm", "int x; /* $ */"),
        ("lcc", "int x; // a $"),
        ("lcc", "print \"a$"),
        ("vm", "pushi $"),
    ] {
        assert!(editor.open(extension, marked).completions().is_empty(), "{marked}");
    }
}

#[test]
fn in_assembly_it_offers_the_dialects_instructions_or_the_labels() {
    let mut editor = Editor::new(&[]);
    assert_eq!(editor.open("vm", "one: jz o$\ntwo: stop").completions(), ["two", "one"]);
    for (marked, has_argc) in [("pushi 1 jump$", false), ("// dialect: cmc\npus$", true)] {
        let offered = editor.open("vm", marked).completions();
        assert!(offered.contains(&"pushi".to_owned()));
        assert_eq!(offered.contains(&"argc".to_owned()), has_argc);
    }
    assert_eq!(editor.open("vm", "check 0, $").signature(), "check N, «M»");
}

#[test]
fn the_outline_nests_variables_in_their_functions() {
    let mut editor = Editor::new(&[]);
    let outline = editor.open("cm", "int g; void f(int p) { int v; } int h;").ask("documentSymbol");
    assert_eq!(editor.marked(&outline), "int «g»; void «f(int p) { int v; }» int «h»;");
    let inside: Vec<_> = list(&outline[1]["children"]).iter().map(|it| text(&it["name"])).collect();
    assert_eq!(inside, ["p", "v"]);
    finds(&mut editor, "documentSymbol", "vm", "start\n«a: nop\n nop»\n«b: stop»\n");
}

#[test]
fn colours_tell_the_kinds_of_name_apart() {
    let mut editor = Editor::new(&[]);
    let mut coloured = |extension: &str, text: &str| -> Vec<String> {
        let pieces = editor.open(extension, text).colours();
        pieces.iter().map(|(_, text, colour)| format!("{text}: {colour}")).collect()
    };
    assert_eq!(
        coloured("cj", "vazio f(numero n) inicio exibir(\"a\" | n + 1,5). fim # c"),
        [
            "vazio: keyword",
            "f: function declaration",
            "numero: keyword",
            "n: parameter declaration",
            "inicio: keyword",
            "exibir: function defaultLibrary",
            "\"a\": string",
            "n: parameter",
            "+: operator",
            "1,5: number",
            "fim: keyword",
            "# c: comment",
        ]
    );
    assert_eq!(
        coloured("vm", "l: pushi 1 ?? jz l"),
        ["l: label declaration", "pushi: keyword", "1: number", "jz: keyword", "l: label"]
    );
}
