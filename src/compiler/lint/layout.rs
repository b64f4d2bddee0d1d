//! Programs that look as if they had another structure than they have.
//!
//! The IR has no blocks, but its spans tell: a statement ends where its last inner statement does,
//! unless a closer such as `}` follows that.

use crate::compiler::diagnostic::{Code, Diagnostic, quote};
use crate::compiler::ir::{ExprKind, Stmt, StmtKind};
use crate::compiler::lang::syntax::Marks;
use crate::compiler::source::{Source, Span};

pub(super) struct Layout<'a> {
    pub marks: &'a Marks,
    pub source: &'a Source,
}

impl Layout<'_> {
    /// `next` is the statement that follows in the same list.
    pub fn check(&self, statement: &Stmt, next: Option<&Stmt>, warnings: &mut Vec<Diagnostic>) {
        if !matches!(statement.kind, StmtKind::If { .. } | StmtKind::Loop { .. }) {
            return;
        }
        warnings.extend(self.empty_body(statement, next));
        warnings.extend(self.dangling_else(statement));
        if let Some(next) = next {
            warnings.extend(self.indented_after(statement, next));
        }
    }

    /// `if (a);` and `while (a);`
    fn empty_body(&self, statement: &Stmt, next: Option<&Stmt>) -> Option<Diagnostic> {
        let (condition, does_work) = match &statement.kind {
            StmtKind::If { condition, then, otherwise }
                if then.is_empty() && otherwise.is_empty() =>
            {
                (Some(condition), false)
            }
            StmtKind::Loop { condition, body, step, .. } if body.is_empty() => {
                let has_effect = condition
                    .as_ref()
                    .is_none_or(|it| it.has_effect() || matches!(it.kind, ExprKind::Int(_)));
                (condition.as_ref(), has_effect || !step.is_empty())
            }
            _ => return None,
        };
        let terminator = self.terminator_as_body(statement)?;
        // All the work of a loop may be in its heading. Then the `;` is meant, unless a body follows.
        let is_on_own_line = self.source.indentation_before(terminator).is_some();
        if does_work && (is_on_own_line || !self.body_follows(statement, terminator, next)) {
            return None;
        }
        let keyword = quote(self.first_word(statement.span));
        let message =
            format!("this {} is the whole body of the {keyword}", quote(self.marks.terminator));
        let warning = Diagnostic::new(Code::EmptyBody, terminator, message)
            .related(condition.map_or(statement.span, |it| it.span), "so nothing depends on this");
        Some(match next {
            Some(_) => warning
                .help("remove it, so that what follows is the body")
                .replacing(terminator, ""),
            None => warning.help("write the body in its place"),
        })
    }

    /// The terminator straight after a statement's heading. Where it separates statements, as in
    /// Pascal, it lies just outside the statement.
    fn terminator_as_body(&self, statement: &Stmt) -> Option<Span> {
        let (text, terminator) = (self.source.slice(statement.span), self.marks.terminator);
        let end = statement.span.end as usize;
        if let Some(heading) = text.strip_suffix(terminator) {
            return heading
                .trim_end()
                .ends_with(')')
                .then(|| Span::new(end - terminator.len(), end));
        }
        let after = self.source.text()[end..].trim_start();
        let start = self.source.text().len() - after.len();
        let is_bare = !self.marks.closers.iter().any(|closer| ends_with_word(text, closer));
        (is_bare && after.starts_with(terminator))
            .then(|| Span::new(start, start + terminator.len()))
    }

    /// Whether a block or a more deeply indented line comes next.
    fn body_follows(&self, statement: &Stmt, terminator: Span, next: Option<&Stmt>) -> bool {
        let after = self.source.text()[terminator.end as usize..].trim_start();
        let indent = next.and_then(|next| self.source.indentation_before(next.span));
        self.marks.openers.iter().any(|opener| starts_with_word(after, opener))
            || indent.is_some_and(|indent| is_deeper(indent, self.indentation_of_line(statement)))
    }

    /// A statement that is lined up under the one statement of a body, as if it were a second.
    fn indented_after(&self, statement: &Stmt, next: &Stmt) -> Option<Diagnostic> {
        let indent = self.source.indentation_before(next.span)?;
        let mut heading = statement;
        loop {
            let body = bare_body(heading)?;
            if self.source.indentation_before(body.span) == Some(indent) {
                break;
            }
            heading = body;
        }
        let between =
            self.source.text().get(statement.span.end as usize..next.span.start as usize)?;
        let mut brackets = self.marks.openers.iter().chain(&self.marks.closers);
        if !is_deeper(indent, self.indentation_of_line(statement))
            || brackets.any(|bracket| between.to_ascii_lowercase().contains(bracket))
        {
            return None;
        }
        let (keyword, span) = self.keyword(heading);
        let message =
            format!("this is indented like the body of the {keyword}, but is not part of it");
        let warning = Diagnostic::new(Code::MisleadingIndentation, next.span, message)
            .related(span, "this takes only one statement");
        Some(
            warning
                .help(format!("put both statements in {}, or indent this one less", self.block())),
        )
    }

    /// An `else` that is lined up with an outer `if`, though it belongs to the nearest.
    fn dangling_else(&self, outer: &Stmt) -> Option<Diagnostic> {
        let StmtKind::If { otherwise: outer_else, .. } = &outer.kind else { return None };
        let inner = bare_body(outer).filter(|_| outer_else.is_empty())?;
        let StmtKind::If { then, otherwise, .. } = &inner.kind else { return None };
        let (from, to) = (then.last()?.span.end as usize, otherwise.first()?.span.start as usize);
        let word = self.marks.else_keyword?;
        let start = from + self.source.text().get(from..to)?.to_ascii_lowercase().find(word)?;
        let span = Span::new(start, start + word.len());
        let indent = self.source.indentation_before(span)?;
        if indent != self.indentation_of_line(outer)
            || !is_deeper(self.source.indentation_before(inner.span)?, indent)
        {
            return None;
        }
        let ((keyword, outer), (_, inner)) = (self.keyword(outer), self.keyword(inner));
        let message =
            format!("this `{word}` belongs to the nearest {keyword}, not the one that it is under");
        let warning = Diagnostic::new(Code::MisleadingIndentation, span, message)
            .related(outer, "it is lined up with this")
            .related(inner, "but it belongs to this");
        Some(warning.help(format!(
            "put the inner {keyword} in {}, or indent the `{word}` more",
            self.block()
        )))
    }

    fn indentation_of_line(&self, statement: &Stmt) -> &str {
        self.source.indentation(self.source.line(statement.span))
    }

    fn first_word(&self, span: Span) -> &str {
        self.source.slice(span).split(|it: char| !it.is_alphabetic()).next().unwrap_or("")
    }

    /// A statement's keyword in backquotes, and its place.
    fn keyword(&self, statement: &Stmt) -> (String, Span) {
        let (word, start) = (self.first_word(statement.span), statement.span.start as usize);
        (quote(word), Span::new(start, start + word.len()))
    }

    fn block(&self) -> String {
        format!("`{} ... {}`", self.marks.openers[0], self.marks.closers[0])
    }
}

/// The statement that an `if` or a loop ends with, if no block is around it.
fn bare_body(statement: &Stmt) -> Option<&Stmt> {
    let last = match &statement.kind {
        StmtKind::If { then, otherwise, .. } => otherwise.last().or(then.last()),
        StmtKind::Loop { body, .. } => body.last(),
        _ => None,
    };
    last.filter(|last| last.span.end == statement.span.end)
}

/// Tabs and spaces cannot be weighed against each other, so the deeper must start with the other.
fn is_deeper(indent: &str, other: &str) -> bool {
    indent.len() > other.len() && indent.starts_with(other)
}

fn starts_with_word(text: &str, word: &str) -> bool {
    text.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word))
}

fn ends_with_word(text: &str, word: &str) -> bool {
    let end = text.len().checked_sub(word.len()).and_then(|start| text.get(start..));
    end.is_some_and(|end| end.eq_ignore_ascii_case(word))
}
