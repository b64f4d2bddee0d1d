//! `cmc test`: finding and judging cases, blessing, and the reports.

use std::fs;
use std::path::PathBuf;

use serde_json::{Value, json};

use crate::commands::{CMC, Outcome, command, outcome};

pub const DOUBLE: &str = "void main(void) { output(2 * input()); }";
pub const UNDECLARED: &str = "void main(void) {\n  x = 1;\n}";
pub const DIVIDES: &str = "void main(void) {\n  output(1);\n  output(1 / input());\n}";
const ENDLESS: &str = "void main(void) { while (1) ; }";

/// A temporary folder with these files.
pub struct Suite(tempfile::TempDir);

impl Suite {
    pub fn new(files: &[(&str, &str)]) -> Suite {
        let suite = Suite(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, contents)| suite.write(name, contents));
        suite
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> Option<String> {
        fs::read_to_string(self.path(name)).ok()
    }

    pub fn cmc(&self, arguments: &[&str]) -> Outcome {
        outcome(command(CMC).current_dir(self.0.path()).env("CMC", CMC).args(arguments))
    }

    pub fn test(&self, arguments: &[&str]) -> Outcome {
        self.cmc(&[&["test"], arguments].concat())
    }

    /// For each case, its name and its status, or the reason for which it failed.
    pub fn results(&self, options: &[&str]) -> Vec<String> {
        let outcome = self.test(&[&[".", "--format", "json"], options].concat());
        let report: Value = serde_json::from_str(&outcome.stdout).expect(&outcome.stderr);
        assert_eq!(outcome.code, Some(i32::from(report["failed"] != 0)));
        let line = |case: &Value| {
            let result = if case["status"] == "failed" { &case["reason"] } else { &case["status"] };
            let name = case["file"].as_str().unwrap()[2..].replace('\\', "/");
            format!("{name}: {}", result.as_str().unwrap())
        };
        report["cases"].as_array().unwrap().iter().map(line).collect()
    }
}

#[test]
fn each_kind_of_failure_is_shown() {
    let suite = Suite::new(&[
        ("accepted.cm", DOUBLE),
        ("accepted.err", "syntax"),
        ("bad_file.cm", DOUBLE),
        ("bad_file.err", "oops"),
        ("fault.cm", DIVIDES),
        ("fault.in", "0"),
        ("fault.out", "1\n"),
        ("line.cm", UNDECLARED),
        ("line.err", "semantic 1"),
        ("output.cm", DOUBLE),
        ("output.in", "21"),
        ("output.out", "42 \n"),
        ("phase.cm", UNDECLARED),
        ("phase.err", "syntax 2"),
        ("rejected.cm", UNDECLARED),
    ]);
    let outcome = suite.test(&["."]);
    assert_eq!(outcome.code, Some(1));
    insta::assert_snapshot!(outcome.stdout.replace(".\\", "./"));
}

#[test]
fn an_error_may_have_a_line_and_output_before_it() {
    let suite = Suite::new(&[("a.cm", DIVIDES), ("a.in", "0"), ("a.err", "run")]);
    assert_eq!(suite.results(&[]), ["a.cm: passed"]);
    suite.write("a.err", "run 3\r\n");
    suite.write("a.out", "1\n");
    assert_eq!(suite.results(&[]), ["a.cm: passed"]);
    suite.write("a.out", "2\n");
    assert_eq!(suite.results(&[]), ["a.cm: the output (+) differs from a.out (-)"]);
}

#[test]
fn a_case_with_no_expected_file_is_not_run() {
    assert_eq!(Suite::new(&[("a.cm", ENDLESS)]).results(&[]), ["a.cm: passed"]);
}

#[test]
fn files_are_read_as_people_save_them() {
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    let suite = Suite::new(&[("a.cm", DIVIDES), ("a.out", "\u{feff}1\r\n0\r")]);
    suite.write("a.in", utf16("\u{feff}5\r\n"));
    suite.write("cmc-test.args", utf16("\u{feff}run --sanitize\r\n"));
    assert_eq!(suite.results(&[]), ["a.cm: passed"]);
}

#[test]
fn only_programs_are_cases() {
    let suite = Suite::new(&[
        (".hidden/a.cm", ""),
        ("MANIFEST.tsv", ""),
        ("a.CM", "void main(void) { }"),
        ("a.out", ""),
        ("a.tokens", ""),
        ("deep/b.c", "void main(void) { }"),
        ("deep/b.out", ""),
        ("deep/c.txt", "void main(void) { }"),
    ]);
    #[cfg(unix)]
    std::os::unix::fs::symlink("..", suite.path("deep/up")).unwrap();
    assert_eq!(suite.results(&[]), ["a.CM: passed", "deep/b.c: passed"]);
    assert_eq!(suite.results(&["--lang", "cminus"])[2..], ["deep/c.txt: passed"]);
    let named = suite.test(&["a.CM", "a.out", "./a.CM", "deep/c.txt"]);
    assert_eq!(named.stdout, "2 cases: 2 passed, 0 failed\n");
}

