//! The commands that a user of gdb expects.

use insta::assert_snapshot;

use super::{debug, transcript};

/// What the last of the commands prints.
fn last(program: &str, commands: &str) -> String {
    let printed = debug(program, commands);
    let prompt = if program.ends_with(".vm") { "(cmvm) " } else { "(cmc) " };
    printed.rsplit(prompt).next().unwrap().split_once('\n').unwrap().1.to_owned()
}

/// The line at which the commands leave the program.
fn line(program: &str, commands: &str) -> usize {
    let frame = last(program, &format!("{commands}; frame 0"));
    frame.split([':', ' ', '\n']).nth(1).unwrap().parse().unwrap()
}

#[test]
fn managing_breakpoints() {
    let commands = "tbreak 22 if i == 1; break 23; break sum; watch total if total > 99; disable 2-3; info; \
        c; info; enable; condition 2 i == 3; condition 2 nonsense; c; print i; condition 2; \
        clear; clear; clear sum; condition 4 if k == 7; dis 9; c";
    assert_snapshot!(debug("multiples.cm", commands));
}

#[test]
fn displays_formats_and_lists() {
    let commands = "display i; display/x table; display table[i + 1]; until 25; step; display; up; \
        frame 0; frame 2; undisplay 2 3; undisplay 2; p/x -1; p /t n; p/o 8; p/c 97; p/u -1; p/d 0x1f; \
        p/x 2.5; p/z n; p n = 3; p n; list 1,3; list 31,99; list -; list sum,7; list ,2; list 3,1; disas 13";
    assert_snapshot!(debug("multiples.cm", commands));
}

#[test]
fn until_leaves_a_loop_and_stays_in_its_call() {
    assert_eq!(line("multiples.cm", "tbreak 23; c; until"), 25);
    assert_eq!(line("multiples.cm", "until"), 20);
    assert_eq!(line("board.cj", "tbreak 7; c; until"), 8);
    // The calls of `fib` within this one pass line 6 too.
    let returned = last("wander.cm", "tbreak 7; c; until 6; backtrace");
    assert_eq!(returned, "#0  tests/debugger/wander.cm:19 in main()\n");
    assert_eq!(line("square.vm", "until 9"), 9);
}

#[test]
fn calls_are_passed_over_in_both_directions() {
    assert_eq!(last("square.vm", "until 4; ni 4; print sp[-2]"), "sp[-2] = 36\n");
    assert_eq!(line("square.vm", "until 5; reverse-next"), 4);
    assert_eq!(line("multiples.cm", "until 26; reverse-next"), 25);
    assert_eq!(line("multiples.cm", "until 26; break 13; reverse-next"), 13);
    assert_eq!(line("halve.mpa", "c; reverse-next 2"), 17);
    for program in ["square.vm", "wander.cm"] {
        let place = if program == "square.vm" { "14" } else { "fib if n == 0" };
        let before_call =
            last(program, &format!("tbreak {place}; c; reverse-finish; stepi; backi"));
        assert!(before_call.contains("next, call"), "{before_call}");
    }
    // From the second call on a line, the first is passed over too.
    let commands = "tbreak 7; c; step; finish; step; reverse-next; print n";
    assert_eq!(last("wander.cm", commands), last("wander.cm", "tbreak 7; c; print n"));
    assert_eq!(line("wander.cm", "tbreak fib if n == 0; c; frame 1; finish"), 7);
}

#[test]
fn run_starts_again_and_sees_a_breakpoint_on_the_first_line() {
    assert!(last("multiples.cm", "break main; run").starts_with("Breakpoint 1\n"));
    assert!(last("multiples.cm", "break main; run; run").contains("division by zero"));
    assert_eq!(line("multiples.cm", "c; break 26; run"), 26);
    assert!(last("square.vm", "c; run").starts_with("36\n"));
}

#[test]
fn after_the_end_no_function_is_blamed_for_a_name() {
    let gone = "error: `n` is gone: the program has ended, and only its globals are left\n";
    assert_eq!(last("wander.cm", "c; p n"), gone);
    assert!(last("wander.cm", "backi 9; p n").ends_with("`fib` and `main` each have one\n"));
}

