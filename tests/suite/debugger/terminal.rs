//! The prompts as a person meets them, through a pseudo-terminal.

use std::path::Path;
use std::process::Command;

use rexpect::process::wait::WaitStatus;
use rexpect::session::{PtySession, spawn_command};

use crate::commands::{CMC, CMVM, root};

struct Person(PtySession);

impl Person {
    fn starts(program: &str, arguments: &[&str], terminal: &str, state: &Path) -> Person {
        let mut command = Command::new(program);
        command.args(arguments).current_dir(root()).env_remove("CMVM_DIALECT");
        command.env("TERM", terminal).env("NO_COLOR", "1").env("XDG_STATE_HOME", state);
        Person(spawn_command(command, Some(120_000)).unwrap())
    }

    /// Waits for each of these in turn.
    #[track_caller]
    fn sees(&mut self, texts: &[&str]) -> &mut Self {
        for text in texts {
            self.0.exp_string(text).unwrap();
        }
        self
    }

    fn types(&mut self, keys: &str) -> &mut Self {
        self.0.send(keys).unwrap();
        self.0.flush().unwrap();
        self
    }

    fn leaves(&mut self) {
        self.types(CTRL_D).0.exp_eof().unwrap();
        assert!(matches!(self.0.process.wait().unwrap(), WaitStatus::Exited(_, 0)));
    }
}

const CTRL_C: &str = "\x03";
const CTRL_D: &str = "\x04";
const UP: &str = "\x1b[A";
const PROMPT: &str = "(cmc) ";
const ASK: [&str; 2] = ["debug", "tests/debugger/ask.cm"];

#[test]
fn completion_input_interruption_and_history() {
    let state = tempfile::tempdir().unwrap();
    let mut person = Person::starts(CMC, &ASK, "xterm", state.path());
    person.sees(&["ask.cm:7", PROMPT]);

    // `co` and `ans` would be errors had Tab done nothing.
    person.types("pri\tco\t + ans\t\r").sees(&["counter + answer = 0", PROMPT]);
    person.types("break ma\t\r").sees(&["Breakpoint 1 at tests/debugger/ask.cm:7", PROMPT]);
    person.types("break endw\t\r").sees(&["Breakpoint 2 at tests/debugger/ask.cm:11", PROMPT]);

    person.types("next\r").sees(&["program input> "]);
    person.types(CTRL_C).sees(&["Interrupted.", "ask.cm:7", PROMPT]);
    person.types("\r").sees(&["program input> "]);
    person.types("21\r").sees(&["answer = 21 (was 0)", PROMPT]);
    person.types("back\r").sees(&["answer = 0 (was 21)", PROMPT]);

    // The input is not asked for again, and the program then runs until it is interrupted.
    person.types("continue\r").sees(&["42\r\n"]);
    person.types(CTRL_C).sees(&["Interrupted.", "in main()", PROMPT]);
    person.types("half a command").types(CTRL_C).sees(&["\n", PROMPT]);
    person.types("print answer * 100\r").sees(&["answer * 100 = 2100", PROMPT]);
    person.types("restart\r").sees(&["ask.cm:7", PROMPT]);
    person.types("next\r").sees(&["program input> "]);
    person.types(CTRL_D).sees(&["the end of input", "`restart` asks for the input again", PROMPT]);
    person.types("print 6 * 7\r").sees(&["= 42", PROMPT]).leaves();

    let mut person = Person::starts(CMC, &ASK, "xterm", state.path());
    person.sees(&[PROMPT]).types(UP).types("\r").sees(&["6 * 7 = 42", PROMPT]).leaves();
}

#[test]
fn a_typo_in_the_input_is_typed_again() {
    let state = tempfile::tempdir().unwrap();
    let mut person = Person::starts(CMC, &ASK, "dumb", state.path());
    person.sees(&[PROMPT]).types("next\n").sees(&["program input> "]);
    person.types("2l\n").sees(&["expected a 32-bit integer", "type that line anew", PROMPT]);
    person.types("next\n").sees(&["program input> "]);
    person.types("l2\n").sees(&["expected a 32-bit integer", PROMPT]);
    person.types("back\n").sees(&[PROMPT]).types("next 2\n").sees(&["program input> "]);
    person.types("12\n").sees(&["24\r\n", "answer = 12 (was 0)", PROMPT]);

    // A number that is only the wrong one has to be taken back.
    person.types("retype\n").sees(&["answer = 0 (was 12)", "ask.cm:7", PROMPT]);
    person.types("next 2\n").sees(&["program input> "]);
    person.types("13\n").sees(&["26\r\n", "answer = 13 (was 0)", PROMPT]).leaves();
}

#[test]
fn an_endless_typed_loop_is_interrupted_and_undone() {
    // History cannot be kept below a file, and that is no error.
    let state = tempfile::NamedTempFile::new().unwrap();
    let mut person =
        Person::starts(CMVM, &["--max-steps", "99999999999999"], "xterm", state.path());
    person.sees(&["vm> "]).types("pushi 123 pushi 456 mu\t\r").sees(&["| 56088 |", "vm> "]);
    person.types("writei writeln again: jump again\r").sees(&["56088\r\n"]);
    person.types(CTRL_C).sees(&["Interrupted.", "The line is undone.", "vm> "]);
    person.types("print sp[-1]\r").sees(&["sp[-1] = 56088", "vm> "]).leaves();
}

#[test]
fn a_terminal_with_no_editing_has_the_same_prompts() {
    let state = tempfile::tempdir().unwrap();
    let mut person = Person::starts(CMC, &ASK, "dumb", state.path());
    person.sees(&[PROMPT]).types("next\n").sees(&["program input> "]);
    person.types("5\n").sees(&["answer = 5 (was 0)", PROMPT]).leaves();
}
