//! What every phase says when something is wrong: a message, its place, the other places that
//! matter, and what to do.

mod code;
mod fix;
mod json;
mod render;
mod wording;

pub(crate) use code::Code;
pub(crate) use fix::{Edit, Fix};
pub(crate) use wording::{count, list, nearest, quote, spelling_distance};

use crate::compiler::source::{DecodeError, Source, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Severity {
    Error,
    Warning,
}

impl Severity {
    pub fn name(self) -> &'static str {
        match self {
            Severity::Error => "error",
            Severity::Warning => "warning",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Phase {
    Lexical,
    Syntax,
    Semantic,
    Assemble,
    Run,
    Limit,
}

impl Phase {
    pub fn name(self) -> &'static str {
        match self {
            Phase::Lexical => "lexical",
            Phase::Syntax => "syntax",
            Phase::Semantic => "semantic",
            Phase::Assemble => "assemble",
            Phase::Run => "run",
            Phase::Limit => "limit",
        }
    }
}

/// An error or a warning about a place in a [`Source`].
#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub(crate) severity: Severity,
    pub(crate) phase: Phase,
    pub(crate) code: &'static str,
    pub(crate) message: String,
    pub(crate) span: Span,
    /// A few words under the place.
    pub(crate) label: Option<String>,
    pub(crate) related: Vec<(Span, String)>,
    pub(crate) notes: Vec<String>,
    pub(crate) help: Option<String>,
    /// The change that mends it, where one is evident.
    pub(crate) fix: Option<Fix>,
    /// What the course's own message says of this error, where that is not the text at `span`.
    pub(crate) course_text: Option<String>,
    /// On a file's first error, the errors as they were before any repair, if they differ.
    pub(crate) unrepaired: Vec<Diagnostic>,
}

impl Diagnostic {
    pub(crate) fn new(code: Code, span: Span, message: impl Into<String>) -> Diagnostic {
        let severity = code.severity();
        Diagnostic { severity, ..Diagnostic::error(code.phase(), code.id(), span, message) }
    }

    /// An error with one of the VM's codes.
    pub(crate) fn error(
        phase: Phase,
        code: &'static str,
        span: Span,
        message: impl Into<String>,
    ) -> Diagnostic {
        Diagnostic {
            severity: Severity::Error,
            phase,
            code,
            message: message.into(),
            span,
            label: None,
            related: Vec::new(),
            notes: Vec::new(),
            help: None,
            fix: None,
            course_text: None,
            unrepaired: Vec::new(),
        }
    }

    pub(crate) fn label(self, label: impl Into<String>) -> Diagnostic {
        Diagnostic { label: Some(label.into()), ..self }
    }

    pub(crate) fn related(mut self, span: Span, label: impl Into<String>) -> Diagnostic {
        self.related.push((span, label.into()));
        self
    }

    pub(crate) fn note(mut self, note: impl Into<String>) -> Diagnostic {
        self.notes.push(note.into());
        self
    }

    pub(crate) fn help(self, help: impl Into<String>) -> Diagnostic {
        Diagnostic { help: Some(help.into()), ..self }
    }

    /// Adds the edits that mend it. Their title is the advice, unless there is some already.
    pub(crate) fn with_fix(mut self, title: impl Into<String>, edits: Vec<Edit>) -> Diagnostic {
        let title = title.into();
        self.help.get_or_insert_with(|| title.clone());
        Diagnostic { fix: Some(Fix { title, edits }), ..self }
    }

    /// Adds the fix that puts `text` in place of `span`.
    pub(crate) fn replacing(self, span: Span, text: &str) -> Diagnostic {
        let title = match text.trim() {
            "" => "remove it".to_owned(),
            shown if span.start == span.end => format!("add {}", quote(shown)),
            shown => format!("write {}", quote(shown)),
        };
        self.with_fix(title, vec![Edit { span, text: text.to_owned() }])
    }

    /// A file's errors as a course's compiler finds them. It repairs nothing, so it stops at the
    /// first syntax error.
    pub(crate) fn as_a_course_has_them(errors: &[Diagnostic]) -> &[Diagnostic] {
        match errors.first() {
            Some(first) if !first.unrepaired.is_empty() => &first.unrepaired,
            _ => errors,
        }
    }

    pub(crate) fn course_text(self, text: impl Into<String>) -> Diagnostic {
        Diagnostic { course_text: Some(text.into()), ..self }
    }

    pub(crate) fn is(&self, code: Code) -> bool {
        self.code == code.id()
    }

    /// Whether a warning is worth showing when the program is run. `cmc check` also shows those
    /// about tidiness, and the one about endless recursion, which a run reports by itself.
    pub(crate) fn points_to_a_bug(&self) -> bool {
        let only_when_checking = [Code::UnusedVariable, Code::Unreachable, Code::EndlessRecursion];
        !only_when_checking.into_iter().any(|code| self.is(code))
    }

    /// The word that a course's message names: a lexeme, a token or an identifier.
    pub(crate) fn subject<'a>(&'a self, source: &'a Source) -> &'a str {
        self.course_text.as_deref().unwrap_or_else(|| source.slice(self.span))
    }

    /// True for an error, false for a warning.
    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// The stable code, such as `E0207`.
    pub fn code(&self) -> &str {
        self.code
    }

    /// What is wrong, in one line.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The line and the column in `source`, both from 1.
    pub fn position(&self, source: &Source) -> (usize, usize) {
        (source.line(self.span), source.column(self.span))
    }

    /// The message as `cmc` prints it, with the lines of `source` that it is about.
    pub fn render(&self, source: &Source) -> String {
        self.render_with_colour(source, false)
    }
}

impl From<DecodeError> for Diagnostic {
    fn from(error: DecodeError) -> Diagnostic {
        let code = match error {
            DecodeError::Binary => Code::BinaryFile,
            DecodeError::TooLarge => Code::FileTooLarge,
        };
        Diagnostic::new(code, Span::default(), error.to_string())
    }
}
