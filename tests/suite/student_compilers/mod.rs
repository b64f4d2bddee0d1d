//! Grading students' compilers, with stand-ins that need only `sh`. This file tests `--compiler`.
#![cfg(unix)]

mod class;
mod habits;
mod toolchains;

use std::os::unix::process::ExitStatusExt;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use crate::commands::CMC;
use crate::grading::{DIVIDES, DOUBLE, Suite, UNDECLARED};

/// A compiler that is right for the three cases of [`suite`].
const RIGHT: &str = r#"
case "$1" in
  *double*) echo 'start pushi 2 read atoi mul writei writeln stop' ;;
  *fault*) echo 'start pushi 1 pushi 0 div stop' ;;
  *) exit 1 ;;
esac"#;

/// Starts a process that would run for minutes, and notes its id.
const STARTS_A_CHILD: &str = "sleep 200 & echo $! > child.new; mv child.new child";

fn suite(compiler: &str) -> Suite {
    Suite::new(&[
        ("mine.sh", compiler),
        ("double.cm", DOUBLE),
        ("double.in", "21\n"),
        ("double.out", "42\n"),
        ("fault.cm", DIVIDES),
        ("fault.err", "run 3"),
        ("reject.cm", UNDECLARED),
        ("reject.err", "semantic 2"),
    ])
}

fn graded(suite: &Suite, options: &[&str]) -> Vec<String> {
    suite.results(&[&["--compiler", "sh mine.sh {}"], options].concat())
}

/// The reason for which `double.cm` fails, if the compiler does this with it and is right otherwise.
fn reason(misdeed: &str, options: &[&str]) -> (String, Suite) {
    let suite = suite(&format!("case $1 in *double*) {misdeed}; exit ;; esac{RIGHT}"));
    let results = graded(&suite, options);
    assert_eq!(results[1..], ["fault.cm: passed", "reject.cm: passed"]);
    (results[0].replace("double.cm: ", ""), suite)
}

fn wait_until(what: &str, holds: impl Fn() -> bool) {
    let started = Instant::now();
    while !holds() {
        assert!(started.elapsed() < Duration::from_secs(60), "waited in vain until {what}");
        std::thread::sleep(Duration::from_millis(10));
    }
}

fn assert_child_ends(suite: &Suite) {
    let id = suite.read("child").unwrap().trim().to_owned();
    let is_there = || Command::new("sh").args(["-c", "kill -0 $0", &id]).output().unwrap().status;
    // In a container nothing may collect an orphan that has ended.
    let state = || std::fs::read_to_string(format!("/proc/{id}/stat")).unwrap_or_default();
    wait_until("the child ends", || !is_there().success() || state().contains(") Z"));
}

#[test]
fn a_right_compiler_passes() {
    let all = ["double.cm: passed", "fault.cm: passed", "reject.cm: passed"];
    assert_eq!(graded(&suite(RIGHT), &[]), all);
}

#[test]
fn a_wrong_compiler_fails() {
    let expected = [
        "double.cm: the output (+) differs from double.out (-)",
        "fault.cm: expected a fault on line 3, but there was none",
        "reject.cm: the compiler accepted it, but it has a semantic error on line 2",
    ];
    assert_eq!(graded(&suite("echo 'pushi 41 writei writeln'"), &[]), expected);
    assert_eq!(reason("echo 'pusi 1'", &[]).0, "it met an error in the assembly");
    assert_eq!(reason("true", &[]).0, "the compiler printed no assembly on its standard output");

    let (why, suite) = reason("printf 'no \\033[2Jway' >&2; exit 7", &[]);
    assert_eq!(why, "the compiler failed, with exit code 7");
    let text = suite.test(&["double.cm", "--compiler", "sh mine.sh {}"]).stdout;
    assert!(text.contains("\n    no \\u{1b}[2Jway\n"), "{text}");
}

#[test]
fn a_crash_is_no_rejection() {
    let results = graded(&suite("kill -KILL $$"), &[]);
    assert_eq!(results[2], "reject.cm: the compiler crashed (signal: 9 (SIGKILL))");
}

#[test]
fn a_compiler_that_hangs_ends_with_its_children() {
    let (why, suite) = reason(&format!("{STARTS_A_CHILD}; wait"), &["--timeout", "3"]);
    assert_eq!(why, "the compiler was stopped: the time limit of 3 s was reached");
    assert_child_ends(&suite);
}

#[test]
#[cfg(target_os = "linux")]
fn so_does_a_child_in_a_group_of_its_own() {
    let (_, suite) = reason(&format!("timeout 200 {STARTS_A_CHILD}; wait"), &["--timeout", "3"]);
    assert_child_ends(&suite);
}

