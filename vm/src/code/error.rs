//! An error or a warning about assembly text, as the assembler hands it to its caller.

use std::fmt;
use std::ops::Range;

/// An error in assembly text, or a warning about it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct AssemblyError {
    /// `E04xx` for an error, `W04xx` for a warning.
    pub code: &'static str,
    /// What is wrong, in one line.
    pub message: String,
    /// The bytes of the text that it is about.
    pub span: Range<usize>,
    /// The line on which the span starts, from 1.
    pub line: usize,
    /// The character of that line at which the span starts, from 1.
    pub column: usize,
    /// Another place that matters, with a caption.
    pub related: Option<(Range<usize>, String)>,
    /// What to do about it.
    pub help: Option<String>,
}

impl fmt::Display for AssemblyError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}:{}: {}", self.line, self.column, self.message)
    }
}

impl std::error::Error for AssemblyError {}

impl AssemblyError {
    /// Sets the advice on what to do about it.
    pub(super) fn help(&mut self, help: impl Into<String>) -> &mut Self {
        self.help = Some(help.into());
        self
    }
}
