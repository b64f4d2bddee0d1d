//! The programs of `cmc gen` print what they should on every engine, and as C.
//!
//! What they should print comes from the generator's own evaluator, which shares no code with the
//! compiler. The other back ends get them in `roads`.

use std::fs;

use tempfile::TempDir;

use crate::commands::{Case, cmc, command, outcome, scale};

fn scaled(count: usize) -> usize {
    count * scale()
}

/// A folder of so many generated cases.
pub fn cases(count: usize, options: &[&str]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    let (count, path) = (count.to_string(), folder.path().to_str().unwrap());
    let outcome = cmc(&[&["gen", "--count", &count, "-o", path], options].concat(), "");
    assert_eq!(outcome.code, Some(0), "{}", outcome.stderr);
    folder
}

fn assert_all_pass(folder: &TempDir, options: &str) {
    let mut arguments = vec!["test", folder.path().to_str().unwrap()];
    arguments.extend(options.split(' '));
    let outcome = cmc(&arguments, "");
    assert_eq!(outcome.code, Some(0), "{options}\n{}{}", outcome.stdout, outcome.stderr);
}

#[test]
fn every_engine_prints_what_is_due() {
    for dialect in [&[][..], &["--extended"]] {
        let folder = cases(scaled(25), dialect);
        for options in
            ["--engine interpreter", "--engine native", "--sanitize", "-O", "-O --engine native"]
        {
            assert_all_pass(&folder, options);
        }
    }
}

/// A generated program sets all that it reads, so it prints the same each time that it is called.
#[test]
fn so_does_one_that_takes_over_when_the_program_gets_hot() {
    const TIMES: usize = 1500;
    let folder = cases(scaled(6), &["--seed", "1000000", "--without", "input"]);
    for case in Case::all(folder.path()) {
        let once = case.file("cm").unwrap().replace("void main(void)", "void once(void)");
        let main = format!(
            "void main(void) {{ int n; n = 0; while (n < {TIMES}) {{ once(); n = n + 1; }} }}"
        );
        fs::write(&case.path, once + &main).unwrap();
        fs::write(case.path.with_extension("out"), case.file("out").unwrap().repeat(TIMES))
            .unwrap();
    }
    assert_all_pass(&folder, "--engine auto");
}

/// The text with a number after each of the program's own names.
fn numbered(text: &str, number: usize) -> String {
    const FIXED: &str = "int void if else while for break continue return input output";
    let mut renamed = String::new();
    for piece in text.split_inclusive(|it: char| !it.is_alphanumeric() && it != '_') {
        let word = piece.trim_end_matches(|it: char| !it.is_alphanumeric() && it != '_');
        let is_name =
            word.starts_with(|it: char| !it.is_numeric()) && FIXED.split(' ').all(|it| it != word);
        renamed += &if is_name {
            format!("{word}_{number}{}", &piece[word.len()..])
        } else {
            piece.into()
        };
    }
    renamed
}

/// gcc and clang evaluate arguments in opposite orders, and the sanitizer checks that nothing
/// overflows. The programs go into one file, since starting a compiler is most of its cost.
#[test]
#[ignore = "needs gcc and clang"]
fn they_agree_with_c() {
    let folder = cases(scaled(300), &["--extended"]);
    let (source, binary) = (folder.path().join("all.c"), folder.path().join("all"));
    for some in Case::all(folder.path()).chunks(500) {
        let mut text = include_str!("../../benches/programs/prelude.h").to_owned();
        let (mut calls, mut input, mut expected) = (String::new(), String::new(), String::new());
        for (number, case) in some.iter().enumerate() {
            text += &numbered(&case.file("cm").unwrap(), number);
            calls += &format!("main_{number}();\n");
            input += &case.input();
            expected += &case.file("out").unwrap();
        }
        fs::write(&source, format!("{text}int main(void) {{\n{calls}}}\n")).unwrap();
        for (compiler, option) in
            [("gcc", "-fwrapv"), ("clang", "-fsanitize-trap=signed-integer-overflow,bounds")]
        {
            let sanitize = option.replace("-trap", "");
            let built = outcome(
                command(compiler).args(["-w", option, &sanitize, "-o"]).args([&binary, &source]),
            );
            assert_eq!(built.code, Some(0), "{}", built.stderr);
            let run = outcome(command(binary.to_str().unwrap()).write_stdin(input.clone()));
            assert!(run.stdout == expected, "{compiler} differs, from {} on", some[0].name());
        }
    }
}