#[test]
fn finding_nothing_is_an_error() {
    let suite = Suite::new(&[("README.md", "")]);
    for (path, message) in [(".", "no cases found in ."), ("missing", "cannot read missing")] {
        let outcome = suite.test(&[path]);
        assert_eq!(outcome.code, Some(2));
        assert!(outcome.stderr.contains(message), "{outcome:?}");
    }
}

#[test]
fn a_folder_chooses_its_command_and_the_command_line_comes_first() {
    let suite = Suite::new(&[
        ("limited/cmc-test.args", "--max-steps 10"),
        ("limited/a.cm", "void main(void) { int i; i = 0; while (i < 9) i = i + 1; }"),
        ("limited/a.err", "limit"),
        ("listed/cmc-test.args", "tokens"),
        ("listed/a.cm", "x"),
        ("listed/a.out", "PLACE  KIND  LEXEME\n1:1    ID    x\n"),
    ]);
    assert_eq!(suite.results(&[]), ["limited/a.cm: passed", "listed/a.cm: passed"]);
    let relaxed = suite.results(&["--max-steps", "1000"]);
    assert_eq!(relaxed[0], "limited/a.cm: expected a limit, but there was none");

    suite.write("listed/cmc-test.args", "run --fast");
    let outcome = suite.test(&["."]);
    assert_eq!(outcome.code, Some(2));
    assert!(outcome.stderr.contains("cmc-test.args is wrong: unexpected argument '--fast'"));
}

#[test]
fn a_runaway_program_fails_alone() {
    let suite = Suite::new(&[
        ("flood.vm", "again: pushs \"0123456789012345678901234567890123456789\" writes jump again"),
        ("flood.out", ""),
        ("good.vm", "pushi 1 writei"),
        ("good.out", "1"),
        ("memory.vm", "pushn 50000000"),
        ("memory.out", ""),
        ("slow/cmc-test.args", "run --timeout 0.1"),
        ("slow/a.cm", ENDLESS),
        ("slow/a.out", ""),
    ]);
    let text = suite.test(&["."]).stdout;
    for part in ["output limit of 16 MiB", "memory limit of 256 MiB", "time limit of 0.1 s"] {
        assert!(text.contains(part), "{text}");
    }
    assert!(text.ends_with("4 cases: 1 passed, 3 failed\n"), "{text}");
}

#[test]
fn blessing_writes_what_is_missing_and_well_defined() {
    let suite = Suite::new(&[
        ("a_runs.cm", DOUBLE),
        ("a_runs.in", "4"),
        ("b_rejected.cm", UNDECLARED),
        ("c_faults.cm", DIVIDES),
        ("c_faults.in", "0"),
        ("d_unset.cm", "void main(void) { int x; output(x); }"),
        ("e_overflows.cm", DOUBLE),
        ("e_overflows.in", "2000000000"),
        ("f_past_the_end.cm", "int a[2]; void main(void) { int i; i = 2; a[i] = 0; }"),
        ("g_reads.cm", DOUBLE),
        ("h_endless.cm", ENDLESS),
    ]);
    let undefined = "not blessed: it does what its language leaves undefined";
    let expected = [
        "a_runs.cm: blessed",
        "b_rejected.cm: blessed",
        "c_faults.cm: blessed",
        &format!("d_unset.cm: {undefined}"),
        &format!("e_overflows.cm: {undefined}"),
        &format!("f_past_the_end.cm: {undefined}"),
        "g_reads.cm: not blessed: it reads input, and has no .in file",
        "h_endless.cm: not blessed: it reached a limit",
    ];
    assert_eq!(suite.results(&["--bless", "--max-steps", "1000"]), expected);
    assert_eq!(suite.read("a_runs.out").unwrap(), "8\n");
    assert_eq!(suite.read("b_rejected.err").unwrap(), "semantic 2\n");
    assert_eq!(suite.read("c_faults.err").unwrap(), "run 3\n");
    assert_eq!(fs::read_dir(suite.path(".")).unwrap().count(), 11 + 3);
}

#[test]
fn blessing_overwrites_only_when_told_to() {
    let suite = Suite::new(&[("a.cm", DOUBLE), ("a.in", "4"), ("a.err", "syntax")]);
    assert_eq!(suite.test(&[".", "--bless"]).code, Some(1));
    assert_eq!((suite.read("a.out"), suite.read("a.err")), (None, Some("syntax".into())));
    assert_eq!(suite.test(&[".", "--bless", "--overwrite"]).code, Some(0));
    assert_eq!((suite.read("a.out"), suite.read("a.err")), (Some("8\n".into()), None));
}

