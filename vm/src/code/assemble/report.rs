//! Collects the assembler's errors and warnings, and gives each its code, line and column.

use std::ops::Range;

use crate::code::error::AssemblyError;

/// The most errors, and the most warnings, that one run reports.
const MOST: usize = 1000;

/// The kinds of error and warning.
#[derive(Clone, Copy)]
pub(super) enum Problem {
    UnknownInstruction,
    OtherDialect,
    MissingOperand,
    WrongOperand,
    ExtraOperand,
    OpenString,
    BadEscape,
    StrayCharacter,
    BadLabel,
    UndefinedLabel,
    TooMuch,
    NotEwvm,
    DuplicateLabel,
    DanglingLabel,
    WideOperand,
    UnknownDialect,
    CutString,
    LoweredString,
}

impl Problem {
    pub(super) fn code(self) -> &'static str {
        match self {
            Problem::UnknownInstruction => "E0401",
            Problem::OtherDialect => "E0402",
            Problem::MissingOperand => "E0403",
            Problem::WrongOperand => "E0404",
            Problem::ExtraOperand => "E0405",
            Problem::OpenString => "E0406",
            Problem::BadEscape => "E0407",
            Problem::StrayCharacter => "E0408",
            Problem::BadLabel => "E0409",
            Problem::UndefinedLabel => "E0410",
            Problem::TooMuch => "E0411",
            Problem::NotEwvm => "E0412",
            Problem::DuplicateLabel => "W0401",
            Problem::DanglingLabel => "W0402",
            Problem::WideOperand => "W0403",
            Problem::UnknownDialect => "W0404",
            Problem::CutString => "W0405",
            Problem::LoweredString => "W0406",
        }
    }
}

/// The errors and warnings so far. Their lines and columns are worked out at the end.
#[derive(Default)]
pub(super) struct Report {
    errors: Vec<AssemblyError>,
    warnings: Vec<AssemblyError>,
}

impl Report {
    pub(super) fn add(
        &mut self,
        problem: Problem,
        span: Range<usize>,
        message: impl Into<String>,
    ) -> &mut AssemblyError {
        let code = problem.code();
        let is_warning = code.starts_with('W');
        let list = if is_warning { &mut self.warnings } else { &mut self.errors };
        // One more than the most is kept, to tell that there are too many.
        list.truncate(MOST);
        list.push_mut(AssemblyError {
            code,
            message: message.into(),
            span,
            line: 0,
            column: 0,
            related: None,
            help: None,
        })
    }

    /// The error whose span starts at `start`.
    pub(super) fn error_at(&mut self, start: usize) -> Option<&mut AssemblyError> {
        self.errors.iter_mut().find(|error| error.span.start == start)
    }

    pub(super) fn errors_mut(&mut self) -> &mut [AssemblyError] {
        &mut self.errors
    }

    /// Whether it is time to stop looking for errors.
    pub(super) fn is_full(&self) -> bool {
        self.errors.len() > MOST
    }

    /// The warnings, or the errors if there are any, in the order of the text.
    pub(super) fn finish(mut self, text: &str) -> Result<Vec<AssemblyError>, Vec<AssemblyError>> {
        if self.errors.is_empty() {
            self.warnings.truncate(MOST);
            return Ok(located(self.warnings, text));
        }
        self.errors.sort_by_key(|error| error.span.start);
        if let Some(span) = self.errors.get(MOST).map(|error| error.span.clone()) {
            let message = format!("too many errors: only the first {MOST} are shown");
            self.add(Problem::TooMuch, span, message);
        }
        Err(located(self.errors, text))
    }
}

/// Sorts the errors and gives each its line and column, in one sweep over the text.
fn located(mut errors: Vec<AssemblyError>, text: &str) -> Vec<AssemblyError> {
    errors.sort_by_key(|error| error.span.start);
    let (mut at, mut line, mut column) = (0, 1, 1);
    for error in &mut errors {
        for (offset, character) in text[at..error.span.start].char_indices() {
            match character {
                '\n' => (line, column) = (line + 1, 1),
                '\u{feff}' if at + offset == 0 => {}
                _ => column += 1,
            }
        }
        (at, error.line, error.column) = (error.span.start, line, column);
    }
    errors
}

/// Some of the user's text for a message: in backquotes, short, and with nothing invisible.
pub(super) fn quote(text: &str) -> String {
    const LONGEST: usize = 40;
    let mut quoted = String::from("`");
    for (count, character) in text.chars().take(LONGEST + 1).enumerate() {
        match character {
            _ if count == LONGEST => quoted.push_str("..."),
            '"' | '\'' | '\\' => quoted.push(character),
            _ => quoted.extend(character.escape_debug()),
        }
    }
    quoted + "`"
}
