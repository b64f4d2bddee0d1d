//! Running a program from the command line, and `--strict`.

mod manual;

use std::fs;

use crate::commands::{cmc, cmvm};

#[test]
fn input_can_come_from_a_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("numbers");
    fs::write(&path, "21\n").unwrap();
    let path = path.to_str().unwrap();
    assert_eq!(cmvm(&["-", "--input", path], "read atoi dup 1 add writei").stdout, "42");
    let program = "void main(void) { output(input() + 1); }";
    assert_eq!(cmc(&["run", "-", "--input", path], program).stdout, "22\n");

    for unreadable in ["no-such-file", "programs"] {
        let outcome = cmvm(&["-", "--input", unreadable], "pushi 1 writei");
        assert_eq!((outcome.code, outcome.stdout.as_str()), (Some(2), ""));
        assert!(outcome.stderr.starts_with(&format!("error: cannot read {unreadable}")));
    }
}

#[test]
fn arguments_that_nothing_takes_get_a_warning_that_points_to_input() {
    let outcome = cmc(&["run", "-", "5"], "void main(void) { output(1); }");
    assert_eq!((outcome.code, outcome.stdout.as_str()), (Some(0), "1\n"));
    assert!(outcome.stderr.starts_with("warning: ") && outcome.stderr.contains("--input"));
    let json = cmc(&["run", "-", "5", "--format", "json"], "void main(void) { }").stderr;
    assert_eq!(serde_json::from_str::<serde_json::Value>(&json).unwrap()["severity"], "warning");

    assert_eq!(cmvm(&["-", "5", "--dialect", "cmc"], "argc writei").stderr, "");
    let pascal = cmc(&["run", "-", "5", "--lang", "pascal"], "program p(output); begin end.");
    assert_eq!((pascal.code, pascal.stderr.as_str()), (Some(0), ""));
}

#[cfg(unix)]
#[test]
fn a_terminal_shows_a_prompt_unless_the_program_has_its_own() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("p.vm");
    fs::write(&path, r#"read pushs "name? " writes read concat writes writeln read"#).unwrap();
    let mut command = std::process::Command::new(crate::commands::CMVM);
    command.arg(&path).env("NO_COLOR", "1").env_remove("CMVM_DIALECT");
    let mut terminal = rexpect::session::spawn_command(command, Some(120_000)).unwrap();
    assert_eq!(terminal.exp_string("program input> ").unwrap(), "");
    terminal.send_line("a").unwrap();
    terminal.exp_string("name? ").unwrap();
    terminal.send_line("b").unwrap();
    assert_eq!(terminal.exp_string("program input> ").unwrap(), "ba\r\n");
    terminal.send_control('d').unwrap();
    assert!(terminal.exp_eof().unwrap().starts_with("\r\nerror[R0006]"));
}

#[test]
fn strict_holds_whatever_else_is_chosen() {
    let program = "// dialect: cmc\npushi 65536 dup 1 mul writei top: jump top";
    for flags in [&[][..], &["--dialect", "vms"], &["--engine", "native"], &["--stats"]] {
        let outcome = cmvm(&[&["-", "--strict"], flags].concat(), program);
        assert_eq!((outcome.code, outcome.stdout.as_str()), (Some(4), "4294967296"));
        assert!(outcome.stderr.contains("between two reads"), "{}", outcome.stderr);
    }
    let outcome = cmvm(&["-", "--strict", "--max-steps", "20000"], program);
    assert!(outcome.stderr.contains("the step limit of 20000"), "{}", outcome.stderr);
}

#[test]
fn strict_reaches_the_grader_and_the_debugger() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("p.vm"), "alloc 1 free pushi 1 writei").unwrap();
    fs::write(folder.path().join("p.out"), "1").unwrap();
    let (cases, program) = (folder.path().to_str().unwrap(), folder.path().join("p.vm"));
    assert_eq!(cmc(&["test", cases], "").code, Some(0));
    for outcome in [
        cmc(&["test", cases, "--strict"], ""),
        cmvm(&["--debug", "--strict", program.to_str().unwrap()], "continue\n"),
        cmvm(&["--strict"], "alloc 1\nfree\n"),
    ] {
        assert!(outcome.stdout.contains("EWVM's rule: `free`"), "{outcome:?}");
    }
}

#[test]
fn what_cmvm_says_of_ewvms_rules() {
    let long = "x".repeat(60);
    let programs = [
        "start # go\njump end_if\nend_if : pushf 1.5e3 check 0 9 ftan".to_owned(),
        "pushi 1 pushi 2 addc".to_owned(),
        format!("pushs \"{long}{long}\"\npushs \"{long}\" dup 1\nconcat"),
        "pushs \"A\nB\" writes".to_owned(),
        "start\npushl 1".to_owned(),
        "pushgp pushi 0 pushfp\nstoren".to_owned(),
        "top: pusha f call jump top\nf: pushn 2\nreturn".to_owned(),
    ];
    let messages = programs.map(|program| cmvm(&["-", "--strict"], program).stderr);
    insta::assert_snapshot!(messages.join("\n"));
}

#[test]
fn a_source_program_is_as_strict_as_its_assembly() {
    let sum = "void main(void) { output(2147483647 + 1); }";
    assert_eq!(cmc(&["run", "-", "--strict"], sum).stdout, "2147483648\n");

    let outcome = cmc(&["run", "-", "--strict", "--sanitize"], format!("\n\n{sum}"));
    assert_eq!(outcome.code, Some(1));
    assert!(outcome.stderr.contains("<stdin>:3:") && outcome.stderr.contains("without `--strict`"));
}

#[test]
fn code_for_another_machine_gets_one_error_that_says_so() {
    for (text, machine) in [
        ("* TINY\n0: LD 6,0(0)\n1: ST 0,0(0)\n2: HALT 0,0,0", "Tiny Machine"),
        (".text\nmain:\nli $v0, 10\nsyscall", "MIPS"),
    ] {
        let errors = cmvm(&["-"], text).stderr;
        assert!(errors.matches("error[").count() == 1 && errors.contains(machine), "{errors}");
    }
}

/// How much room is left after the stack's last growth depends on the limit, so several are tried.
#[cfg(target_os = "linux")]
#[test]
fn running_out_of_address_space_is_a_limit_on_every_engine() {
    use crate::commands::{CMVM, command, outcome};

    let run = |kibibytes: u32, engine: &str, program: &str| {
        let script = format!(r#"ulimit -v {kibibytes}; exec "$0" - --engine {engine}"#);
        outcome(command("sh").args(["-c", &script, CMVM]).write_stdin(program))
    };
    let least = (5..100).map(|n| n * 20_000).find(|limit| run(*limit, "auto", "").code == Some(0));
    for extra in (10_000..100_000).step_by(17_000) {
        for engine in ["auto", "interpreter"] {
            let outcome = run(least.unwrap() + extra, engine, "f: pushn 9 pusha f call");
            assert_eq!(outcome.code, Some(4), "{extra} KiB more, {engine}: {}", outcome.stderr);
        }
    }
}
