//! The small pieces of English that messages are made of.

use crate::compiler::text::shorten;

/// A user's text in backquotes, cut if it is long.
pub(crate) fn quote(text: &str) -> String {
    format!("`{}`", shorten(text, 40))
}

/// `1 argument`, `2 arguments`.
pub(crate) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// `a, b or c`, with `conjunction` before the last.
pub(crate) fn list(items: &[String], conjunction: &str) -> String {
    match items {
        [] => String::new(),
        [only] => only.clone(),
        [first @ .., last] => format!("{} {conjunction} {last}", first.join(", ")),
    }
}

/// The candidate that `word` is most likely a slip for, if any is close.
pub(crate) fn nearest<'a>(
    word: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let near = candidates.into_iter().filter_map(|it| Some((spelling_distance(word, it)?, it)));
    near.min().map(|(_, candidate)| candidate)
}

/// The number of slips of the keyboard between two words, if it is small for their length.
pub(crate) fn spelling_distance(word: &str, other: &str) -> Option<usize> {
    const LONGEST: usize = 64;
    let (short, long) = if word.len() < other.len() { (word, other) } else { (other, word) };
    if short.len() == 1 && long == short.repeat(2) {
        return Some(1);
    }
    // Any one letter is one slip from any other, so the shortest words must match but for case.
    let is_short = long.len() <= 2 || word.len() <= 2 && other.len() > 3;
    let allowed = if is_short { 0 } else { (word.len() + 1) / 3 };
    if word.len() > LONGEST || long.len() - short.len() > allowed {
        return None;
    }
    let distance = strsim::osa_distance(&word.to_lowercase(), &other.to_lowercase());
    (distance <= allowed).then_some(distance)
}
