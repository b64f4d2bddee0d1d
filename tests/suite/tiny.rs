//! The Tiny Machine's messages, options and limits. Its instructions have cases in tests/tm/.

use crate::commands::{Outcome, cmc};
use crate::grading::{DOUBLE, Suite};

fn run(code: &str, options: &[&str]) -> Outcome {
    cmc(&[&["run", "--lang", "tm", "-"], options].concat(), code)
}

#[test]
fn errors_and_faults_are_told_with_their_places() {
    let mut shown = String::new();
    for (code, exit_code) in [
        ("LDC 0,1(0)\n1 OUT 0,0,0\n2: LDD 0,0(0)\n3: ADD 0,8,0\n4: LD 0,1\n", 1),
        ("0: HALT 0,0,0\n1: JMP 7,2(7)\n", 1),
        ("1030: HALT 0,0,0\n1024: HALT 0,0,0\n", 1),
        ("0: LDC 1,-5(0)\n1: ST 0,0(1)\n", 3),
        ("0: LDC 7,-1(0)\n", 3),
    ] {
        let outcome = run(code, &[]);
        assert_eq!(outcome.code, Some(exit_code), "{code}");
        shown += &outcome.stderr;
    }
    insta::assert_snapshot!(shown);
}

#[test]
fn both_memories_grow_with_tm_words() {
    let code = "0: LDC 7,2000(0)\n2000: LD 0,0(0)\n2001: OUT 0,0,0";
    assert_eq!(run(code, &["--tm-words", "4096"]).stdout, "4095\n");
}

#[test]
fn each_limit_stops_an_endless_program() {
    for (option, value) in
        [("--max-steps", "9"), ("--timeout", "0.05"), ("--max-output", "9"), ("--max-memory", "9")]
    {
        assert_eq!(run("0: OUT 0,0,0\n1: LDC 7,0(0)", &[option, value]).code, Some(4), "{option}");
    }
}

#[test]
fn a_run_is_traced_and_counted() {
    let outcome = run("* one\n0: LDC 2,7(0)\n", &["--trace", "--stats"]);
    let lines: Vec<&str> = outcome.stderr.lines().collect();
    assert_eq!(lines[0], "    2  LDC 2,7(0)               r0=0 r1=0 r2=7 r3=0 r4=0 r5=0 r6=0 pc=1");
    assert_eq!(lines[2], "steps: 2");
}

#[test]
fn code_that_a_compiler_left_beside_its_source_is_no_case() {
    let suite = Suite::new(&[("a.cm", DOUBLE), ("a.tm", "junk"), ("b.tm", "0: HALT 0,0,0")]);
    assert_eq!(suite.results(&[]), ["a.cm: passed", "b.tm: passed"]);
}
