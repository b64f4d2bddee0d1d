//! Goes on after a syntax error, so that one run finds them all. A correct program never comes here.
//!
//! This is the textbook's local repair, after Burke and Fisher. At each error, small edits are
//! tried at and before the failing token, and the one after which the program parses furthest and
//! checks best is taken. It becomes the error's advice, and parsing goes on as if it had been made.
//! At the end the checker is given the repaired program.
//!
//! ```text
//! network, recogniser   the grammar, in a form that can resume at any token
//! reader                the tokens as repaired so far
//! candidates            the edits that are tried
//! appearance, layout    how odd the program would look after each
//! search, skip          the choice of one, or a way past the error if none fits
//! advice, edits         the message, and the fix as text
//! mended, consequences  the semantic errors of the result, less those that only follow
//! ```

mod advice;
mod appearance;
mod candidates;
mod consequences;
mod edits;
mod layout;
mod mended;
mod network;
mod reader;
mod recogniser;
mod search;
mod skip;

use consequences::Doubts;
use mended::Mended;
use reader::{Change, Reader};
use search::Search;

use super::syntax::{self, Failure, Refusal};
use super::{Analysis, Checker};
use crate::compiler::diagnostic::Diagnostic;
use crate::compiler::source::Source;

/// No more errors than these are ever shown, so the search for them ends here.
const MOST_ERRORS: usize = 100;

/// Parses and checks a source. Its syntax errors come first, and then its semantic errors.
pub(super) fn analyse<G: Checker>(grammar: &G, source: &Source) -> Analysis {
    match syntax::parse_or_fail(grammar, source.text()) {
        Ok(parsed) => {
            let mut analysis = grammar.check_tree(parsed.root());
            consequences::drop_mended(&mut analysis.diagnostics, grammar, source);
            analysis
        }
        Err(Refusal::Limit(errors)) => Analysis::of_errors(errors),
        Err(Refusal::Syntax { offset, expected }) => recover(grammar, source, offset, expected),
    }
}

/// Analyses a source in which pest has failed at `offset`, where it `expected` these rules.
fn recover<G: Checker>(
    grammar: &G,
    source: &Source,
    offset: usize,
    expected: Vec<G::Rule>,
) -> Analysis {
    let tokens = syntax::parser_input(grammar, source);
    let failure = Failure::at_offset(offset, &tokens, expected.clone(), G::VOCABULARY, source);
    let (first_index, first_error) = (failure.before.len(), failure.diagnostic(grammar));

    let mut reader = Reader::new(grammar, source, tokens);
    // The recogniser stops where pest did, unless it has run out of time on the way.
    if reader.read() || reader.at() != first_index {
        return Analysis::of_errors(vec![first_error]);
    }
    let mut recovery =
        Recovery { reader, search: Search::new(), doubts: Doubts::default(), errors: Vec::new() };
    let is_whole = recovery.run(expected);
    let Recovery { reader, mut doubts, mut errors, .. } = recovery;

    let mut analysis = Mended::new(&reader.tokens).analyse(grammar).unwrap_or_default();
    doubts.add_nameless(&mut analysis, source);
    if is_whole {
        let is_own = |it: &Diagnostic| it.is_error() && !doubts.explain(it, source);
        errors.extend(analysis.diagnostics.drain(..).filter(is_own));
    }
    errors[0].unrepaired = vec![first_error];
    Analysis { diagnostics: errors, ..analysis }
}

struct Recovery<'a, G: Checker> {
    reader: Reader<'a, G>,
    search: Search,
    doubts: Doubts<'a>,
    errors: Vec<Diagnostic>,
}

impl<'a, G: Checker> Recovery<'a, G> {
    /// Reports and mends one error after another. Returns whether it got to the end of the file.
    fn run(&mut self, mut expected: Vec<G::Rule>) -> bool {
        for _ in 0..MOST_ERRORS {
            let Some(change) = self.report(expected) else { break };
            self.reader.apply(&change);
            if self.reader.read() {
                return true;
            }
            if self.reader.is_out_of_time() {
                break;
            }
            let example = self.reader.recogniser.example(self.reader.states[self.reader.at()]);
            let failing = self.reader.tokens.get(self.reader.at()).map_or("", |token| token.text);
            expected =
                match syntax::parse_or_fail(self.reader.grammar, &format!("{example} {failing}")) {
                    Err(Refusal::Syntax { expected, .. }) => expected,
                    _ => Vec::new(),
                };
        }
        // What has been read is still worth its symbols.
        let (at, end) = (self.reader.at(), self.reader.tokens.len());
        let inserted = self.reader.completion(self.reader.states[at], usize::MAX);
        self.reader.apply(&Change { removed: at..end, inserted });
        false
    }

    /// Reports the error at which the reader has stopped, and gives the change that gets past it.
    fn report(&mut self, expected: Vec<G::Rule>) -> Option<Change<'a, G::Rule>> {
        let repair = self.search.best_repair(&mut self.reader);
        let reader = &self.reader;
        let (before, rest) = reader.tokens.split_at(reader.at());
        let failure =
            Failure { source: reader.source, vocabulary: G::VOCABULARY, before, rest, expected };
        let plain = failure.diagnostic(reader.grammar);
        // A line that was mended on a guess may well fail again, which is no news.
        let is_news = !self.doubts.cover(failure.span());

        if let Some(repair) = &repair
            && (repair.is_evident || repair.is_convincing && plain.help.is_none())
            && is_news
        {
            self.errors.push(advice::with_repair(plain, &failure, repair, reader));
            return Some(repair.change.clone());
        }
        if is_news {
            self.errors.push(advice::without_repair(plain, &failure, reader));
        }
        let change = match (repair, skip::past_the_error(&mut self.reader)) {
            (Some(repair), Some((_, reach))) if repair.reach >= reach => repair.change,
            (_, Some((change, _))) => change,
            (repair, None) => repair?.change,
        };
        self.doubts.add(&change, &self.reader);
        Some(change)
    }
}
