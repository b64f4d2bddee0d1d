//! Leaves out the semantic errors that only follow from another mistake.

use std::collections::HashSet;

use super::reader::{Change, PLACEHOLDER, Reader};
use crate::compiler::diagnostic::{Code, Diagnostic};
use crate::compiler::lang::syntax::{self, Class, Grammar};
use crate::compiler::lang::{Analysis, Checker};
use crate::compiler::source::{Source, Span};

/// The parts of a file that were changed on a guess, so that what they meant is not known.
#[derive(Default)]
pub(super) struct Doubts<'a> {
    /// Whole lines.
    places: Vec<Span>,
    /// The names in them, which they may have been meant to declare.
    names: HashSet<&'a str>,
}

impl<'a> Doubts<'a> {
    /// Notes a change that is about to be made, and the statement that it is in.
    pub fn add<G: Grammar>(&mut self, change: &Change<'a, G::Rule>, reader: &Reader<'a, G>) {
        let source = reader.source;
        let last =
            change.removed.end.max(change.removed.start + usize::from(change.inserted.is_empty()));
        let first = reader.statement_start(change.removed.start.min(reader.at()));
        let tokens =
            &reader.tokens[first.min(last.saturating_sub(1))..last.min(reader.tokens.len())];
        for token in tokens.iter().filter(|token| token.class == Class::Identifier) {
            self.names.insert(token.text);
        }
        if let Some((first, last)) = tokens.first().zip(tokens.last()) {
            let line_of = |span| source.line_span(source.line(span));
            self.places.push(line_of(first.span).to(line_of(last.span.after())));
        }
    }

    /// Takes out the declarations whose name a repair has made up. The first name that is used
    /// undeclared in the scope of one is probably the name that it lacks.
    pub fn add_nameless(&mut self, analysis: &mut Analysis, source: &'a Source) {
        for symbol in analysis.symbols.extract_if(.., |symbol| symbol.name == PLACEHOLDER) {
            let scope = symbol.visible.start..symbol.visible.end;
            let errors = analysis.diagnostics.iter().filter(|error| error.is(Code::Undeclared));
            let mut names =
                errors.filter(|it| scope.contains(&it.span.start)).map(|it| source.slice(it.span));
            self.names.extend(names.find(|name| !name.is_empty() && !self.names.contains(name)));
        }
    }

    pub fn cover(&self, span: Span) -> bool {
        self.places.iter().any(|place| (place.start..=place.end).contains(&span.start))
    }

    /// Whether an error in the repaired program may be there only because of the repairs.
    pub fn explain(&self, error: &Diagnostic, source: &Source) -> bool {
        let is_made_up = error.span.start == error.span.end || error.message.contains(PLACEHOLDER);
        is_made_up
            || self.cover(error.span)
            || error.related.iter().any(|&(span, _)| self.cover(span))
            || error.is(Code::Undeclared) && self.names.contains(source.slice(error.span))
            || !self.places.is_empty() && is_about_an_absence(error)
    }
}

/// Whether an error says that something is absent, which may be in text that was not read.
pub(super) fn is_about_an_absence(error: &Diagnostic) -> bool {
    use Code::*;
    [MissingResult, EntryPoint, Uninitialised, Prototype, ExtensionRule]
        .into_iter()
        .any(|code| error.is(code))
}

/// Of the errors of a program that parses, drops those that the fix of another one mends too: a
/// name that is misspelt where it is declared is unknown in every function that uses it.
pub(super) fn drop_mended<G: Checker>(errors: &mut Vec<Diagnostic>, grammar: &G, source: &Source) {
    const LONGEST_FILE: usize = 200_000;
    if errors.len() < 2 || !errors[0].is_error() || source.text().len() > LONGEST_FILE {
        return;
    }
    let Some(cause) = errors.iter().position(|error| error.fix.is_some()) else { return };
    let fix = errors[cause].fix.clone().expect("it was found by its fix");
    let fixed = Source::from_text(String::new(), fix.apply(source.text()));
    let Ok(parsed) = syntax::parse_or_fail(grammar, fixed.text()) else { return };
    let left = grammar.check_tree(parsed.root()).diagnostics;
    // The fix of a semantic error adds no line, so every other error keeps its own.
    let left: HashSet<_> = left.iter().map(|it| (it.code, fixed.line(it.span))).collect();
    let remains = |error: &Diagnostic| left.contains(&(error.code, source.line(error.span)));

    let all = std::mem::take(errors);
    let mut first = all[0].clone();
    let first_is_mended = cause > 0 && !remains(&first);
    if first_is_mended {
        // The first error must stay, since test cases record it, so it takes the cause in.
        first = Diagnostic { help: None, ..first }
            .related(all[cause].span, all[cause].message.clone())
            .with_fix(fix.title, fix.edits);
    }
    errors.push(first);
    for (index, error) in all.iter().enumerate().skip(1) {
        if remains(error) || index == cause && !first_is_mended {
            errors.push(error.clone());
        }
    }
    errors[0].unrepaired = all;
}
