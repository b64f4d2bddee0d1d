//! Gets past an error that no single edit mends, as the textbook's panic mode does.
//!
//! Some tokens are skipped, and what was open before them is closed as far as need be. Nothing of
//! this is shown to the user. It only lets the rest of the file be parsed and checked.

use std::cmp::Reverse;

use super::reader::{Change, Reader};
use crate::compiler::lang::syntax::Grammar;

const MOST_SKIPPED: usize = 200;
const MOST_INSERTED: usize = 8;
/// The parse has found its feet again once it accepts so many tokens in a row.
const ENOUGH: usize = 3;

/// The change that lets the parse go on, and how far it then gets. It skips no more than the rest
/// of the line if that will do.
pub(super) fn past_the_error<'a, G: Grammar>(
    reader: &mut Reader<'a, G>,
) -> Option<(Change<'a, G::Rule>, usize)> {
    let (at, length) = (reader.at(), reader.tokens.len());
    if at == length {
        let inserted = reader.completion(reader.states[at], usize::MAX);
        let change = Change { removed: at..at, inserted };
        let reach = reader.reach(&change);
        return (reach > length).then_some((change, reach));
    }
    // The statement is either finished where it fails, or left out as a whole.
    let mut starts = vec![at, reader.statement_start(at)];
    starts.dedup();
    let mut best = None;
    let mut best_score = (0, Reverse(0));
    for end in at..=length.min(at + MOST_SKIPPED) {
        for &start in &starts {
            let completion = reader.completion(reader.states[start], MOST_INSERTED);
            for count in 0..=completion.len() {
                let change = Change { removed: start..end, inserted: completion[..count].to_vec() };
                let reach = reader.reach(&change);
                let score = (reach, Reverse(end - start + count));
                let gets_on = reach >= end + ENOUGH || reach >= length && reach > at;
                if gets_on && score > best_score {
                    (best, best_score) = (Some((change, reach)), score);
                }
            }
        }
        let is_whole = best_score.0 > length;
        if is_whole || best.is_some() && end > at && reader.starts_line(end) {
            break;
        }
    }
    best
}
