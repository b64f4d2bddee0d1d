//! What `cmc gen` writes. That the programs print what they should is tested in `generated`.

use std::collections::BTreeSet;
use std::fs;

use serde_json::Value;

use crate::commands::{Case, cmc};
use crate::generated::cases;

fn texts(options: &[&str]) -> String {
    let folder = cases(25, options);
    Case::all(folder.path()).iter().map(|case| case.file("cm").unwrap() + &case.input()).collect()
}

#[test]
fn a_seed_gives_the_same_programs_in_every_release() {
    insta::assert_snapshot!(cmc(&["gen", "--seed", "7", "--size", "12"], "").stdout);
    let fnv = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    let options: [&[&str]; 4] = [&[], &["--extended"], &["--invalid"], &["--size", "80"]];
    let hashes = options.map(|options| texts(options).bytes().fold(0xcbf2_9ce4_8422_2325, fnv));
    insta::assert_snapshot!("hashes", hashes.map(|hash| format!("{hash:x}")).join("\n"));
}

#[test]
fn a_printed_program_needs_no_input() {
    for seed in 1..=6 {
        let program = cmc(&["gen", "--size", "60", "--seed", &seed.to_string()], "").stdout;
        let run = cmc(&["run", "--sanitize", "-"], &program);
        assert_eq!(run.code, Some(0), "{}\n{program}", run.stderr);
        assert_ne!(run.stdout, "");
    }
}

#[test]
fn a_recursion_that_is_given_up_leaves_no_call_of_a_prototype() {
    let folder = cases(1, &["--extended", "--seed", "5452"]);
    assert_eq!(cmc(&["test", folder.path().to_str().unwrap()], "").code, Some(0));
}

#[test]
fn what_is_left_out_is_not_in_the_text() {
    let marks = ["while (", "[", "<=", " * ", "/*", "else {", "input()", "return;"];
    let with = texts(&["--size", "40"]);
    let without = "while,array,less-equal,multiply,comment,else,input,bare-return";
    let without = texts(&["--size", "40", "--without", without]);
    for mark in marks {
        assert!(with.contains(mark) && !without.contains(mark), "{mark}");
    }
}

#[test]
fn a_wrong_program_has_just_the_error_that_it_announces() {
    let folder = cases(250, &["--invalid", "--size", "4"]);
    let all = Case::all(folder.path());
    let mut arguments = vec!["check", "--format", "json"];
    arguments.extend(all.iter().map(Case::name));
    let errors = cmc(&arguments, "").stderr;
    let errors: Vec<Value> =
        errors.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(errors.len(), all.len());
    let mut broken = BTreeSet::new();
    for (case, error) in all.iter().zip(errors) {
        let (text, line) = (case.file("cm").unwrap(), &error["line"]);
        let due = format!("/* Error {} is due: line {line} ", error["code"].as_str().unwrap());
        assert!(text.starts_with(&due), "{error}\n{text}");
        assert_eq!(
            case.file("err").unwrap(),
            format!("{} {line}\n", error["phase"].as_str().unwrap())
        );
        broken.insert(text.lines().next().unwrap()[due.len()..].to_owned());
    }
    let listing = cmc(&["gen", "--features"], "").stdout;
    assert_eq!(broken.len(), listing.matches(" (E0").count());
}

#[test]
fn mistakes_on_the_command_line_are_named() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("cmc-test.args"), "check").unwrap();
    for (arguments, message) in [
        (&["--without", "if,recursoin"][..], "did you mean `recursion`?"),
        (&["--count", "3"], "--output"),
        (&["--size", "10001"], "10000"),
        (&["--lang", "pascal"], "only in C-"),
        (&["--invalid", "--without", "invalid"], "no rule to break"),
        (&["--extended", "-o", folder.path().to_str().unwrap()], "has no `--extended`"),
    ] {
        let outcome = cmc(&[&["gen"], arguments].concat(), "");
        assert_eq!(outcome.code, Some(2));
        assert!(outcome.stderr.contains(message), "{}", outcome.stderr);
    }
}
