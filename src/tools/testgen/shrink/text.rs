//! The passes that need no tree: comments, needless brackets, literals and the input.

use std::ops::Range;

use super::change::{Change, Edit, Target, runs};
use super::outline::Outline;
use crate::compiler::lang::syntax::{Class, Role};

pub(super) fn delete_comments(outline: &Outline) -> Vec<Change> {
    let gaps = (0..=outline.tokens.len()).map(|token| outline.gap_before(token));
    let comments = gaps.filter(|gap| !outline.source.text()[gap.clone()].trim().is_empty());
    let edits: Vec<Edit> = comments.map(|bytes| Edit { bytes, text: "\n".into() }).collect();
    runs(edits.len()).into_iter().map(|run| Change::new(vec![edits[run].to_vec()])).collect()
}

pub(super) fn delete_brackets(outline: &Outline) -> Vec<Change> {
    let (mut changes, mut open) = (Vec::new(), Vec::new());
    for (index, token) in outline.tokens.iter().enumerate() {
        match token.role {
            Role::OpensBracket | Role::OpensBlock => open.push(index),
            Role::ClosesBracket | Role::ClosesBlock => {
                let Some(opener) = open.pop() else { continue };
                let edits = [opener, index].map(|at| outline.delete(at..at + 1));
                changes.push(Change::new(vec![edits.to_vec()]));
            }
            _ => {}
        }
    }
    changes
}

pub(super) fn shrink_literals(outline: &Outline) -> Vec<Change> {
    let mut changes = Vec::new();
    for token in &outline.tokens {
        let text = outline.source.slice(token.span);
        let smaller = match token.class {
            Class::Number => smaller_words(text),
            Class::Text => {
                let quote = &text[..1];
                let inside = text[1..].strip_suffix(quote).unwrap_or_default();
                halves(inside).map(|half| format!("{quote}{half}{quote}")).collect()
            }
            _ => continue,
        };
        changes.extend(replacements(token.span.range(), smaller));
    }
    changes
}

/// Deletes runs of lines and of words, and then makes each word smaller.
pub(super) fn shrink_input(outline: &Outline) -> Vec<Change> {
    const MOST_WORDS_TO_CHANGE: usize = 200;
    let mut changes = delete_input(&outline.input);
    changes.extend(delete_counted_input(&outline.input));
    for bytes in pieces(&outline.input, char::is_whitespace).into_iter().take(MOST_WORDS_TO_CHANGE)
    {
        let word = outline.input[bytes.clone()].trim();
        changes.extend(replacements(bytes.start..bytes.start + word.len(), smaller_words(word)));
    }
    changes.into_iter().map(|change| Change { target: Target::Input, ..change }).collect()
}

/// Deletes only the input that affects no output, such as all that is never read.
pub(super) fn sweep_input(outline: &Outline) -> Vec<Change> {
    let changes = delete_input(&outline.input).into_iter();
    changes.map(|change| Change { target: Target::Input, ..change.keeping_output() }).collect()
}

fn delete_input(input: &str) -> Vec<Change> {
    let mut changes = Vec::new();
    for list in [pieces(input, |character| character == '\n'), pieces(input, char::is_whitespace)] {
        for run in runs(list.len()) {
            let bytes = list[run.start].start..list[run.end - 1].end;
            // The last word of a line leaves the line's end behind.
            let ends_a_line =
                input[..bytes.start].ends_with(' ') && input[..bytes.end].ends_with('\n');
            changes.push(Change::any_of([Edit {
                bytes,
                text: if ends_a_line { "\n" } else { "" }.into(),
            }]));
        }
    }
    changes
}

/// Input often starts with the number of words that follow, which must fall when some are deleted.
fn delete_counted_input(input: &str) -> Vec<Change> {
    let words = pieces(input, char::is_whitespace);
    let Some((first, rest)) = words.split_first() else { return Vec::new() };
    let digits = input[first.clone()].trim();
    let Ok(count) = digits.parse::<usize>() else { return Vec::new() };
    let mut changes = Vec::new();
    for run in runs(count.min(rest.len())) {
        let text = (count - run.len()).to_string();
        let lower = Edit { bytes: first.start..first.start + digits.len(), text };
        let bytes = rest[run.start].start..rest[run.end - 1].end;
        changes.push(Change::new(vec![vec![lower, Edit { bytes, text: String::new() }]]));
    }
    changes
}

/// The lines or words of a text that are not blank, each with the character that ends it.
fn pieces(text: &str, ends: fn(char) -> bool) -> Vec<Range<usize>> {
    let (mut pieces, mut start) = (Vec::new(), 0);
    for piece in text.split_inclusive(ends) {
        if !piece.trim().is_empty() {
            pieces.push(start..start + piece.len());
        }
        start += piece.len();
    }
    pieces
}

fn replacements(bytes: Range<usize>, texts: Vec<String>) -> impl Iterator<Item = Change> {
    texts.into_iter().map(move |text| Change::any_of([Edit { bytes: bytes.clone(), text }]))
}

/// For an integer, rounder ones nearer to 0. It ends at a power of two if that is where a fault
/// begins. For any other word, its halves.
fn smaller_words(word: &str) -> Vec<String> {
    let Ok(number) = word.parse::<i64>() else {
        return ["1"]
            .into_iter()
            .chain(halves(word))
            .filter(|it| !it.is_empty())
            .map(String::from)
            .collect();
    };
    let size = number.unsigned_abs();
    let power = size.checked_ilog2().map_or(0, |bits| 1 << bits);
    let mut sizes = vec![0, 1, size.isqrt(), power / 2, power];
    if size < 10 {
        sizes = vec![0, 1, 2, size.saturating_sub(1)];
    }
    sizes.retain(|&smaller| smaller < size);
    sizes.dedup();
    let sign = |size: u64| if number < 0 && size > 0 { "-" } else { "" };
    sizes.into_iter().map(|size| format!("{}{size}", sign(size))).collect()
}

fn halves(text: &str) -> impl Iterator<Item = &str> {
    let (first, second) = text.split_at(text.floor_char_boundary(text.len() / 2));
    [first, second].into_iter()
}
