//! `cmc explain` knows every code, and each of its examples does what it is said to do.

use std::collections::BTreeSet;
use std::path::Path;

use crate::commands::{CMC, Outcome, cmc, command, outcome, read, root};

fn listed_codes() -> BTreeSet<String> {
    let index = cmc(&["explain"], "").stdout;
    index.lines().filter_map(|line| Some(line.strip_prefix("  ")?[..5].to_owned())).collect()
}

/// The string literals like "E0207" in the Rust files below a folder.
fn codes_in(folder: &Path, codes: &mut BTreeSet<String>) {
    for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() {
            codes_in(&path, codes);
        } else if path.extension().is_some_and(|it| it == "rs") {
            let is_code = |text: &&str| {
                matches!(text.as_bytes(), [b'E' | b'W' | b'R' | b'L', b'0', _, _, _])
                    && text[1..].parse::<u16>().is_ok()
            };
            codes.extend(read(path).unwrap().split('"').filter(is_code).map(String::from));
        }
    }
}

#[test]
fn the_codes_that_are_explained_are_those_of_the_source() {
    let mut codes = BTreeSet::new();
    codes_in(&root().join("src"), &mut codes);
    codes_in(&root().join("vm/src"), &mut codes);
    assert_eq!(listed_codes(), codes);
}

/// Runs the example that follows a label such as "Wrong, in C-, with `--extended`:". It gives
/// `None` for a shell script where there is no shell.
fn run_example(explanation: &str, label: &str, subcommand: &str) -> Option<Outcome> {
    let mut lines = explanation.lines().skip_while(|line| !line.starts_with(label));
    let setting = lines.next().unwrap().strip_prefix(label).unwrap();
    let lines = lines.skip(1).map_while(|line| line.strip_prefix("    "));
    let text: String = lines.flat_map(|line| [line, "\n"]).collect();
    let (options, input) = match setting.split('`').nth(1).unwrap_or_default() {
        options if options.starts_with("--") => (options, ""),
        input => ("", input),
    };
    let folder = tempfile::tempdir().unwrap();
    let file = match setting.split([',', ':']).next().unwrap() {
        "C-" => "p.cm",
        "Atomic" => "p.at",
        "mili-Pascal" => "p.mpa",
        "Caju" => "p.cj",
        "LCC" => "p.lcc",
        "assembly" => "p.vm",
        "a shell" => {
            let script = format!("PATH=$(dirname \"$0\"):$PATH\n{text}");
            let run = || outcome(command("sh").args(["-c", &script, CMC]).current_dir(&folder));
            return cfg!(unix).then(run);
        }
        other => panic!("an example in {other}"),
    };
    std::fs::write(folder.path().join(file), text).unwrap();
    let mut cmc = command(CMC);
    cmc.args([subcommand, file]).args(options.split_whitespace());
    Some(outcome(cmc.current_dir(&folder).write_stdin(input)))
}

#[test]
fn each_wrong_example_points_to_its_code_and_each_repair_runs_cleanly() {
    for code in listed_codes() {
        let explanation = cmc(&["explain", &code], "").stdout;
        // A program that draws a warning may never end, and `run` leaves some warnings out.
        let subcommand = if code.starts_with("W02") { "check" } else { "run" };
        if let Some(wrong) = run_example(&explanation, "Wrong, in ", subcommand) {
            assert!(wrong.stderr.contains(&format!("`cmc explain {code}`")), "{code}: {wrong:?}");
        }
        for subcommand in BTreeSet::from([subcommand, "run"]) {
            if let Some(repaired) = run_example(&explanation, "Repaired, in ", subcommand) {
                assert_eq!((repaired.code, &*repaired.stderr), (Some(0), ""), "{code}");
            }
        }
    }
}

#[test]
fn a_code_may_be_typed_loosely_and_a_wrong_one_is_refused() {
    let exact = cmc(&["explain", "E0207"], "");
    assert!(exact.stdout.starts_with("E0207: the wrong number of arguments\n"));
    for typed in ["e0207", "E207", "[E0207]", "error[E0207]:"] {
        assert_eq!(cmc(&["explain", typed], ""), exact);
    }
    for typed in ["E9999", "", "é1", "207", "E0207: the"] {
        let refusal = cmc(&["explain", typed], "");
        assert_eq!((refusal.code, &*refusal.stdout), (Some(2), ""), "{typed}");
        assert!(refusal.stderr.contains("`cmc explain` lists them all"));
    }
}
