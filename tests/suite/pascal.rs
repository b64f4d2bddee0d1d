//! What mili-Pascal does beyond the cases in `tests/pascal`: its warnings, its exit codes and its
//! ordinary views.

use crate::commands::{Outcome, cmc};

fn pascal(arguments: &[&str], program: &str) -> Outcome {
    cmc(&[arguments, &["--lang", "pascal", "-"]].concat(), program)
}

#[test]
fn a_result_and_a_missing_body_draw_no_warning() {
    let program = "program p(output);
        function promised(n: integer): real; forward;
        function silent: integer; begin end;
        function endless: integer; begin while true do writeln(1 / 0) end;
        function early: integer; var n: integer; begin early := n end;
        begin end.";
    let outcome = pascal(&["check"], program);
    assert_eq!((outcome.code, &*outcome.stderr), (Some(0), ""));
}

#[test]
fn the_shared_warnings_apply() {
    let program = "program p(output); var spare: real; begin writeln(1 mod 0) end.";
    let stderr = pascal(&["check"], program).stderr;
    assert!(stderr.contains("W0204") && stderr.contains("`spare` is never used"), "{stderr}");
}

#[test]
fn a_lexical_error_fails_every_course_command_but_holds_back_no_listing() {
    let message = "Line 1, col 1: illegal character ('?')\n";
    let program = "program p(output); begin end.";
    for command in ["tokens", "tree", "symbols", "report", "check", "run"] {
        let run = |program: &str| pascal(&[command, "--format", "course"], program);
        let (clean, spoilt) = (run(program), run(&format!("?{program}")));
        assert_eq!((clean.code, spoilt.code), (Some(0), Some(1)), "{command}");
        assert_eq!(spoilt.stdout, format!("{message}{}", clean.stdout), "{command}");
        assert_eq!(spoilt.stderr, "", "{command}");
    }
}

#[test]
fn the_symbols_of_a_forward_function_are_listed_once() {
    insta::assert_snapshot!(cmc(&["symbols", "programs/hofstadter.mpa"], "").stdout);
}

#[test]
fn deep_nesting_works_up_to_the_limit_and_is_refused_past_it() {
    let shapes = [
        ("writeln(", "(", "true", ")", ")"),
        ("writeln(", "same(", "true", ")", ")"),
        ("writeln(", "not (", "true", ")", ")"),
        ("", "begin ", "writeln(true)", " end", ""),
        ("", "if true then ", "writeln(true)", "", ""),
        ("", "repeat ", "writeln(true)", " until true", ""),
    ];
    for (before, open, inside, close, after) in shapes {
        let run = |depth: usize| {
            let (open, close) = (open.repeat(depth), close.repeat(depth));
            let program = format!(
                "program p(output); function same(b: boolean): boolean; begin same := b end;
                begin {before}{open}{inside}{close}{after} end."
            );
            pascal(&["run"], &program)
        };
        assert_eq!(run(900).stdout, "TRUE\n", "{open}");
        assert!(run(1100).stderr.starts_with("error[E0108]"), "{open}");
    }
}

#[test]
fn long_chains_work() {
    let (tests, terms) = ("if false then else ".repeat(9000), "+1".repeat(9000));
    let program = format!("program p(output); begin {tests} writeln; writeln(0{terms}) end.");
    assert_eq!(pascal(&["run"], &program).stdout, "\n9000\n");
}
