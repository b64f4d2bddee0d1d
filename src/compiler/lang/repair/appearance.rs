//! Adds to the cost of each edit by how odd the program would look after it.

use std::collections::HashMap;

use super::candidates::{Candidate, FAR};
use super::layout;
use super::reader::Reader;
use crate::compiler::lang::syntax::{Grammar, Lexeme};

const COST_OF_A_MISPLACED_LINE: i32 = 12;

pub(super) fn add_costs<'a, G: Grammar>(
    candidates: &mut [Candidate<'a, G::Rule>],
    reader: &mut Reader<'a, G>,
) {
    const AHEAD: usize = 300;
    let (vocabulary, at) = (G::VOCABULARY, reader.at());
    let is_of_block = |token: &Lexeme<G::Rule>| {
        vocabulary.opens_block(token.rule) || vocabulary.closes_block(token.rule)
    };
    let changes_blocks = candidates.iter().any(|Candidate { change, .. }| {
        change.inserted.iter().chain(&reader.tokens[change.removed.clone()]).any(is_of_block)
    });
    let earliest = candidates.iter().map(|it| it.change.removed.start).min().unwrap_or(at);
    let around = earliest.saturating_sub(AHEAD)..(at + AHEAD).min(reader.tokens.len());
    let phrases = Phrases::new(&reader.tokens[at.saturating_sub(FAR)..around.end]);
    for Candidate { change, cost, .. } in candidates {
        let from = change.removed.start;
        if changes_blocks && !reader.is_out_of_time() {
            let tokens = reader.changed(change, around.clone());
            reader.recogniser.work += tokens.len();
            *cost += COST_OF_A_MISPLACED_LINE
                * layout::misplaced_lines(&tokens, vocabulary, reader.source);
        }
        match change.inserted[..] {
            // A line that has lost its only token is left blank.
            [bracket] if is_of_block(&bracket) => {
                *cost -= 3 * i32::from(reader.gap_before(from).matches('\n').nth(1).is_some());
            }
            [bracket] if vocabulary.is_bracket(bracket.rule) => {
                let start = from.saturating_sub(60);
                let tokens = reader.changed(change, start..from + 60);
                *cost += layout::oddness_of_brackets(&tokens, from - start, vocabulary);
            }
            _ => {}
        }
        let near = from.saturating_sub(2)..(change.removed.end + 2).min(reader.tokens.len());
        let old = phrases.rarer_than(2, &reader.tokens[near.clone()]);
        let new = phrases.rarer_than(1, &reader.changed(change, near));
        *cost += new - old;
    }
}

/// How often each run of three tokens occurs. A program repeats itself, so an edit that makes
/// `a [ i ]` is likelier where that is written elsewhere too.
struct Phrases<'a>(HashMap<[&'a str; 3], usize>);

impl<'a> Phrases<'a> {
    fn new<R>(tokens: &[Lexeme<'a, R>]) -> Self {
        let mut counts = HashMap::new();
        for run in tokens.windows(3) {
            *counts.entry([run[0].text, run[1].text, run[2].text]).or_default() += 1;
        }
        Phrases(counts)
    }

    /// How many of the runs in `tokens` occur fewer than `times` times.
    fn rarer_than<R>(&self, times: usize, tokens: &[Lexeme<'a, R>]) -> i32 {
        let count = |run: &[Lexeme<'a, R>]| self.0.get(&[run[0].text, run[1].text, run[2].text]);
        tokens.windows(3).filter(|run| count(run).is_none_or(|&count| count < times)).count() as i32
    }
}
