//! A change to the source that mends an error.

use crate::compiler::source::Span;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Fix {
    /// What it does, as advice: "add `;`".
    pub title: String,
    /// They belong together. They are in source order, and none overlaps another.
    pub edits: Vec<Edit>,
}

/// Puts `text` in place of `span`. An empty span inserts, and an empty text deletes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Edit {
    pub span: Span,
    pub text: String,
}

impl Fix {
    /// The text with the edits made.
    pub fn apply(&self, text: &str) -> String {
        let (mut result, mut done) = (String::new(), 0);
        for edit in &self.edits {
            result += &text[done..edit.span.start as usize];
            result += &edit.text;
            done = edit.span.end as usize;
        }
        result + &text[done..]
    }
}
