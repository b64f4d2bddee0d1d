//! The chain of calls that led to an instruction, with repeats folded.

use cmvm::{Instruction, Machine};

use crate::compile::Executable;
use crate::diagnostic::quote;

/// The longest cycle of calls that is seen as a repeat.
const LONGEST_CYCLE: usize = 4;
/// How many lines are kept at each end of a long chain.
const LINES_AT_EACH_END: usize = 6;

/// A line for each call, the innermost first.
pub(super) fn chain(executable: &Executable, machine: &Machine) -> Vec<String> {
    let calls = machine.calls();
    // Each call, counted from the innermost: where it was made, and how far it has got.
    let site = |index: usize| calls[calls.len() - 1 - index].return_pc() - 1;
    let reached = |index: usize| if index == 0 { machine.pc() } else { site(index - 1) };

    let mut cycles = Vec::new();
    let (mut at, mut omitted) = (0, 0);
    while at < calls.len() {
        let repeats = |length: usize| {
            (at + length..calls.len()).take_while(|&i| site(i) == site(i - length)).count() / length
        };
        let folding =
            (1..=LONGEST_CYCLE).map(|length| (length, repeats(length))).find(|&(_, more)| more > 1);
        let (length, more) = folding.unwrap_or((1, 0));
        cycles.push((at, length, more));
        if cycles.len() > 2 * LINES_AT_EACH_END {
            let (_, length, more) = cycles.remove(LINES_AT_EACH_END);
            omitted += length * (more + 1);
        }
        at += length * (more + 1);
    }

    let mut lines = Vec::new();
    for (position, &(start, length, more)) in cycles.iter().enumerate() {
        if position == LINES_AT_EACH_END && omitted > 0 {
            lines.push(format!("... {omitted} more calls"));
        }
        lines.extend(
            (start..start + length).map(|index| describe(executable, site(index), reached(index))),
        );
        match (length, more) {
            (_, 0) => {}
            (1, _) => lines.push(format!("... and {more} more like it")),
            _ => lines.push(format!("... and these {length} calls {more} more times")),
        }
    }
    lines
}

/// One call: the `call` instruction is at `site`, and the callee has got to `reached`.
fn describe(executable: &Executable, site: usize, reached: usize) -> String {
    let line = executable.source.line(executable.span(site));
    let Some(compilation) = &executable.compilation else {
        return format!(
            "in {}, called from line {line}",
            callee_label(&executable.program, site, reached)
        );
    };
    let name =
        |pc| Some(quote(&compilation.checked.program[compilation.assembly.function_at(pc)?].name));
    let callee = name(reached).unwrap_or_default();
    match name(site) {
        Some(_) => format!("in {callee}, called from line {line}"),
        None => format!("in {callee}"),
    }
}

/// The label that the `pusha` before a call names, or else the nearest one above `reached`.
pub(crate) fn callee_label(program: &cmvm::Program, site: usize, reached: usize) -> String {
    let named = match site.checked_sub(1).map(|before| program.instructions()[before]) {
        Some(Instruction::Pusha(label)) => program.label_at(label.index()),
        _ => program.labels().filter(|&(_, pc)| pc <= reached).last().map(|(name, _)| name),
    };
    named.map_or("a function with no label".to_owned(), quote)
}
