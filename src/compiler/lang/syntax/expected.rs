//! Puts what pest expected into a few plain words.
//!
//! pest lists every rule that it tried at the place. Most are operators that could have made the
//! expression longer, which nobody meant to write, so those are named only when nothing else is.

use pest::RuleType;

use super::{Term, Vocabulary};
use crate::compiler::diagnostic::list;

/// The most alternatives that a message names.
const MOST: usize = 3;

/// What a rule is called in a message, and how likely it is to be what the user left out: the
/// lower the rank, the more likely.
fn words<R: RuleType>(rule: R, vocabulary: &Vocabulary<R>) -> Option<(u8, String)> {
    if rule == vocabulary.end {
        return Some((1, "the end of the file".to_owned()));
    }
    let (rank, words) = match *vocabulary.term(rule)? {
        Term::Phrase(words) => (0, words),
        Term::TypeName => (0, "a type"),
        Term::Name => (1, "a name"),
        Term::Number => (1, "a number"),
        Term::Text => (1, "a string"),
        Term::Keyword(word) | Term::Else(word) => return Some((1, format!("`{word}`"))),
        Term::Punctuation(mark) => {
            let opens = vocabulary.brackets.iter().any(|&(opener, _)| opener == rule);
            return Some((if opens { 2 } else { 1 }, format!("`{mark}`")));
        }
        Term::Assignment(_) => (2, "an assignment"),
        Term::Operator(_) | Term::Comparison(_) => (3, "an operator"),
        Term::Reserved | Term::Bad(_) => return None,
    };
    Some((rank, words.to_owned()))
}

pub(super) fn describe<R: RuleType>(rules: &[R], vocabulary: &Vocabulary<R>) -> Option<String> {
    let mut all: Vec<(u8, String)> =
        rules.iter().filter_map(|&rule| words(rule, vocabulary)).collect();
    let has = |wanted: &str| all.iter().any(|(_, words)| words == wanted);
    if has("an expression") || (has("a number") && has("`(`")) {
        return Some("an expression".to_owned());
    }
    all.sort_by_key(|&(rank, _)| rank);
    let worst = all.first()?.0.max(1);
    let mut chosen: Vec<String> = Vec::new();
    for (rank, words) in all {
        if rank <= worst && chosen.len() < MOST && !chosen.contains(&words) {
            chosen.push(words);
        }
    }
    Some(list(&chosen, "or"))
}
