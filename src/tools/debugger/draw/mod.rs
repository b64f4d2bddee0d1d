//! Turns the state of the machine into text that fits the terminal.

mod code;
mod stack;
mod values;

pub(super) use code::{Viewer, around};
pub(super) use stack::{heap, operands, stack};
pub(super) use values::{assignment, call, print, variables};

#[derive(Clone, Copy)]
pub(super) struct Style {
    pub width: usize,
    pub colour: bool,
}

impl Style {
    fn painted(self, code: &str, text: &str) -> String {
        if self.colour { format!("\x1b[{code}m{text}\x1b[0m") } else { text.to_owned() }
    }

    /// For where the program stands.
    pub fn bold(self, text: &str) -> String {
        self.painted("1", text)
    }

    /// For what only gives the bearings.
    pub fn faint(self, text: &str) -> String {
        self.painted("2", text)
    }

    /// For what has changed.
    pub fn fresh(self, text: &str) -> String {
        self.painted("32", text)
    }

    pub fn error(self, message: &str) -> String {
        format!("{}: {message}\n", self.painted("1;31", "error"))
    }

    /// An error of the program, not of a command.
    pub fn fault(self, code: &str, message: &str, help: Option<&str>) -> String {
        let help = help.map_or(String::new(), |help| format!("  help: {help}\n"));
        format!("{}: {message}\n{help}", self.painted("1;31", &format!("error[{code}]")))
    }
}

/// `text` in at most `width` characters.
fn fit(text: &str, width: usize) -> String {
    match text.chars().nth(width) {
        Some(_) => crate::compiler::text::shorten(text, width.saturating_sub(3)),
        None => text.to_owned(),
    }
}
