//! A rename is either refused, or leaves a program that does just what it did.

use cmc::cmvm::{Instruction, Limits, Machine};
use cmc::{Options, Source};
use fastrand::Rng;

use super::client::Editor;
use crate::commands::{Case, root, scale};

#[test]
fn a_rename_that_would_clash_or_capture_is_refused() {
    let mut editor = Editor::new(&[]);
    let cminus = "int g;\nvoid main(void) {\nint $a; int b;\n{ int c; c = a + g; } }";
    let pascal = "program p(output); var $a, b: integer; c: real; begin end.";
    for (extension, marked, new_name, reason) in [
        ("cm", cminus, "b", "`b` is already declared in the same scope"),
        ("cm", cminus, "c", "`c` on line 4 would then mean the one declared on line 4"),
        ("cm", cminus, "g", "`g` on line 4 would then mean the one declared on line 3"),
        ("cm", cminus, "while", "`while` is a reserved word"),
        ("cm", cminus, "a1", "`a1` is not a legal name in C-"),
        ("cm", cminus, "z/**/", "`z/**/` is not a legal name in C-"),
        ("cm", cminus, "", "`` is not a legal name in C-"),
        ("cm", "int $a; void main(void) { }", "input", "already declared in the same scope"),
        ("cm", "int $a; void main(void) { b = 1; }", "b", "would then mean"),
        ("cm", "void $main(void) { }", "start", "the program has no function `main`"),
        ("cm", "void main(void) { $output(1); }", "print", "`output` is predefined"),
        ("at", "$start() { }", "begin", "there is no name here"),
        ("mpa", pascal, "B", "already declared in the same scope"),
        ("mpa", pascal, "real", "would then mean"),
        ("lcc", "def $main() { print 1; }", "f", "in which the program starts"),
        ("lcc", "int n; def principal() { } def $f() { }", "main", "in which the program starts"),
        ("vm", "$a: jump b\nb: stop", "B", "already declared in the same scope"),
    ] {
        let refusal = editor.open(extension, marked).rename(new_name).unwrap_err();
        assert!(refusal.contains(reason), "{marked} to {new_name}: {refusal}");
    }
}

#[test]
fn a_rename_may_hide_what_is_not_used_there_and_may_mend_an_error() {
    let mut editor = Editor::new(&[]);
    editor.open("cm", "int g; void main(void) { int a; a$ = 1; }");
    let range = editor.ask("prepareRename");
    assert_eq!(range["end"], editor.position(editor.cursor));
    assert_eq!(editor.rename("g").unwrap(), "int g; void main(void) { int g; g = 1; }");
    editor.open("cm", "void f(void) { } void $mian(void) { }");
    assert_eq!(editor.rename("main").unwrap(), "void f(void) { } void main(void) { }");
}

/// A program's instructions, and what it prints in its first steps.
fn behaviour(name: &str, text: &str, input: &str) -> (Vec<Instruction>, Vec<u8>) {
    let mut options = Options::default();
    options.extended = true;
    let source = Source::new(name, text).unwrap();
    let compiled = cmc::compile(&source, options).unwrap_or_else(|_| panic!("rejected:\n{text}"));
    let (limits, mut output) = (Limits { steps: Some(5_000), ..Limits::default() }, Vec::new());
    _ = Machine::new(compiled.program(), limits).run(&mut input.as_bytes(), &mut output);
    (compiled.program().instructions().to_vec(), output)
}

/// Renames each symbol to a new name, and to other names of the program. Gives how many of the
/// latter were allowed and refused.
fn rename_each(editor: &mut Editor, name: &str, text: &str, input: &str) -> [usize; 2] {
    let original = behaviour(name, text, input);
    let mut symbols = editor.open_as(&format!("file:///{name}"), "", text).colours();
    symbols.retain(|(_, text, colour)| colour.contains("declaration") && text != "start");
    let (mut random, mut counts) = (Rng::with_seed(1), [0, 0]);
    for (offset, old_name, _) in &symbols {
        editor.cursor = *offset;
        match editor.rename("quiteNew") {
            Ok(renamed) => assert!(behaviour(name, &renamed, input) == original, "{renamed}"),
            Err(reason) => {
                assert!(["main", "principal"].contains(&&**old_name), "{name}: {reason}")
            }
        }
        for _ in 0..scale().min(symbols.len()) {
            let outcome = editor.rename(&symbols[random.usize(..symbols.len())].1);
            counts[usize::from(outcome.is_err())] += 1;
            if let Ok(renamed) = outcome {
                assert!(behaviour(name, &renamed, input) == original, "{renamed}");
            }
        }
    }
    counts
}

#[test]
fn renaming_each_symbol_of_our_programs_gives_the_same_output() {
    let mut editor = Editor::new(&["--extended"]);
    let mut cases = Case::all("programs");
    let mut more = Case::all("tests");
    more.retain(|case| case.file("out").is_some() && case.command()[0] == "run");
    more.retain(|case| case.path.extension().is_some_and(|it| it != "tm" && it != "vm"));
    Rng::with_seed(1).shuffle(&mut more);
    cases.extend(more.into_iter().take(10 * scale()));
    let (mut allowed, mut refused) = (0, 0);
    for case in cases {
        let name = case.path.file_name().unwrap().to_str().unwrap();
        let source = Source::new(name, std::fs::read(root().join(&case.path)).unwrap()).unwrap();
        let [yes, no] = rename_each(&mut editor, name, source.text(), &case.input());
        (allowed, refused) = (allowed + yes, refused + no);
    }
    assert!(allowed > 50 && refused > 50, "{allowed} were allowed, and {refused} refused");
}

#[test]
fn so_does_renaming_each_label_of_their_assembly() {
    let text = std::fs::read(root().join("programs/selection_sort.cm")).unwrap();
    let compiled = cmc::compile(&Source::new("p.cm", text).unwrap(), Options::default()).unwrap();
    let input = std::fs::read_to_string(root().join("programs/selection_sort.in")).unwrap();
    let [_, refused] = rename_each(&mut Editor::new(&[]), "p.vm", compiled.assembly(), &input);
    assert!(refused > 5);
}
