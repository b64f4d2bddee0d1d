//! Places in the source, as a page counts them, and the messages about those places.
//!
//! The compiler's spans count bytes. JavaScript counts UTF-16 units, of which most characters take
//! one and a few, such as emoji, take two.

use serde::Serialize;

use crate::compiler::diagnostic::Diagnostic;
use crate::compiler::source::{Source, Span};
use crate::tools::explain::explanation;

/// The start and the end of a piece of the source, in UTF-16 units.
pub(crate) type PageSpan = [usize; 2];

/// An error, a warning or a fault.
#[derive(Serialize)]
pub(crate) struct Problem {
    severity: &'static str,
    message: String,
    /// The whole message, as the command line prints it.
    text: String,
    /// What `cmc explain` says of its code.
    explanation: Option<String>,
    span: PageSpan,
    fix: Option<PageFix>,
}

impl Problem {
    /// An error about the whole program, which has no line of the source to quote.
    pub fn without_place(error: &Diagnostic) -> Problem {
        let mut text = format!("error[{}]: {}\n", error.code, error.message);
        if let Some(help) = &error.help {
            text += &format!("  = help: {help}\n");
        }
        let (severity, message) = (error.severity.name(), error.message.clone());
        let explanation = explanation(error.code);
        Problem { severity, message, text, explanation, span: [0, 0], fix: None }
    }
}

#[derive(Serialize)]
struct PageFix {
    title: String,
    /// Each is a span, and the text that replaces it.
    edits: Vec<(PageSpan, String)>,
}

pub(crate) struct Places<'s> {
    pub source: &'s Source,
    /// The byte offsets of the characters that take two units.
    wide: Vec<u32>,
}

impl<'s> Places<'s> {
    pub fn new(source: &'s Source) -> Places<'s> {
        let wide = source.text().char_indices().filter(|(_, it)| it.len_utf16() == 2);
        Places { source, wide: wide.map(|(at, _)| at as u32).collect() }
    }

    pub fn span(&self, span: Span) -> PageSpan {
        [self.units_before(span.start), self.units_before(span.end)]
    }

    fn units_before(&self, offset: u32) -> usize {
        self.source.characters_before(offset) + self.wide.partition_point(|&wide| wide < offset)
    }

    /// Code that the compiler adds by itself has an empty span, and belongs to no part of the source.
    pub fn span_if_any(&self, span: Option<Span>) -> Option<PageSpan> {
        span.filter(|span| span.start < span.end).map(|span| self.span(span))
    }

    pub fn problem(&self, diagnostic: &Diagnostic) -> Problem {
        Problem {
            severity: diagnostic.severity.name(),
            message: diagnostic.message.clone(),
            text: diagnostic.render(self.source),
            explanation: explanation(diagnostic.code),
            span: self.span(diagnostic.span),
            fix: diagnostic.fix.as_ref().map(|fix| PageFix {
                title: fix.title.clone(),
                edits: fix.edits.iter().map(|it| (self.span(it.span), it.text.clone())).collect(),
            }),
        }
    }
}

/// The length of a text in JavaScript.
pub(crate) fn units(text: &str) -> usize {
    text.chars().map(char::len_utf16).sum()
}
