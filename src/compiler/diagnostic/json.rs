//! A diagnostic as one JSON object. `docs/errors.md` lists the fields.

use serde::Serialize;
use serde_json::Value;

use super::Diagnostic;
use crate::compiler::source::{Source, Span};

#[derive(Serialize)]
struct Message<'a> {
    severity: &'a str,
    phase: &'a str,
    code: &'a str,
    message: &'a str,
    file: &'a str,
    #[serde(flatten)]
    place: Place,
    label: Option<&'a str>,
    related: Vec<Related<'a>>,
    notes: &'a [String],
    help: Option<&'a str>,
    fix: Option<Vec<Edit<'a>>>,
}

/// Lines and columns count from 1, and the end is not included.
#[derive(Serialize)]
struct Place {
    line: usize,
    column: usize,
    end_line: usize,
    end_column: usize,
}

#[derive(Serialize)]
struct Related<'a> {
    message: &'a str,
    line: usize,
    column: usize,
}

#[derive(Serialize)]
struct Edit<'a> {
    #[serde(flatten)]
    place: Place,
    text: &'a str,
}

impl Place {
    fn of(span: Span, source: &Source) -> Place {
        Place {
            line: source.line(span),
            column: source.column(span),
            end_line: source.line(span.after()),
            end_column: source.column(span.after()),
        }
    }
}

impl Diagnostic {
    pub(crate) fn to_json(&self, source: &Source) -> Value {
        let mut related = Vec::new();
        for (span, message) in &self.related {
            let (line, column) = (source.line(*span), source.column(*span));
            related.push(Related { message, line, column });
        }
        let fix = self.fix.as_ref().map(|fix| {
            let edits = fix.edits.iter();
            edits
                .map(|edit| Edit { place: Place::of(edit.span, source), text: &edit.text })
                .collect()
        });
        let message = Message {
            severity: self.severity.name(),
            phase: self.phase.name(),
            code: self.code,
            message: &self.message,
            file: source.name(),
            place: Place::of(self.span, source),
            label: self.label.as_deref(),
            related,
            notes: &self.notes,
            help: self.help.as_deref(),
            fix,
        };
        serde_json::to_value(message).expect("strings and numbers are always valid JSON")
    }
}