#[test]
fn set_var_checks_the_type() {
    for (program, commands, expected) in [
        ("halve.mpa", "set var amount := 2.5", "amount = 2.5 (was 0)"),
        ("halve.mpa", "set done = true", "done = true (was false)"),
        ("halve.mpa", "set var done = 2", "error: expected `true` or `false`, but found 2"),
        ("halve.mpa", "step 2; set var count = 5; p calls", "calls = 5"),
        ("board.cj", "until 16; set var nome[0] = 'C'; p nome", "nome = \"Caju\""),
        (
            "words.lcc",
            "set var name = 1",
            "error: expected a string, such as \"text\", but found 1",
        ),
        ("multiples.cm", "set var i = -2147483648", "i = -2147483648 (was 0)"),
        (
            "multiples.cm",
            "set var i = 2147483648",
            "error: expected a 32-bit integer, but found 2147483648",
        ),
        (
            "multiples.cm",
            "set var table = 1",
            "error: an array cannot be set as a whole; choose an element with `[]`",
        ),
        ("multiples.cm", "set var sp = 1", "error: `sp` is no variable, element or cell"),
        ("multiples.cm", "set var i == 1", "error: expected `=`, but found `==`"),
        (
            "square.vm",
            "set var gp[0] = 1",
            "error: there is no cell stack[0] just now to store that in",
        ),
        ("square.vm", "set var fp[-1] = 1; step; back; p sp", "sp = stack[0]"),
        ("square.vm", "until 4; set var gp[0] = 9; until 6; p gp[0]", "gp[0] = 81"),
    ] {
        assert_eq!(last(program, commands).trim_end(), expected, "{commands}");
    }
}

#[test]
fn set_var_agrees_with_going_back() {
    let set = "until 26; set var total = 80";
    assert_eq!(last("multiples.cm", &format!("{set}; next; back; p total")), "total = 80\n");
    assert_eq!(last("multiples.cm", &format!("{set}; backi; p total")), "total = 0\n");
    assert_eq!(last("multiples.cm", &format!("{set}; rc; c; p total")), "total = 80\n");
    assert_eq!(last("multiples.cm", &format!("{set}; restart; c; p total")), "total = 70\n");
    // A new past has a new future: the later value is dropped, and output is printed anew.
    let anew = last("multiples.cm", &format!("{set}; c; rc; next; set var k = 9; c"));
    assert!(anew.starts_with("90\n5\n"), "{anew}");

    // The checkpoints of the old future must not be used.
    let commands = "next; set var answer = 21; stepi 3000000; backi 2900000; back; set var counter = -500000; \
        stepi 2900000; backi 9; p counter";
    assert_eq!(last("ask.cm", commands), "counter = -177779\n");
}

#[test]
fn short_forms_keep_their_meaning() {
    let named = |word: &str| {
        last("square.vm", &format!("help {word}")).split([',', ' ', ':']).next().unwrap().to_owned()
    };
    let forms = "f finish, u up, w watch, co continue, con continue, d delete, ne next, rev reverse-continue, \
        sta stack, fr frame, unt until, cond condition, disp display, disas asm, tb tbreak, ni nexti";
    for (form, name) in forms.split(", ").filter_map(|pair| pair.split_once(' ')) {
        assert_eq!(named(form), name);
    }
}

#[test]
fn help_fits_a_small_terminal() {
    for topic in ["", "running", "breakpoints", "data"] {
        let help = last("multiples.cm", &format!("help {topic}"));
        assert!((5..=22).contains(&help.lines().count()), "{help}");
        assert!(help.lines().all(|row| row.len() <= 80), "{help}");
    }
}

#[test]
fn input_in_pieces_is_read_whole() {
    let folder = tempfile::tempdir().unwrap();
    let input = folder.path().join("long.in");
    // The number lies across the end of the first piece that is read from the file.
    std::fs::write(&input, format!("\n{}123456", " ".repeat(8188))).unwrap();
    let command_line = format!("cmc debug tests/debugger/ask.cm --input {}", input.display());
    assert!(transcript(&command_line, "next; p answer").ends_with("answer = 123456\n"));
}
