//! The small edits that are tried at a syntax error, each with a cost that says how unusual a slip
//! it would mend.
//!
//! A parser notices a slip only when the program can no longer go on. That is soon after a missing
//! operand, at the end of the statement for a misspelt keyword, and perhaps at the next function for
//! a missing brace. So each kind of edit is tried as far back as its slip may lie.

use super::reader::{Change, Reader, made_up};
use crate::compiler::lang::habits;
use crate::compiler::lang::syntax::{Class, Grammar, Kind, Lexeme, Term};

/// How many tokens before an error any edit at all is tried.
const NEAR: usize = 2;
/// How many tokens before an error the brackets of a block are tried.
pub(super) const FAR: usize = 1500;

/// The mistake that an edit supposes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Slip {
    Doubled,
    Misspelt,
    /// Another language's way to write it.
    Habit,
    UnknownType,
    /// A keyword or a punctuation mark is left out.
    Missing,
    /// A name, a number or an operator is left out, and there is no telling which.
    MissingValue,
    StrayBracket,
    Stray,
    Swapped,
    WrongToken,
}

#[derive(Clone)]
pub(super) struct Candidate<'a, R> {
    pub slip: Slip,
    pub change: Change<'a, R>,
    pub cost: i32,
}

struct List<'r, 'a, G: Grammar> {
    reader: &'r Reader<'a, G>,
    candidates: Vec<Candidate<'a, G::Rule>>,
}

/// The edits in the failing statement.
pub(super) fn in_statement<'a, G: Grammar>(reader: &Reader<'a, G>) -> Vec<Candidate<'a, G::Rule>> {
    let mut list = List { reader, candidates: Vec::new() };
    let at = reader.at();
    let start = reader.statement_start(at.saturating_sub(1)).min(at.saturating_sub(NEAR));
    for index in start..=at {
        let is_near = index + NEAR >= at;
        for &token in &reader.insertable {
            let starts_statement = token.class == Class::Keyword && index == start;
            if is_near || starts_statement || G::VOCABULARY.is_bracket(token.rule) {
                list.insert(index, token);
            }
        }
        if index < reader.tokens.len() {
            list.respell(index);
            list.translate(index);
            list.remove(index, is_near);
            if index + 1 >= at {
                list.replace(index);
            }
        }
    }
    list.candidates
}

/// The edits that put in or take out one bracket of a block, before the failing statement.
pub(super) fn of_blocks<'a, G: Grammar>(reader: &Reader<'a, G>) -> Vec<Candidate<'a, G::Rule>> {
    let mut list = List { reader, candidates: Vec::new() };
    let (at, vocabulary) = (reader.at(), G::VOCABULARY);
    let rules = vocabulary.blocks.iter().flat_map(|&(opener, closer)| [opener, closer]);
    let brackets: Vec<_> = rules.filter_map(|rule| made_up::<G>(vocabulary.kind(rule))).collect();
    let end = reader.statement_start(at.saturating_sub(1)).min(at.saturating_sub(NEAR));
    for index in at.saturating_sub(FAR)..end {
        for &bracket in &brackets {
            list.insert(index, bracket);
            if reader.tokens[index].rule == bracket.rule {
                list.remove(index, false);
            }
        }
        // A misspelt keyword may pass for a name until long after its statement.
        if reader.tokens[index].class == Class::Identifier && index + 200 > at {
            list.respell(index);
        }
    }
    list.candidates
}

