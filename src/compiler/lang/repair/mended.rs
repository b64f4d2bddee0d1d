//! The repaired tokens as a program of their own, which the ordinary parser and checker can take.
//!
//! Its text is just the tokens with a space after each. Whatever is found in it is then moved back
//! to the place in the user's file that the token came from.

use crate::compiler::lang::syntax::{self, Lexeme};
use crate::compiler::lang::{Analysis, Checker};
use crate::compiler::source::{Source, Span};

pub(super) struct Mended {
    source: Source,
    /// Where each token starts in the new text.
    starts: Vec<u32>,
    /// Where each token is in the user's file. One that was put in has an empty span.
    originals: Vec<Span>,
}

impl Mended {
    pub fn new<R>(tokens: &[Lexeme<R>]) -> Mended {
        let (mut text, mut starts) = (String::new(), Vec::with_capacity(tokens.len()));
        for token in tokens {
            starts.push(text.len() as u32);
            text.push_str(token.text);
            text.push(' ');
        }
        let originals = tokens.iter().map(|token| token.span).collect();
        Mended { source: Source::from_text(String::new(), text), starts, originals }
    }

    /// Its names and its semantic errors, or `None` if pest does not take it after all.
    pub fn analyse<G: Checker>(&self, grammar: &G) -> Option<Analysis> {
        let parsed = syntax::parse_or_fail(grammar, self.source.text()).ok()?;
        let mut analysis = grammar.check_tree(parsed.root());
        for error in &mut analysis.diagnostics {
            error.span = self.original(error.span);
            for (span, _) in &mut error.related {
                *span = self.original(*span);
            }
            for edit in error.fix.iter_mut().flat_map(|fix| &mut fix.edits) {
                edit.span = self.original(edit.span);
            }
        }
        for symbol in &mut analysis.symbols {
            for span in
                symbol.uses.iter_mut().chain(&mut symbol.declared).chain(&mut symbol.defined)
            {
                *span = self.original(*span);
            }
            // A scope that starts or ends with the file still does.
            let (whole, inner) = (symbol.visible, self.original(symbol.visible));
            symbol.visible.start = if whole.start == 0 { 0 } else { inner.start };
            symbol.visible.end = if whole.end == u32::MAX { u32::MAX } else { inner.end };
        }
        for variable in &mut analysis.program.variables {
            variable.span = self.original(variable.span);
        }
        for function in &mut analysis.program.functions {
            function.span = self.original(function.span);
            function.end = self.original(function.end);
            function.body.clear();
        }
        Some(analysis)
    }

    /// The span in the user's file of the tokens that a span of the new text covers.
    fn original(&self, span: Span) -> Span {
        let token_at = |offset: u32| {
            let index = self.starts.partition_point(|&start| start <= offset).saturating_sub(1);
            (self.starts.get(index), self.originals.get(index).copied().unwrap_or_default())
        };
        let (start, first) = token_at(span.start);
        if span.start == span.end {
            return if start == Some(&span.start) { first.before() } else { first.after() };
        }
        let (_, last) = token_at(span.end - 1);
        Span { start: first.start, end: last.end.max(first.start) }
    }
}
