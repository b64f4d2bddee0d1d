//! The debugger and the prompt for instructions, driven by scripts and through a terminal.

mod habits;
mod scripts;
#[cfg(unix)]
mod terminal;
mod travel;

use crate::commands::{cmc, cmvm, root};

/// What a command line prints for these commands, which are separated by `;`.
fn transcript(command_line: &str, commands: &str) -> String {
    let words: Vec<&str> = command_line.split_whitespace().collect();
    let script: String = commands.split(';').map(|line| format!("{}\n", line.trim())).collect();
    let outcome = if words[0] == "cmvm" { cmvm } else { cmc }(&words[1..], script);
    // ask.cm has an endless loop on purpose, and is warned of it.
    let is_warned = command_line.contains("ask.cm") && outcome.stderr.starts_with("warning[W0211]");
    assert!(outcome.code == Some(0) && (outcome.stderr.is_empty() || is_warned), "{outcome:?}");
    outcome.stdout
}

/// The same for a program in tests/debugger, which may be followed by options.
fn debug(program: &str, commands: &str) -> String {
    let name = program.split('.').next().unwrap();
    let input = format!("tests/debugger/{name}.in");
    let input =
        if root().join(&input).exists() { format!("--input {input}") } else { String::new() };
    transcript(&format!("cmc debug tests/debugger/{program} {input}"), commands)
}

/// A transcript is a `text` block that starts with a `$` line. Its commands are those after a prompt.
#[test]
fn the_transcripts_in_the_manual_are_real() {
    let text = crate::commands::read("docs/debugger.md").unwrap();
    let mut checked = 0;
    for block in text.split("```text\n$ ").skip(1) {
        let (command_line, shown) = block.split("```").next().unwrap().split_once('\n').unwrap();
        let typed = |line| {
            ["(cmc)", "(cmvm)", "vm>", "... "].iter().find_map(|it| str::strip_prefix(line, it))
        };
        let commands: Vec<&str> = shown.lines().filter_map(typed).collect();
        if !commands.is_empty() {
            assert_eq!(transcript(command_line, &commands.join(";")), shown);
            checked += 1;
        }
    }
    assert!(checked >= 3, "only {checked} transcripts were found");
}

#[test]
fn wrong_usage_is_explained() {
    let program = "tests/debugger/ask.cm";
    for (outcome, reason) in [
        (cmc(&["debug", "-"], ""), "the program must be a file"),
        (cmc(&["debug", program, "--input", "-"], ""), "`--input` must be a file"),
        (cmc(&["debug", program, "--input", "missing.in"], ""), "cannot read missing.in"),
        (cmvm(&["--debug"], ""), "<FILE>"),
        (cmvm(&["--trace"], ""), "<FILE>"),
        (cmc(&["debug", program, "-O"], ""), "leave out `-O`"),
    ] {
        assert_eq!((outcome.code, &*outcome.stdout), (Some(2), ""));
        assert!(outcome.stderr.contains(reason), "{}", outcome.stderr);
    }
    assert_eq!(cmc(&["debug", "tests/debugger/square.vm", "--lang", "cminus"], "").code, Some(1));
}