impl<'a, G: Grammar> List<'_, 'a, G> {
    /// Adds the edit that puts `inserted` in place of `count` tokens.
    fn add(
        &mut self,
        (slip, cost): (Slip, i32),
        index: usize,
        count: usize,
        inserted: Vec<Lexeme<'a, G::Rule>>,
    ) {
        // What an earlier repair put in is not in the source, so it cannot be taken out of it.
        let removed = self.reader.tokens.get(index..index + count);
        if removed.is_some_and(|tokens| !tokens.iter().any(Lexeme::is_made_up)) {
            let change = Change { removed: index..index + count, inserted };
            self.candidates.push(Candidate { slip, change, cost });
        }
    }

    fn insert(&mut self, index: usize, token: Lexeme<'a, G::Rule>) {
        let vocabulary = G::VOCABULARY;
        // What is written as one word, such as `t1` or `1.5`, is meant as one.
        let is_word = |token: &Lexeme<G::Rule>| token.class != Class::Symbol && !token.is_made_up();
        let around = self.reader.tokens.get(index.wrapping_sub(1)..index + 1);
        let splits_word = self.reader.gap_before(index).is_empty()
            && around.is_some_and(|pair| {
                is_word(&pair[1]) && (is_word(&pair[0]) || token.class == Class::Keyword)
            });
        let price = match vocabulary.terms[usize::from(token.kind)].1 {
            _ if splits_word && !vocabulary.is_bracket(token.rule) => (Slip::MissingValue, 30),
            _ if token.rule == vocabulary.terminator => {
                (Slip::Missing, if self.reader.starts_line(index) { 10 } else { 38 })
            }
            // Few blocks stand alone as a statement, and fewer still are empty.
            _ if vocabulary.opens_block(token.rule)
                && self.reader.statement_start(index) == index =>
            {
                let next = self.reader.tokens.get(index).map(|next| next.rule);
                (Slip::Missing, if next == vocabulary.closer_of(token.rule) { 46 } else { 32 })
            }
            _ if vocabulary.is_bracket(token.rule) => (Slip::Missing, 20),
            // Where an assignment may be part of an expression, an operator is likelier there.
            Term::Assignment(_) if !self.is_after_target(index) => (Slip::Missing, 40),
            Term::Punctuation(_) | Term::Assignment(_) => (Slip::Missing, 25),
            Term::Keyword(_) | Term::Else(_) => (Slip::Missing, 30),
            Term::Name => (Slip::MissingValue, 28),
            _ => (Slip::MissingValue, 34),
        };
        self.add(price, index, 0, vec![token]);
    }

    /// Whether the statement up to `index` is just a variable or an element.
    fn is_after_target(&self, index: usize) -> bool {
        let so_far = &self.reader.tokens[self.reader.statement_start(index)..index];
        match so_far {
            [_] => true,
            [_, opener, .., closer] => opener.text == "[" && closer.text == "]",
            _ => false,
        }
    }

    /// Whether the statement from `index` on assigns nothing and is no call.
    fn does_nothing(&self, index: usize) -> bool {
        let rest = self.reader.tokens[index..].iter();
        let mut rest = rest.take_while(|token| !G::VOCABULARY.is_boundary(token.rule));
        let is_call = self.reader.tokens.get(index + 1).is_some_and(|next| next.text == "(");
        !is_call && !rest.any(|it| matches!(G::VOCABULARY.term(it.rule), Some(Term::Assignment(_))))
    }

    fn remove(&mut self, index: usize, is_near: bool) {
        let token = self.reader.tokens[index];
        let is_bracket = G::VOCABULARY.is_bracket(token.rule);
        let is_repeated = index > 0 && self.reader.tokens[index - 1].text == token.text;
        let price = match is_repeated {
            // `x x + 1` has lost its `=`.
            true if token.class == Class::Identifier
                && self.is_after_target(index)
                && self.does_nothing(index) =>
            {
                (Slip::Doubled, 36)
            }
            true if !is_bracket => (Slip::Doubled, 5),
            // Two closers on two lines are usual, and no sign that one of them is a slip.
            true if !self.reader.starts_line(index) => (Slip::StrayBracket, 12),
            // A block that is opened on purpose lacks its closer, whatever else would parse.
            _ if G::VOCABULARY.opens_block(token.rule) => return,
            _ if is_bracket => (Slip::StrayBracket, 40),
            _ if is_near => (Slip::Stray, 45),
            _ => return,
        };
        self.add(price, index, 1, Vec::new());
    }

    fn replace(&mut self, index: usize) {
        let old = self.reader.tokens[index];
        for &new in &self.reader.insertable {
            let is_operator = G::VOCABULARY.terms[usize::from(new.kind)].1.is_operator();
            if new.rule != old.rule && new.class == old.class && !is_operator {
                self.add((Slip::WrongToken, 50), index, 1, vec![new]);
            }
        }
        if let Some(&next) = self.reader.tokens.get(index + 1) {
            self.add((Slip::Swapped, 42), index, 2, vec![next, old]);
        }
    }

    /// A keyword in place of a word that is nearly it, that runs into the next, or that is split.
    fn respell(&mut self, index: usize) {
        let old = self.reader.tokens[index];
        let next =
            self.reader.tokens.get(index + 1).filter(|_| !self.reader.starts_line(index + 1));
        let is_word = matches!(old.class, Class::Identifier | Class::Keyword);
        let lower_case = old.text.to_lowercase();
        for (kind, (_, term)) in G::VOCABULARY.terms.iter().enumerate() {
            for &text in term.spellings() {
                let spelt = || made_up::<G>(kind as Kind).map(|token| Lexeme { text, ..token });
                if next.is_some_and(|next| text.strip_prefix(old.text) == Some(next.text)) {
                    self.add((Slip::Misspelt, 8), index, 2, self.reader.scan(text));
                }
                if !is_word || !text.starts_with(char::is_alphabetic) || old.kind == kind as Kind {
                    continue;
                }
                if let Some(next) = next
                    && text.contains(' ')
                    && let Some(cost) = spelling_cost(&format!("{lower_case} {}", next.text), text)
                {
                    self.add((Slip::Misspelt, cost), index, 2, spelt().into_iter().collect());
                }
                if let Some(cost) = spelling_cost(&lower_case, text) {
                    // One keyword for another is rarer than a word that is none.
                    let cost = cost + if old.class == Class::Keyword { 28 } else { 0 };
                    self.add((Slip::Misspelt, cost), index, 1, spelt().into_iter().collect());
                }
                if old.class == Class::Identifier
                    && let Some(rest) = old.text.strip_prefix(text).filter(|it| !it.is_empty())
                {
                    let inserted = spelt().into_iter().chain(self.reader.scan(rest)).collect();
                    self.add((Slip::Misspelt, 24), index, 1, inserted);
                }
            }
        }
    }

    /// The language's own way, in place of another language's.
    fn translate(&mut self, index: usize) {
        const LONGEST_HABIT: usize = 4;
        let (reader, vocabulary) = (self.reader, G::VOCABULARY);
        let mut written = String::new();
        for (last, token) in reader.tokens[index..].iter().take(LONGEST_HABIT).enumerate() {
            written += token.text;
            for &(foreign, own) in vocabulary.habits {
                if foreign.eq_ignore_ascii_case(&written) {
                    self.add((Slip::Habit, 4), index, last + 1, reader.scan(own));
                }
            }
        }
        let old = reader.tokens[index];
        if let Some(way) = habits::own_way(old.text, vocabulary.ways)
            && way.fits_in_place
        {
            self.add((Slip::Habit, 14), index, 1, reader.scan(way.word));
        }
        let before_name = reader.tokens.get(index + 1).is_some_and(|it| it.class == old.class);
        if old.class == Class::Identifier && before_name && !reader.starts_line(index + 1) {
            for (rank, &rule) in vocabulary.types.iter().enumerate() {
                let cost = if habits::is_a_type_elsewhere(old.text) { 8 } else { 31 } + rank as i32;
                let keyword = made_up::<G>(vocabulary.kind(rule));
                self.add((Slip::UnknownType, cost), index, 1, keyword.into_iter().collect());
            }
        }
    }
}

/// The cost of taking a word for a keyword, if it is near enough.
fn spelling_cost(word: &str, keyword: &str) -> Option<i32> {
    let allowed = if keyword.len() >= 5 { 2 } else { 1 };
    if word.len().abs_diff(keyword.len()) > allowed {
        return None;
    }
    match strsim::osa_distance(word, keyword) {
        0 => Some(2),
        // Many names of one letter are one slip away from a keyword of two.
        1 if word.len() == 1 || keyword.len() == 1 => Some(26),
        1 => Some(6),
        2 if allowed == 2 => Some(22),
        _ => None,
    }
}