#[test]
fn of_two_sources_with_one_name_the_first_is_blessed() {
    let suite = Suite::new(&[("a.cm", DOUBLE), ("a.in", "4"), ("a.vm", "nop")]);
    let expected = ["a.cm: blessed", "a.vm: the output (+) differs from a.out (-)"];
    assert_eq!(suite.results(&["--bless"]), expected);
    assert_eq!(suite.read("a.out").unwrap(), "8\n");
}

#[test]
fn json_has_the_steps_on_every_engine() {
    let counts = "pushi 50000 again: pushi 1 sub dup 1 jz done jump again done: stop";
    let suite = Suite::new(&[("a.vm", counts), ("a.out", ""), ("b.vm", "nop"), ("b.out", "x")]);
    for engine in ["interpreter", "native"] {
        let outcome = suite.test(&["a.vm", "b.vm", "--format", "json", "--engine", engine]);
        let mut report: Value = serde_json::from_str(&outcome.stdout).unwrap();
        for case in report["cases"].as_array_mut().unwrap() {
            assert!(case.as_object_mut().unwrap().remove("seconds").unwrap().is_f64());
        }
        let expected = json!({
            "total": 2, "passed": 1, "failed": 1, "skipped": 0, "blessed": 0, "steps": 250_001,
            "cases": [
                {"file": "a.vm", "status": "passed", "steps": 250_001, "reason": null, "details": null},
                {"file": "b.vm", "status": "failed", "steps": 1,
                 "reason": "the output (+) differs from b.out (-)",
                 "details": "@@ line 1 @@\n- x  (no line end)"},
            ],
        });
        assert_eq!(report, expected);
    }
}

#[test]
#[cfg(unix)]
fn text_in_junit_stays_text() {
    let prints = "pushs \"]]></failure>&\" writes pushi 27 writechr pushi 65535 writechr writeln";
    let suite = Suite::new(&[("\"<a>\x01.vm", prints), ("\"<a>\x01.out", ""), ("b.vm", "nop")]);
    assert_eq!(suite.test(&[".", "--junit", "report.xml"]).code, Some(1));
    let xml = suite.read("report.xml").unwrap();
    let mut pieces = xml.split(" time=\"");
    let start = pieces.next().unwrap().to_owned();
    insta::assert_snapshot!(pieces.fold(start, |all, it| all + it.split_once('"').unwrap().1));
}

#[test]
fn a_language_that_is_only_a_guess_is_not_blessed_as_an_error() {
    let suite = Suite::new(&[("fat.pas", "program Fat; begin end.")]);
    let outcome = suite.test(&["fat.pas", "--bless"]);
    assert!(outcome.stdout.contains("not blessed: it was read as C-"), "{outcome:?}");
    assert_eq!((outcome.code, suite.read("fat.err")), (Some(1), None));
    assert_eq!(suite.test(&["fat.pas", "--bless", "--lang", "cminus"]).code, Some(0));
}

#[test]
fn cases_are_filtered_and_the_run_stops_at_a_failure() {
    let suite = Suite::new(&[("a.vm", "nop"), ("b.cm", UNDECLARED), ("c.cm", UNDECLARED)]);
    assert_eq!(suite.results(&["--filter", "a.v"]), ["a.vm: passed"]);
    assert_eq!(suite.test(&[".", "--filter", "zebra"]).code, Some(2));
    let stopped = suite.test(&[".", "--fail-fast"]).stdout;
    assert!(stopped.ends_with("3 cases: 1 passed, 1 failed, 1 not run\n"), "{stopped}");
}

#[test]
fn a_junit_class_name_is_a_name() {
    let suite = Suite::new(&[("a.vm", "nop"), ("v1.0/deep/b.vm", "nop")]);
    suite.test(&["a.vm", "./v1.0", "--junit", "report.xml"]);
    let xml = suite.read("report.xml").unwrap();
    assert!(xml.contains(r#"classname="cases""#) && xml.contains(r#"classname="v1_0.deep""#));
}

#[test]
#[cfg(target_os = "linux")]
fn a_shortage_of_address_space_is_no_verdict() {
    for kibibytes in [300_000, 700_000, 2_000_000] {
        let suite = Suite::new(&[]);
        for number in 0..16 {
            suite.write(&format!("{number}.cm"), "void main(void) { output(7); }");
        }
        let script = format!("ulimit -v {kibibytes}; exec \"$0\" test . -j16 --bless");
        let result = outcome(command("sh").args(["-c", &script, CMC]).current_dir(suite.path(".")));
        assert!((0..16).all(|number| suite.read(&format!("{number}.err")).is_none()));
        match result.code {
            Some(0) => assert_eq!(suite.read("15.out").unwrap(), "7\n"),
            _ => {
                assert!(kibibytes < 1_000_000 && result.stderr.contains("ulimit -v"), "{result:?}")
            }
        }
    }
}
