//! Toolchain files: their keys, their mistakes, their limits, and blessing from one.

use crate::grading::Suite;

const WITH: [&str; 2] = ["--toolchain", "t.toml"];

/// One case, which is a shell script, and whose right output is 1.
fn suite(toolchain: &str, case: &str) -> Suite {
    Suite::new(&[("t.toml", toolchain), ("a.x", case), ("a.out", "1\n")])
}

fn text(suite: &Suite, options: &[&str]) -> String {
    suite.test(&[&["a.x"], &WITH[..], options].concat()).stdout
}

#[test]
fn a_mistake_gets_its_line_and_the_nearest_key() {
    let files = [
        "compile = 'cat'\n\nouput = 'p.s'",
        "run = 'tm'",
        "compile = 'cc {sorce}'",
        "compile = 'cc < {source}'",
        "compile = 'cat'\ncompare = 'number'",
        "compile = 'cat'\nignore = ['(']",
        "compile = 'cat'\nrejects = { prints = 'x*' }",
        "compile = 'cat'\nsource = '/tmp/p.cm'",
        "compile = 'cat'\nignore = \"\\d\"",
        "compile\u{a0}= 'cat'",
        "compile = “cat”",
    ];
    let message = |file| {
        let outcome = suite(file, "").test(&[".", WITH[0], WITH[1]]);
        assert_eq!(outcome.code, Some(2));
        outcome.stderr
    };
    insta::assert_snapshot!(files.map(message).concat());
}

#[test]
fn a_failure_shows_its_commands_and_can_keep_its_files() {
    let toolchain = "compile = 'sh {source}'\noutput = 'p.vm'";
    let suite = suite(toolchain, "echo compiling; echo 'pushi 2 writei writeln' > p.vm");
    let shown = text(&suite, &["--timeout", "50"]);
    let commands = "    compile: sh a.x\n      | compiling\n    \
                    again: cmc test a.x --toolchain t.toml --timeout 50\n";
    assert!(shown.contains(commands), "{shown}");
    assert_eq!(suite.read("p.vm"), None);
    text(&suite, &["--keep", "kept"]);
    assert_eq!(suite.read("kept/a/work/p.vm").unwrap(), "pushi 2 writei writeln\n");
}

#[test]
fn it_builds_once_and_runs_steps() {
    let toolchain = r#"
        build = ["sh", "-c", "echo built >> log"]
        compile = "cat"
        copy = ["log"]
        run = [["cp", "{output}", "linked"], ["sh", "linked"]]"#;
    let suite = suite(toolchain, "grep -c built log; exit 9");
    suite.write("b.x", "echo oops >&2; exit 1");
    suite.write("b.out", "");
    suite.write("c.x", "kill -SEGV $$");
    suite.write("c.err", "run");
    assert_eq!(suite.results(&WITH), ["a.x: passed", "b.x: it met a fault", "c.x: passed"]);
}

#[test]
fn a_crash_is_no_refusal_of_any_kind() {
    for crash in ["kill -SEGV $$", "sh -c 'kill -SEGV $$'; exit $?"] {
        let toolchain = "compile = 'sh {source}'\nrejects = ['exit', 'no-output']";
        let suite = Suite::new(&[("t.toml", toolchain), ("a.x", crash), ("a.err", "rejected")]);
        assert!(suite.results(&WITH)[0].starts_with("a.x: the compiler crashed"));
    }
}

#[test]
fn a_command_may_fill_neither_the_disk_nor_the_memory() {
    let toolchain = "compile = 'sh {source}'";
    let shown = text(&suite(toolchain, "head -c 70000000 /dev/zero > big; sleep 99"), &[]);
    assert!(shown.contains("the output limit of 16 MiB was reached"), "{shown}");
    let hog = suite(toolchain, "dd if=/dev/zero bs=300000000 count=1 | sleep 99");
    let shown = text(&hog, &["--max-memory", "256M", "--timeout", "60"]);
    assert!(shown.contains("the memory limit of 256 MiB was reached"), "{shown}");
}

#[test]
fn names_are_changed_token_by_token() {
    let toolchain = "compile = 'cat'\nrun = 'cat {output}'\nrename = { output = 'println' }";
    let suite = Suite::new(&[
        ("t.toml", toolchain),
        ("a.cm", "output(outputs); /* output */ println"),
        ("a.out", "println(outputs); /* output */ output"),
    ]);
    assert_eq!(suite.results(&WITH), ["a.cm: passed"]);
}

#[test]
fn a_reference_blesses_another_language_unless_it_accepts_nothing() {
    let suite = Suite::new(&[
        ("t.toml", "compile = 'false'"),
        ("a.pas", "exit 1"),
        ("b.pas", "echo pushi 5 writei"),
    ]);
    assert_eq!(suite.test(&[".", "--bless", WITH[0], WITH[1]]).code, Some(1));
    assert_eq!(suite.read("a.err"), None);
    suite.write("t.toml", "compile = 'sh {source}'");
    assert_eq!(suite.results(&["--bless", WITH[0], WITH[1]]), ["a.pas: blessed", "b.pas: blessed"]);
    assert_eq!(suite.read("a.err").unwrap() + &suite.read("b.out").unwrap(), "rejected\n5");
    assert_eq!(suite.results(&WITH), ["a.pas: passed", "b.pas: passed"]);
}

#[test]
fn a_compiler_that_accepts_nothing_is_pointed_out() {
    let suite = Suite::new(&[("a.cm", "x"), ("a.err", "syntax")]);
    let outcome = suite.test(&[".", "--compiler", "sh nosuch.sh {}"]);
    assert!(outcome.stderr.starts_with("warning: the compiler accepted nothing"), "{outcome:?}");
}
