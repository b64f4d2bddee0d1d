//! The optimiser's work as pages to turn: for each pass its idea, its reasons and its diff, and at
//! the end the numbers of instructions.

use serde::Serialize;

use super::phases::{Listing, MOST_ROWS, WIDEST_ROW};
use super::places::{PageSpan, Places};
use crate::compiler::ir::Program;
use crate::compiler::tac::passes::STANDARD;
use crate::compiler::text::shorten;
use crate::tools::view::opt::{self, Mark, Step, Walk};

#[derive(Serialize)]
pub(super) struct PassPage {
    name: String,
    lines: Listing<Row>,
}

type Row = (Option<PageSpan>, String, RowKind);

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum RowKind {
    Note,
    Reason,
    Kept,
    Removed,
    Added,
}

/// `size` is the number of lines of the program's three-address code.
pub(super) fn all(
    program: &Program,
    size: usize,
    sanitize: bool,
    places: &Places,
) -> Vec<PassPage> {
    if size > MOST_ROWS {
        return vec![note(
            "too long",
            "This program is too long to show. `cmc opt` has every pass.",
        )];
    }
    let walk = opt::walk(program, places.source, sanitize, STANDARD, opt::CONTEXT);
    let mut pages = Vec::new();
    let mut room = MOST_ROWS;
    for (step, number) in walk.steps.iter().zip(1..) {
        let mut lines = Listing::new(rows(step, places).into_iter(), |row| row);
        lines.rows.truncate(room);
        room -= lines.rows.len();
        pages.push(PassPage { name: format!("{number}. {}", step.pass.title()), lines });
    }
    pages.push(note("the result", &result(&walk)));
    pages
}

fn rows(step: &Step, places: &Places) -> Vec<Row> {
    let mut rows = vec![(None, step.pass.idea().to_owned(), RowKind::Note)];
    for reason in &step.reasons {
        let text = format!("line {}: {}", places.source.line(reason.span), reason.text);
        rows.push((
            places.span_if_any(Some(reason.span)),
            shorten(&text, WIDEST_ROW),
            RowKind::Reason,
        ));
    }
    for line in &step.lines {
        let kind = match line.mark {
            Mark::Kept | Mark::Gap => RowKind::Kept,
            Mark::Removed => RowKind::Removed,
            Mark::Added => RowKind::Added,
        };
        rows.push((places.span_if_any(line.span), shorten(&line.text, WIDEST_ROW), kind));
    }
    rows
}

fn result(Walk { three_address, stack, .. }: &Walk) -> String {
    format!(
        "Three-address code: {} instructions before, and {} after.\n\
         Stack code: {} instructions without -O, and {} with it.",
        three_address.before, three_address.after, stack.before, stack.after
    )
}

/// A page that has only a text.
fn note(name: &str, text: &str) -> PassPage {
    let lines = Listing::new(text.lines(), |line| (None, line.to_owned(), RowKind::Note));
    PassPage { name: name.to_owned(), lines }
}
