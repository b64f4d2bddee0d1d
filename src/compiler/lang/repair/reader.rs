//! Reads a file's tokens through the recogniser, and lets a repair change them on the way.

use std::collections::HashMap;
use std::ops::Range;

use super::network::Network;
use super::recogniser::{Recogniser, State};
use crate::compiler::lang::syntax::{self, Class, Grammar, Kind, Lexeme, Term};
use crate::compiler::source::{Source, Span};

/// How many tokens past an error a repair is tried on.
pub(super) const HORIZON: usize = 1500;

/// The name that stands in for one that is missing. It is valid in every language.
pub(super) const PLACEHOLDER: &str = "somethingmissing";

/// Puts `inserted` in place of the tokens that are `removed`. Either may be empty.
#[derive(Clone)]
pub(super) struct Change<'a, R> {
    pub removed: Range<usize>,
    pub inserted: Vec<Lexeme<'a, R>>,
}

pub(super) struct Reader<'a, G: Grammar> {
    pub grammar: &'a G,
    pub source: &'a Source,
    pub recogniser: Recogniser<'a>,
    /// The tokens as repaired so far, up to the horizon.
    pub tokens: Vec<Lexeme<'a, G::Rule>>,
    /// The tokens beyond the horizon.
    unread: std::vec::IntoIter<Lexeme<'a, G::Rule>>,
    /// The state before each token, up to the one that fails.
    pub states: Vec<State>,
    /// One token of each kind that a repair may put in.
    pub insertable: Vec<Lexeme<'a, G::Rule>>,
    /// How often each kind of token occurs in the whole file.
    counts: Vec<usize>,
    /// How far the parse gets from a state at an index, so that trials which meet are run once.
    reaches: HashMap<(usize, State), usize>,
    most_work: usize,
}

impl<'a, G: Grammar> Reader<'a, G> {
    pub fn new(grammar: &'a G, source: &'a Source, tokens: Vec<Lexeme<'a, G::Rule>>) -> Self {
        let mut counts = vec![0; usize::from(G::VOCABULARY.kind(G::VOCABULARY.end))];
        for token in &tokens {
            counts[usize::from(token.kind)] += 1;
        }
        // A dialect may lack some of the grammar's tokens.
        let mut insertable: Vec<_> = (0..counts.len() as Kind).filter_map(made_up::<G>).collect();
        insertable.retain(|token| syntax::lexemes(grammar, token.text)[0].rule == token.rule);
        Reader {
            insertable,
            grammar,
            source,
            recogniser: Recogniser::new(Network::of(grammar)),
            most_work: 8_000_000 + 10 * tokens.len(),
            tokens: Vec::new(),
            unread: tokens.into_iter(),
            states: vec![Recogniser::START],
            counts,
            reaches: HashMap::new(),
        }
    }

    /// The index of the first token that has not been accepted.
    pub fn at(&self) -> usize {
        self.states.len() - 1
    }

    /// Whether a parse that gets as far as `reach` has read the whole file.
    pub fn is_complete(&self, reach: usize) -> bool {
        reach > self.tokens.len() && self.unread.len() == 0
    }

    /// Whether the search has had all the time that a file of this length is worth.
    pub fn is_out_of_time(&self) -> bool {
        self.recogniser.work > self.most_work
    }

    /// Reads on to the next error, or until time runs out. Returns whether the program is complete.
    pub fn read(&mut self) -> bool {
        self.reaches.clear();
        loop {
            let (at, state) = (self.at(), self.states[self.at()]);
            if self.tokens.len() < at + HORIZON {
                self.tokens.extend(self.unread.by_ref().take(at + HORIZON - self.tokens.len()));
            }
            let Some(token) = self.tokens.get(at) else { return self.recogniser.accepts(state) };
            match self.recogniser.step(state, token.kind, token.text) {
                Some(next) if !self.is_out_of_time() => self.states.push(next),
                _ => return false,
            }
        }
    }

