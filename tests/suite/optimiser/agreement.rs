//! Optimised code does what plain code does, after each pass alone and after all of them.

use std::fs;
use std::path::Path;

use super::{PASSES, printed, run};
use crate::commands::{CMC, Case, Outcome, cmc, command, outcome, read, scale};

fn each_pass_agrees(file: &str, options: &[&str], input: &str) {
    let (plain, _) = run(&printed(&[&["asm", file], options].concat(), ""), input);
    let alone = PASSES.map(|pass| vec!["--passes", pass]);
    for choice in alone.into_iter().chain([Vec::new()]) {
        let assembly = printed(&[&["opt", "--asm", file], options, &choice].concat(), "");
        assert_eq!(run(&assembly, input).0, plain, "{file} {choice:?}\n{assembly}");
    }
}

#[test]
fn on_every_case() {
    let outcome = cmc(&["test", "-O", "--timeout", "120", "tests", "programs"], "");
    assert_eq!(outcome.code, Some(0), "{}{}", outcome.stdout, outcome.stderr);
}

#[test]
fn on_the_hard_cases_after_each_pass() {
    for folder in ["observable", "faults", "two_faults", "sanitize"] {
        for case in Case::all(Path::new("tests/optimiser").join(folder)) {
            let command = case.command();
            let options: Vec<&str> = command[1..].iter().map(String::as_str).collect();
            each_pass_agrees(case.name(), &options, &case.input());
        }
    }
}

#[test]
fn on_generated_programs_after_each_pass() {
    let folder = tempfile::tempdir().unwrap();
    let count = (6 * scale()).to_string();
    printed(&["gen", "--extended", "--count", &count, "-o", folder.path().to_str().unwrap()], "");
    let cases = Case::all(folder.path());
    assert_eq!(cases.len(), 6 * scale());
    for case in cases {
        each_pass_agrees(case.name(), &["--extended"], &case.input());
    }
}

#[test]
fn a_fault_has_the_same_message_and_the_same_calls() {
    let mut compared = 0;
    for case in Case::all("tests") {
        let is_fault = case.file("err").is_some_and(|expected| expected.starts_with("run"));
        if is_fault && !case.name().ends_with(".vm") && !case.name().ends_with(".tm") {
            let mut optimised = command(CMC);
            optimised.args(case.command()).args(["-O", case.name()]).args(case.arguments());
            let mut both = [outcome(optimised.write_stdin(case.input())), case.run()];
            // A tail call that has become a jump is not among the calls.
            if both[0] != both[1]
                && printed(&["opt", case.name()], "").contains("== tail-recursion")
            {
                for Outcome { stderr, .. } in &mut both {
                    stderr.truncate(stderr.find("= note").unwrap());
                }
            }
            assert_eq!(both[0], both[1], "{}", case.name());
            compared += 1;
        }
    }
    assert!(compared > 30, "only {compared} cases fault");
}

/// The generated programs are all C-, and never fault. A slip in an example gives a program of any
/// language that may overflow, divide by zero or run off an array.
#[test]
fn on_examples_with_a_number_changed() {
    const NUMBERS: [&str; 5] = ["0", "1", "3", "2147483647", "(0 - 1)"];
    let (mut random, folder) = (fastrand::Rng::with_seed(22), tempfile::tempdir().unwrap());
    let mut faults = 0;
    for case in Case::all("programs") {
        let text = read(&case.path).unwrap();
        let digits: Vec<usize> = text.match_indices(['0', '1', '2']).map(|(at, _)| at).collect();
        let file = folder.path().join(case.path.file_name().unwrap());
        for _ in 0..2 * scale() {
            let (at, mut changed) = (random.choice(&digits).unwrap(), text.clone());
            changed.replace_range(*at..at + 1, NUMBERS[random.usize(..NUMBERS.len())]);
            fs::write(&file, &changed).unwrap();
            // Only under `--sanitize` is an index past the end of an array parameter defined.
            let run = |options: &[&str]| {
                let mut run = command(CMC);
                run.args(["run", "--sanitize", "--format", "json", "--max-memory", "16M"])
                    .args(options);
                outcome(run.arg(&file).args(case.arguments()).write_stdin(case.input()))
            };
            let plain = run(&["--max-steps", "300000"]);
            if matches!(plain.code, Some(0 | 3)) {
                let optimised = run(&["-O", "--max-steps", "600000"]);
                let place = |stderr: &str| stderr.split("\"notes\"").next().map(String::from);
                assert_eq!(
                    (optimised.code, &optimised.stdout),
                    (plain.code, &plain.stdout),
                    "{changed}"
                );
                assert_eq!(place(&optimised.stderr), place(&plain.stderr), "{changed}");
                faults += usize::from(plain.code == Some(3));
            }
        }
    }
    assert!(faults > 0, "no change made a program fault");
}

#[test]
fn c_minus_and_atomic_stay_within_what_ewvm_has() {
    for case in Case::all("programs") {
        if case.name().ends_with(".cm") || case.name().ends_with(".at") {
            let assembly = printed(&["asm", "-O", case.name()], "");
            assert!(cmvm::assemble(&assembly, cmvm::Dialect::Ewvm).is_ok(), "{assembly}");
        }
    }
}
