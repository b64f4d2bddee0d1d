//! The commands' contract: exit codes, streams and JSON fields.

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Command, Stdio};

use serde_json::{Value, json};

use crate::commands::{CMC, CMVM, cmc, cmvm, command, outcome};

const ENDLESS: &str = "void main(void) { while (1) output(1); }";

#[test]
fn exit_codes() {
    let examples: [(&[&str], &str, i32); 9] = [
        (&["run", "-"], "void main(void) { }", 0),
        (&["run", "-", "--extended"], "int main() { return 9; }", 0),
        (&["run", "-"], "void main(void) { x; }", 1),
        (&["run", "-"], "\0\0\0\0\0\0\0\0", 1),
        (&["run", "missing.cm"], "", 2),
        (&["run", "-", "--max-memory", "lots"], "", 2),
        (&["tokens", "-", "--format", "dot"], "", 2),
        (&["run", "-"], "void main(void) { input(); }", 3),
        (&["run", "-", "--max-steps", "100"], ENDLESS, 4),
    ];
    for (arguments, program, code) in examples {
        assert_eq!(cmc(arguments, program).code, Some(code), "{arguments:?} {program}");
    }
}

#[test]
fn each_limit_names_its_flag_on_each_engine() {
    let recursion = "void main(void) { main(); }";
    let spin = "void main(void) { while (1) ; }";
    let limits = [
        ("--max-steps", "5000", spin),
        ("--timeout", "0.1", spin),
        ("--max-output", "1K", ENDLESS),
        ("--max-memory", "1M", recursion),
    ];
    for engine in ["interpreter", "native"] {
        for (flag, value, program) in limits {
            let outcome = cmc(&["run", "--engine", engine, flag, value, "-"], program);
            assert_eq!(outcome.code, Some(4));
            assert!(
                outcome.stderr.contains(flag) && outcome.stderr.lines().count() < 15,
                "{}",
                outcome.stderr
            );
        }
    }
}

#[test]
fn a_fault_keeps_the_output_so_far() {
    let outcome = cmc(&["run", "tests/cminus/faults/division_by_zero.cm"], "");
    assert_eq!((outcome.code, &*outcome.stdout), (Some(3), "2\n"));
}

#[test]
fn json_errors_have_the_promised_fields() {
    let examples = [
        (&["check"][..], "\n é", json!(["error", "lexical", "E0001", "<stdin>", 2, 2])),
        (
            &["check"],
            "void main(void) { int x; }",
            json!(["warning", "semantic", "W0205", "<stdin>", 1, 23]),
        ),
        (
            &["run"],
            "void main(void) { input(); }",
            json!(["error", "run", "R0006", "<stdin>", 1, 19]),
        ),
        (
            &["run", "--lang", "vm", "--max-steps", "1"],
            "nop\n nop",
            json!(["error", "limit", "L0001", "<stdin>", 2, 2]),
        ),
        (&["check"], "\0\0\0\0", json!(["error", "lexical", "E0007", "<stdin>", 1, 1])),
    ];
    for (arguments, program, expected) in examples {
        let stderr = cmc(&[arguments, &["-", "--format", "json"]].concat(), program).stderr;
        let error: Value = serde_json::from_str(&stderr).unwrap();
        let fields =
            ["severity", "phase", "code", "file", "line", "column"].map(|field| &error[field]);
        assert_eq!(json!(fields), expected);
        assert!(error["message"].is_string());
    }
}

#[test]
fn what_is_no_program_gets_one_line() {
    for (path, words) in
        [("missing.cm", "cannot read missing.cm"), ("src", "it is a folder"), (CMVM, "file")]
    {
        let stderr = cmc(&["run", path], "").stderr;
        assert!(stderr.contains(words) && stderr.lines().count() == 1, "{stderr}");
    }
}

#[test]
fn check_goes_through_all_its_files() {
    let outcome =
        cmc(&["check", "missing.cm", "tests/cminus/names/no_main.cm", "programs/gcd.cm"], "");
    assert_eq!(outcome.code, Some(2));
    assert!(outcome.stderr.contains("missing.cm") && outcome.stderr.contains("E0213"));
}