    /// Makes a change, and gives the one that takes it back.
    pub fn apply(&mut self, change: &Change<'a, G::Rule>) -> Change<'a, G::Rule> {
        self.splice(Change { removed: change.removed.clone(), inserted: self.placed(change) })
    }

    /// Takes a change back, and returns to the error that it was to mend.
    pub fn undo(&mut self, inverse: Change<'a, G::Rule>) {
        self.splice(inverse);
        self.read();
    }

    fn splice(&mut self, Change { removed, inserted }: Change<'a, G::Rule>) -> Change<'a, G::Rule> {
        let new = removed.start..removed.start + inserted.len();
        self.states.truncate(removed.start + 1);
        let old: Vec<_> = self.tokens.splice(removed, inserted).collect();
        for token in &self.tokens[new.clone()] {
            self.counts[usize::from(token.kind)] += 1;
        }
        for token in &old {
            self.counts[usize::from(token.kind)] -= 1;
        }
        Change { removed: new, inserted: old }
    }

    /// A change's new tokens, each with an empty span where it is put in.
    pub fn placed(&self, change: &Change<'a, G::Rule>) -> Vec<Lexeme<'a, G::Rule>> {
        let from = change.removed.start;
        let end_of_file = self.source.text().len();
        let span = if change.removed.end == self.tokens.len() {
            Span::new(end_of_file, end_of_file)
        } else if from == 0 || !change.removed.is_empty() {
            self.tokens[from].span.before()
        } else {
            self.tokens[from - 1].span.after()
        };
        change.inserted.iter().map(|&token| Lexeme { span, ..token }).collect()
    }

    /// The tokens in `range` as they would be after a change that lies within it.
    pub fn changed(
        &self,
        change: &Change<'a, G::Rule>,
        range: Range<usize>,
    ) -> Vec<Lexeme<'a, G::Rule>> {
        let before = &self.tokens[range.start..change.removed.start];
        let after = &self.tokens[change.removed.end..range.end.min(self.tokens.len())];
        [before, &self.placed(change), after].concat()
    }

    /// How many more openers than closers the whole file has, of one pair of brackets.
    pub fn unclosed(&self, (opener, closer): (G::Rule, G::Rule)) -> isize {
        let count = |rule| self.counts[usize::from(G::VOCABULARY.kind(rule))] as isize;
        count(opener) - count(closer)
    }

    /// The index of the first token that would fail after a change. If none would, and the file
    /// may end, it is more than the number of tokens.
    pub fn reach(&mut self, change: &Change<'a, G::Rule>) -> usize {
        let mut state = self.states[change.removed.start];
        for token in &change.inserted {
            match self.recogniser.step(state, token.kind, token.text) {
                Some(next) => state = next,
                None => return 0,
            }
        }
        self.reach_from(change.removed.end, state)
    }

    fn reach_from(&mut self, mut index: usize, mut state: State) -> usize {
        const TOKENS_BETWEEN_NOTES: usize = 16;
        let mut passed = Vec::new();
        let reach = loop {
            let Some(token) = self.tokens.get(index) else {
                let is_good = self.unread.len() > 0 || self.recogniser.accepts(state);
                break index + usize::from(is_good);
            };
            if index.is_multiple_of(TOKENS_BETWEEN_NOTES) {
                if self.is_out_of_time() {
                    break index;
                }
                if let Some(&reach) = self.reaches.get(&(index, state)) {
                    break reach;
                }
                passed.push((index, state));
            }
            match self.recogniser.step(state, token.kind, token.text) {
                Some(next) => state = next,
                None => break index,
            }
            index += 1;
        };
        self.reaches.extend(passed.into_iter().map(|place| (place, reach)));
        reach
    }

    /// At most `most` tokens that lead from a state towards the end of the program.
    pub fn completion(&self, state: State, most: usize) -> Vec<Lexeme<'a, G::Rule>> {
        let kinds = self.recogniser.completion(state, most);
        kinds.into_iter().filter_map(made_up::<G>).collect()
    }

    /// The tokens of a piece of text that a repair may put in.
    pub fn scan(&self, text: &'a str) -> Vec<Lexeme<'a, G::Rule>> {
        syntax::lexemes(self.grammar, text)
    }

    /// Whether the token at an index is the first on its line, or is the end of the file.
    pub fn starts_line(&self, index: usize) -> bool {
        index >= self.tokens.len() || index == 0 || self.gap_before(index).contains('\n')
    }

    /// The white space and comments before the token at an index.
    pub fn gap_before(&self, index: usize) -> &'a str {
        let text = self.source.text();
        let start = index.checked_sub(1).map_or(0, |last| self.tokens[last].span.end as usize);
        let end = self.tokens.get(index).map_or(text.len(), |token| token.span.start as usize);
        text.get(start..end).unwrap_or("")
    }

    /// The index of the first token of the statement that the token at `index` is part of. A very
    /// long statement counts only in part.
    pub fn statement_start(&self, index: usize) -> usize {
        const LONGEST: usize = 60;
        let mut start = index;
        while start > index.saturating_sub(LONGEST)
            && !G::VOCABULARY.is_boundary(self.tokens[start - 1].rule)
        {
            start -= 1;
        }
        start
    }
}

/// A token of this kind for a repair to put in, unless a program never needs one.
pub(super) fn made_up<G: Grammar>(kind: Kind) -> Option<Lexeme<'static, G::Rule>> {
    let (rule, term) = G::VOCABULARY.terms.get(usize::from(kind))?;
    let text = match term {
        Term::Name => PLACEHOLDER,
        Term::Number => "1",
        _ => term.spellings().first()?,
    };
    Some(Lexeme {
        rule: *rule,
        kind,
        class: Class::of(Some(term), text),
        text,
        span: Span::default(),
    })
}
