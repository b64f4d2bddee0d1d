//! The chain of calls that led to an instruction, with repeats folded.

use super::frames::{Frame, Frames};
use crate::compiler::diagnostic::quote;

/// The longest cycle of calls that is seen as a repeat.
const LONGEST_CYCLE: usize = 4;
/// How many lines are kept at each end of a long chain.
const LINES_AT_EACH_END: usize = 6;

/// A run of `length` calls from `start` on, which then comes `more` times again.
struct Cycle {
    start: usize,
    length: usize,
    more: usize,
}

impl Cycle {
    fn calls(&self) -> usize {
        self.length * (self.more + 1)
    }
}

/// A line for each call, the innermost first, as a fault's message has them.
pub(super) fn chain(frames: Frames) -> Vec<String> {
    let executable = frames.executable;
    let mut lines = Vec::new();
    // A call that the optimiser has inlined has no frame, but the user's program still makes it.
    if let Some(compilation) = &executable.compilation {
        for call in compilation.assembly.inlined_at(frames.machine.pc()) {
            let callee = quote(&compilation.checked.program[call.function].name);
            lines.push(format!(
                "in {callee}, called from line {}",
                executable.source.line(call.span)
            ));
        }
    }
    lines.extend(folded(frames, 0, |frame| {
        let callee = frames.name(frame).map_or("a function with no label".to_owned(), quote);
        let caller = frames.at(frame.depth - 1);
        let line = executable.source.line(executable.span(caller.pc));
        match executable.compilation.is_some() && caller.depth == 0 {
            true => format!("in {callee}"),
            false => format!("in {callee}, called from line {line}"),
        }
    }));
    lines
}

/// Describes the calls, the innermost first. So many are `unfolded`, whether they repeat or not.
pub(crate) fn folded(
    frames: Frames,
    unfolded: usize,
    describe: impl Fn(Frame) -> String,
) -> Vec<String> {
    let calls = frames.machine.calls();
    // Here calls are counted from the innermost.
    let site = |index: usize| calls[calls.len() - 1 - index].return_pc();
    let describe = |index: usize| describe(frames.at(calls.len() - index));
    let mut lines: Vec<String> = (0..unfolded.min(calls.len())).map(describe).collect();

    let mut cycles = Vec::new();
    let (mut start, mut omitted) = (lines.len(), 0);
    while start < calls.len() {
        let mut cycle = Cycle { start, length: 1, more: 0 };
        for length in 1..=LONGEST_CYCLE {
            // A call repeats if it is made from the same site as the one a cycle earlier.
            let repeating =
                (start + length..calls.len()).take_while(|&i| site(i) == site(i - length));
            let more = repeating.count() / length;
            if more > 1 {
                cycle = Cycle { start, length, more };
                break;
            }
        }
        start += cycle.calls();
        cycles.push(cycle);
        if cycles.len() > 2 * LINES_AT_EACH_END {
            omitted += cycles.remove(LINES_AT_EACH_END).calls();
        }
    }

    for (position, &Cycle { start, length, more }) in cycles.iter().enumerate() {
        if position == LINES_AT_EACH_END && omitted > 0 {
            lines.push(format!("... {omitted} more calls"));
        }
        lines.extend((start..start + length).map(describe));
        match (length, more) {
            (_, 0) => {}
            (1, _) => lines.push(format!("... and {more} more like it")),
            _ => lines.push(format!("... and these {length} calls {more} more times")),
        }
    }
    lines
}
