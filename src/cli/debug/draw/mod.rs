//! Turns the state of the machine into text that fits the terminal.

mod code;
mod stack;
mod values;

use anstyle::AnsiColor;

use crate::compiler::diagnostic::Diagnostic;
use crate::compiler::source::Source;
use crate::compiler::text::shorten;
pub(super) use code::{Viewer, around, instruction};
pub(super) use stack::{heap, operands, stack};
pub(super) use values::{call, in_full, on_one_line, print, variables, within};

const BOLD: anstyle::Style = anstyle::Style::new().bold();
const FAINT: anstyle::Style = anstyle::Style::new().dimmed();
const CHANGED: anstyle::Style = AnsiColor::Green.on_default();
const WARNING: anstyle::Style = AnsiColor::Yellow.on_default().bold();
const ERROR: anstyle::Style = AnsiColor::Red.on_default().bold();

/// What the terminal can show.
#[derive(Clone, Copy)]
pub(super) struct Style {
    pub width: usize,
    pub colour: bool,
}

impl Style {
    fn painted(self, style: anstyle::Style, text: &str) -> String {
        if self.colour { format!("{style}{text}{style:#}") } else { text.to_owned() }
    }

    /// For where the program stands.
    pub fn bold(self, text: &str) -> String {
        self.painted(BOLD, text)
    }

    /// For labels, file names and the like, which only say where things are.
    pub fn faint(self, text: &str) -> String {
        self.painted(FAINT, text)
    }

    pub fn changed(self, text: &str) -> String {
        self.painted(CHANGED, text)
    }

    pub fn error(self, message: &str) -> String {
        format!("{}: {message}\n", self.painted(ERROR, "error"))
    }

    pub fn warning(self, warning: &Diagnostic, source: &Source) -> String {
        let title = self.painted(WARNING, &format!("warning[{}]", warning.code));
        format!("{title}: line {}: {}\n", source.line(warning.span), warning.message)
    }

    /// An error of the program, not of a command.
    pub fn fault(self, code: &str, message: &str, help: Option<&str>) -> String {
        let help = help.map_or(String::new(), |help| format!("  help: {help}\n"));
        format!("{}: {message}\n{help}", self.painted(ERROR, &format!("error[{code}]")))
    }
}

/// `text` in at most `width` characters.
fn fit(text: &str, width: usize) -> String {
    match text.chars().nth(width) {
        Some(_) => shorten(text, width.saturating_sub(3)),
        None => text.to_owned(),
    }
}