#[test]
fn a_child_that_is_left_behind_holds_nothing_up() {
    let (result, suite) = reason(&format!("{STARTS_A_CHILD}; echo 'pushi 42 writei writeln'"), &[]);
    assert_eq!(result, "passed");
    assert_child_ends(&suite);
}

#[test]
fn a_flood_on_either_stream_is_stopped() {
    for stream in [1, 2] {
        let flood = format!("while :; do printf '%65536s' x >&{stream}; done");
        let why = reason(&flood, &["--timeout", "100"]).0;
        assert_eq!(why, "the compiler was stopped: the output limit of 16 MiB was reached");
    }
}

#[test]
fn an_interruption_ends_the_compiler_too() {
    for (name, number) in [("INT", 2), ("TERM", 15)] {
        let suite = suite(&format!("{STARTS_A_CHILD}; wait"));
        let mut cmc = Command::new(CMC)
            .args(["test", "double.cm", "--compiler", "sh mine.sh", "--junit", "report.xml"])
            .current_dir(suite.path("."))
            .stdout(Stdio::null())
            .spawn()
            .unwrap();
        wait_until("the compiler starts", || suite.path("child").exists());
        Command::new("sh").arg("-c").arg(format!("kill -{name} {}", cmc.id())).status().unwrap();
        assert_eq!(cmc.wait().unwrap().signal(), Some(number));
        assert_child_ends(&suite);
        assert_eq!(suite.read("report.xml"), None);
    }
}

#[test]
fn a_name_stays_a_name() {
    let name = "-a b;$(echo x>made)'{}";
    let suite = Suite::new(&[
        ("mine.sh", r#"printf '%s\n' "$@" > given; echo nop"#),
        (&format!("{name}.cm"), DOUBLE),
    ]);
    let outcome =
        suite.test(&["--compiler", "sh mine.sh 'x y' --in={}", "--", &format!("{name}.cm")]);
    assert_eq!(outcome.code, Some(0), "{outcome:?}");
    assert_eq!(suite.read("given").unwrap(), format!("x y\n--in=./{name}.cm\n"));
    assert_eq!(suite.read("made"), None);
}

#[test]
fn without_a_placeholder_the_source_is_standard_input_and_the_dialect_applies() {
    let suite =
        Suite::new(&[("a.cm", "pushi 2147483647 pushi 1 add writei"), ("a.out", "-2147483648")]);
    assert_eq!(suite.results(&["--compiler", "cat", "--dialect", "vms"]), ["a.cm: passed"]);
    assert_eq!(suite.test(&[".", "--compiler", "cat"]).code, Some(1));
}

#[test]
fn assembly_and_listings_are_skipped() {
    let suite = suite(RIGHT);
    suite.write("more/a.vm", "nop");
    suite.write("trees/cmc-test.args", "tree");
    suite.write("trees/a.cm", DOUBLE);
    assert_eq!(graded(&suite, &[])[3..], ["more/a.vm: skipped", "trees/a.cm: skipped"]);
    assert_eq!(suite.test(&["trees", "--compiler", "cat"]).code, Some(2));
    assert_eq!(suite.test(&["more", "--compiler", "cat"]).stdout, "1 case: 1 passed, 0 failed\n");
}

#[test]
fn a_compiler_that_cannot_start_is_wrong_usage() {
    let outcome = suite("").test(&[".", "--compiler", "./missing {}"]);
    assert_eq!(outcome.code, Some(2));
    assert!(outcome.stderr.starts_with("error: cannot start the compiler `./missing`"));
}

#[test]
fn our_own_compiler_passes_as_a_student() {
    let compiler = format!("{} asm {{}}", shlex::try_quote(CMC).unwrap());
    let outcome = crate::commands::cmc(&["test", "programs", "--compiler", &compiler], "");
    assert_eq!(outcome.code, Some(0), "{}", outcome.stdout);
}

#[test]
fn a_terminal_is_shown_progress() {
    let suite = suite(RIGHT);
    let mut command = Command::new(CMC);
    command.args(["test", "double.cm", "reject.cm"]).current_dir(suite.path("."));
    command.env("TERM", "xterm").env("NO_COLOR", "1");
    let mut terminal = rexpect::session::spawn_command(command, Some(60_000)).unwrap();
    terminal.exp_string("[==========          ] 1/2, 0 failed").unwrap();
    terminal.exp_string("\r\x1b[2K2 cases: 2 passed, 0 failed").unwrap();
}