fn spawn(arguments: &[&str]) -> std::process::Child {
    let pipe = Stdio::piped;
    Command::new(CMC).args(arguments).stdin(pipe()).stdout(pipe()).stderr(pipe()).spawn().unwrap()
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let mut child = spawn(&["run", "-"]);
    child.stdin.take().unwrap().write_all(ENDLESS.as_bytes()).unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn output_is_flushed_before_a_read() {
    let mut child = spawn(&["run", "programs/binary_search.cm"]);
    let (mut stdin, stdout) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    stdin.write_all(b"49\n").unwrap();
    assert_eq!(BufReader::new(stdout).lines().next().unwrap().unwrap(), "7");
    drop(stdin);
    child.wait().unwrap();
}

#[test]
fn the_dialect_is_the_flag_then_the_first_line_then_the_environment() {
    let third = |first_line: &str, flag: &[&str]| {
        let program = format!("{first_line}\npushf 1 pushf 4 fdiv writef");
        outcome(command(CMVM).arg("-").args(flag).env("CMVM_DIALECT", "vms").write_stdin(program))
            .stdout
    };
    assert_eq!(third("", &[]), "0.250000");
    assert_eq!(third("// dialect: ewvm", &[]), "0.25");
    assert_eq!(third("// dialect: ewvm", &["--dialect", "vms"]), "0.250000");
}

#[test]
fn extensions_can_be_allowed_by_the_environment() {
    let code = |value| {
        outcome(
            command(CMC)
                .args(["check", "-"])
                .env("CMC_EXTENDED", value)
                .write_stdin("int main() { }"),
        )
        .code
    };
    assert_eq!([code("1"), code("0")], [Some(0), Some(1)]);
}

#[test]
fn statistics_count_the_same_steps_on_each_engine() {
    let steps = |engine| {
        let stderr =
            cmc(&["run", "programs/sum.cm", "--stats", "--format", "json", "--engine", engine], "")
                .stderr;
        serde_json::from_str::<Value>(&stderr).unwrap()["steps"].clone()
    };
    // 4 to call `main` and stop, 5 before the loop, 13 a turn, 4 for the last test and 5 after it.
    assert_eq!([steps("interpreter"), steps("native")], [148, 148]);
}

#[test]
fn what_cmvm_tells_someone_who_is_debugging_a_code_generator() {
    let programs: [(&[&str], &str); 4] = [
        (&["--trace"], "pushi 7\nstart\npushi 2 pushs \"x\"\nwrites"),
        (
            &[],
            "start\npushi 5\npusha down call\nstop\ndown: pushl -1 jz bottom\npushl -1 pushi 1 sub\npusha down call\nbottom: pushi 1 pushs \"two\"\nadd",
        ),
        (&[], "start\npushii 1\njump ned\nend: stop"),
        (&[], "again: nop\nagain: nop"),
    ];
    let messages = programs.map(|(flags, program)| cmvm(&[&["-"], flags].concat(), program).stderr);
    insta::assert_snapshot!(messages.join("\n"));
}

#[test]
fn completions_and_man_pages_come_from_the_commands() {
    assert!(cmc(&["completions", "bash"], "").stdout.contains("--sanitize"));
    assert!(cmc(&["completions", "zsh", "cmvm"], "").stdout.starts_with("#compdef cmvm"));

    let folder = tempfile::tempdir().unwrap();
    assert_eq!(cmc(&["man", folder.path().to_str().unwrap()], "").code, Some(0));
    for (page, words) in
        [("cmc.1", "Examples"), ("cmc-run.1", r"max\-steps"), ("cmvm.1", "dialect")]
    {
        assert!(fs::read_to_string(folder.path().join(page)).unwrap().contains(words), "{page}");
    }
}

#[test]
fn a_binary_file_and_one_that_is_too_large_are_refused() {
    let answers = [vec![0; 100], vec![b' '; 65 << 20]].map(|file| {
        let [text, json] =
            ["text", "json"].map(|format| cmc(&["check", "-", "--format", format], &file));
        assert_eq!([text.code, json.code], [Some(1); 2]);
        text.stderr + &json.stderr
    });
    insta::assert_snapshot!(answers.concat());
}

#[test]
fn a_source_program_in_the_wrong_place_is_pointed_to_cmc_run() {
    for (outcome, code) in [(cmc(&["programs/sum.cm"], ""), 2), (cmvm(&["programs/sum.cm"], ""), 1)]
    {
        assert!(outcome.stderr.contains("`cmc run programs/sum.cm`"), "{}", outcome.stderr);
        assert_eq!((outcome.code, outcome.stderr.matches("error").count()), (Some(code), 1));
    }
}

#[test]
fn a_file_in_another_language_is_told_which_unless_one_was_chosen() {
    let examples = [
        ("program p(output);\nbegin\nend.\n", "--lang pascal"),
        ("start\npushi 1\nwritei\nstop\n", "--lang vm"),
    ];
    for (text, advice) in examples {
        let outcome = cmc(&["check", "-"], text);
        assert!(outcome.code == Some(1) && outcome.stderr.contains(advice), "{}", outcome.stderr);
        assert!(!cmc(&["check", "-", "--lang", "cminus"], text).stderr.contains(advice));
    }
}
