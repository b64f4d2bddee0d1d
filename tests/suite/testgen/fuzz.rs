//! `cmc fuzz`, on our own compiler with faults planted in it.

use std::io::{BufRead, BufReader, Read};
use std::process::{Command, Stdio};

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;
use serde_json::Value;

use super::{planted, shell};
use crate::commands::{CMC, Case, cmc, root};

/// The report of a search, whose findings are checked to be cases that only this compiler fails.
fn fuzz(tool: [&str; 2], options: &[&str]) -> Value {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().to_str().unwrap();
    let outcome =
        cmc(&[&["fuzz", "--format", "json", "-o", path], &tool[..], options].concat(), "");
    let report: Value = serde_json::from_str(&outcome.stdout).expect(&outcome.stderr);
    let found = report["findings"].as_array().unwrap().len();
    assert_eq!((outcome.code, Case::all(path).len()), (Some(i32::from(found > 0)), found));
    if found > 0 {
        let ours = cmc(&["test", path, "--sanitize"], "").stdout;
        assert!(ours.ends_with(&format!("{found} passed, 0 failed\n")), "{ours}");
        let theirs =
            cmc(&[&["test", path, "--max-steps", "100000"], &tool[..]].concat(), "").stdout;
        assert!(theirs.ends_with(&format!(" 0 passed, {found} failed\n")), "{theirs}");
    }
    report
}

/// The kind and the feature of each finding.
fn found(report: &Value) -> Vec<String> {
    let name = |it: &Value| format!("{} {}", it["kind"], it["feature"]).replace('"', "");
    report["findings"].as_array().unwrap().iter().map(name).collect()
}

fn toolchain(text: &str) -> tempfile::NamedTempFile {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    file
}

#[test]
fn our_own_compiler_gets_no_finding() {
    let compiler = shlex::try_join([CMC, "asm", "{}"]).unwrap();
    let report = fuzz(["--compiler", &compiler], &["--extended", "--count", "110"]);
    assert_eq!((found(&report), &report["programs"]), (vec![], &110.into()));
}

#[test]
fn one_search_lists_each_fault_once_and_tells_their_kinds_apart() {
    let script = r#"
        grep -q else "$1" && exit 1
        grep -q '\*' "$1" && kill -s SEGV $$
        "$0" asm "$1" | sed 's/^ *sub$/swap sub/; s/^ *div$/divide/; s/^ *atoi$//; s/^ *jz endwhile.*/pop 1/'"#;
    let report = fuzz(["--compiler", &shell(script, "")], &["--count", "30"]);
    let kinds = [
        "bad-code divide",
        "compiler-crash multiply",
        "fault input",
        "hang while",
        "refused else",
        "wrong-output subtract",
    ];
    let mut all = found(&report);
    let wrong = &report["findings"][all.iter().position(|it| it == kinds[5]).unwrap_or(0)];
    all.sort();
    assert_eq!(all, kinds);
    assert_eq!(wrong["program"], "void main(void) {\n    output(0 - 1);\n}\n");
    assert_eq!([&wrong["expected"], &wrong["actual"]], ["-1\n", "1\n"]);
}

/// Leaves out every feature, so that the wrong programs come at once.
fn no_features() -> String {
    let listing = cmc(&["gen", "--features"], "").stdout;
    let rows =
        listing.split("Wrong programs").next().unwrap().lines().filter(|it| it.starts_with(' '));
    rows.map(|row| row.split_whitespace().next().unwrap()).collect::<Vec<_>>().join(",")
}

#[test]
fn a_missing_check_is_found_and_a_missing_phase_is_one_finding() {
    let options = ["--count", "50", "--without", &no_features()];
    let lenient = r#"a=$("$0" asm "$1" 2>&1) || echo "$a" | grep -q E0207 && echo "$a""#;
    assert_eq!(
        found(&fuzz(["--compiler", &shell(lenient, "")], &options)),
        ["accepted argument-count"]
    );

    let report = fuzz(["--compiler", &shell(r#""$0" asm "$1"; exit 0"#, "")], &options);
    assert_eq!(found(&report), ["accepted missing-operand"]);
    assert!(report["notes"][0].as_str().unwrap().contains("`rejects`"));
}

#[test]
fn a_compiler_that_fails_everything_is_one_finding() {
    let report = fuzz(["--compiler", "false"], &[]);
    assert_eq!(found(&report), ["refused null"]);
    assert!(report["notes"][0].as_str().unwrap().contains("cmc probe"));
}

#[test]
fn a_program_too_big_for_the_target_is_no_finding() {
    let file = toolchain("compile = 'echo 5000: HALT 0,0,0'\nrun = 'tm'");
    let report = fuzz(["--toolchain", file.path().to_str().unwrap()], &["--count", "5"]);
    assert_eq!((found(&report), &report["too_big"]), (vec![], &5.into()));
}

#[test]
fn ctrl_c_keeps_what_was_found() {
    let folder = tempfile::tempdir().unwrap();
    let mut child = Command::new(CMC)
        .args(["fuzz", "--seconds", "250", "--compiler", &planted("s/^ *add$/mul/"), "-o"])
        .arg(folder.path())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let (mut output, mut text) = (BufReader::new(child.stdout.take().unwrap()), String::new());
    output.read_line(&mut text).unwrap();
    kill(Pid::from_raw(child.id() as i32), Signal::SIGINT).unwrap();
    output.read_to_string(&mut text).unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(1));
    assert!(text.contains("1 finding, until interrupted"), "{text}");
    assert!(folder.path().join("wrong-output-add.cm").is_file());
}

#[test]
#[ignore = "needs a minute"]
fn each_planted_fault_is_found_and_shrunk() {
    for line in include_str!("planted.txt").lines().skip(1) {
        let (fault, script) = line.split_once(": ").unwrap();
        let report =
            fuzz(["--compiler", &planted(script)], &["--count", "250", "--without", "invalid"]);
        let tokens = report["findings"][0]["tokens"].as_u64();
        assert!(tokens.is_some_and(|tokens| tokens <= 60), "{fault}: {report}");
    }
}

#[test]
#[ignore = "needs a C compiler"]
fn a_c_compiler_gets_no_finding() {
    let prelude = root().join("benches/programs/prelude.h");
    let words = [
        "cc",
        "-w",
        "-fwrapv",
        "-include",
        prelude.to_str().unwrap(),
        "-xc",
        "{source}",
        "-o",
        "p",
    ];
    let file = toolchain(&format!("compile = {words:?}\noutput = 'p'\nrun = './p'"));
    let report =
        fuzz(["--toolchain", file.path().to_str().unwrap()], &["--extended", "--count", "200"]);
    assert_eq!(found(&report), [""; 0]);
}
