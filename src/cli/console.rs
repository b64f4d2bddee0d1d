//! The three streams of a command, and how errors are written to them.

use std::io::{self, BufRead, ErrorKind, Write};

use anyhow::{Context, Result};
use serde::Serialize;

use crate::compiler::diagnostic::{Diagnostic, Phase, count};
use crate::compiler::lang::{Language, wrong_language};
use crate::compiler::options::Options;
use crate::compiler::source::Source;
use crate::tools::explain;
use crate::tools::view::Format;

/// The exit code. The worst of several is the greatest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Status {
    Success = 0,
    /// The program was rejected, or a test failed.
    Rejected = 1,
    /// Wrong usage, or a file could not be read or written.
    Trouble = 2,
    Fault = 3,
    Limit = 4,
}

impl From<Phase> for Status {
    fn from(phase: Phase) -> Status {
        match phase {
            Phase::Run => Status::Fault,
            Phase::Limit => Status::Limit,
            _ => Status::Rejected,
        }
    }
}

pub(crate) struct Console<'a> {
    pub input: &'a mut dyn BufRead,
    /// Carries only the result.
    pub output: &'a mut dyn Write,
    pub errors: &'a mut dyn Write,
    pub format: Format,
    /// Whether `input` is a terminal.
    pub is_keyboard: bool,
    /// Whether `output` is a terminal.
    pub is_terminal: bool,
    /// Whether to colour what goes to `errors`.
    pub colour: bool,
}

impl<'a> Console<'a> {
    pub fn new(
        input: &'a mut dyn BufRead,
        output: &'a mut dyn Write,
        errors: &'a mut dyn Write,
    ) -> Self {
        Console {
            input,
            output,
            errors,
            format: Format::Text,
            is_keyboard: false,
            is_terminal: false,
            colour: false,
        }
    }

    pub fn print(&mut self, text: &str) -> Result<()> {
        let written = self.output.write_all(text.as_bytes()).and_then(|()| self.output.flush());
        written.context("cannot write to standard output")
    }

    /// Writes to standard error. If that fails, there is nowhere left to say so.
    pub fn say(&mut self, text: &str) {
        _ = self.errors.write_all(text.as_bytes());
    }

    /// Shows the errors of a program that is rejected.
    pub fn reject(
        &mut self,
        errors: &[Diagnostic],
        source: &Source,
        options: Options,
    ) -> Result<Status> {
        let status = errors.first().map_or(Status::Rejected, |first| first.phase.into());
        // A file that was read in the wrong language gets one error, which says so.
        let misread = source_given_as_assembly(errors, source)
            .or_else(|| wrong_language(errors, source, options.language));
        let errors = misread.as_ref().map_or(errors, std::slice::from_ref);
        let is_for_course = self.format == Format::Course && status == Status::Rejected;
        match options.front_end(source).filter(|_| is_for_course) {
            Some(front_end) => self.print(&front_end.course_errors(errors, source))?,
            None => self.show(errors, source),
        }
        Ok(status)
    }

    /// Shows the warnings that point to a likely bug, or all of them. A course's format has none.
    pub fn warn(&mut self, warnings: &[Diagnostic], source: &Source, all: bool) {
        if self.format != Format::Course {
            let shown = warnings.iter().filter(|warning| all || warning.points_to_a_bug());
            self.show(&shown.cloned().collect::<Vec<_>>(), source);
        }
    }

    pub fn show(&mut self, diagnostics: &[Diagnostic], source: &Source) {
        const MOST_AS_TEXT: usize = 25;
        const MOST_AS_JSON: usize = 100;
        if self.format == Format::Json {
            for diagnostic in diagnostics.iter().take(MOST_AS_JSON) {
                self.say(&json_line(&diagnostic.to_json(source)));
            }
            return;
        }
        let shown = diagnostics.iter().take(MOST_AS_TEXT);
        let drawn: Vec<String> =
            shown.map(|one| one.render_with_colour(source, self.colour)).collect();
        self.say(&drawn.join("\n"));
        if let Some(next) = diagnostics.get(MOST_AS_TEXT) {
            let noun = format!("more {}", next.severity.name());
            self.say(&format!("\n... and {}\n", count(diagnostics.len() - MOST_AS_TEXT, &noun)));
        }
        if let Some(first) = diagnostics.first() {
            self.say(&format!("{}\n", explain::pointer(first.code)));
        }
    }

    /// Says in one line why a command could not go on.
    pub fn fail(&mut self, error: &anyhow::Error) -> Status {
        let cause = error.downcast_ref::<io::Error>().map(io::Error::kind);
        if cause == Some(ErrorKind::BrokenPipe) {
            return Status::Success;
        }
        let message = format!("{error:#}");
        let not_text = error.downcast_ref::<super::files::NotText>();
        match (self.format, not_text) {
            (Format::Json, Some(file)) => self
                .show(&[file.reason.into()], &Source::from_text(file.name.clone(), String::new())),
            (Format::Json, None) => self.say(&json_line(&Trouble { severity: "error", message })),
            (_, Some(file)) => {
                let code = Diagnostic::from(file.reason).code;
                self.say(&format!("error: {message} (see `cmc explain {code}`)\n"));
            }
            (_, None) => self.say(&format!("error: {message}\n")),
        }
        if not_text.is_some() { Status::Rejected } else { Status::Trouble }
    }
}

/// The JSON for an error that is about no place in a program.
#[derive(Serialize)]
struct Trouble {
    severity: &'static str,
    message: String,
}

/// A value as one line of JSON.
pub(crate) fn json_line(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("our JSON types have only strings as keys") + "\n"
}

/// The one error worth showing for `cmvm prog.cm`, where the assembler rejects every line.
fn source_given_as_assembly(errors: &[Diagnostic], source: &Source) -> Option<Diagnostic> {
    let first = errors.first().filter(|first| first.phase == Phase::Assemble)?;
    Language::from_path(source.name())?.front_end(false)?;
    let name = source.name();
    Some(
        first
            .clone()
            .help(format!("{name} is a source program, not assembly: use `cmc run {name}`")),
    )
}
