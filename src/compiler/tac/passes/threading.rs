//! Jump threading through a test: a path that has just set a flag need not ask what it is.
//!
//! ```text
//!     t3 = 0                       goto L5
//!     goto L2               ►      ...
//!     ...
//! L2: if_false t3 goto L5      L2: if_false t3 goto L5
//! ```
//!
//! This turns the value of `a && b` into jumps, and `done = 1` in a loop into a `break`.

use super::Log;
use super::edits::label_at;
use super::fold::fold;
use crate::compiler::tac::analysis::aliases::Aliases;
use crate::compiler::tac::analysis::known::Known;
use crate::compiler::tac::analysis::liveness::Liveness;
use crate::compiler::tac::{Function, Graph, Op, Operand, Var};

/// How many instructions a path is followed for.
const LONGEST_PATH: usize = 16;

/// A path whose way is known, from the assignment of a constant.
struct Shortcut {
    assignment: usize,
    destination: usize,
    /// The variables that the instructions on the way would have assigned.
    skipped: Vec<Var>,
}

/// It tells whether it changed anything.
pub(super) fn run(function: &mut Function, aliases: &Aliases, log: &mut Log) -> bool {
    let positions = function.label_positions();
    let mut is_loop_top = vec![false; positions.len()];
    for (position, instruction) in function.body.iter().enumerate() {
        if let Some(label) = instruction.op.target() {
            is_loop_top[label.0 as usize] |= positions[label.0 as usize] < position;
        }
    }
    let shortcuts: Vec<Shortcut> = (0..function.body.len())
        .filter_map(|position| follow(function, position, &positions, &is_loop_top))
        .collect();
    if shortcuts.is_empty() {
        return false;
    }

    let (graph, liveness) = (Graph::new(function), Liveness::bounded(function, aliases));
    let live = liveness.of_blocks(function, &graph);
    let (mut labels, mut jumps, mut needless) = (Vec::new(), Vec::new(), Vec::new());
    for Shortcut { assignment, destination, skipped } in shortcuts {
        let (live_in, _) = &live[graph.block_at(destination)];
        let is_live = |var: Var| liveness.is_live(live_in, var);
        if skipped.into_iter().any(is_live) {
            continue;
        }
        let label = label_at(function, destination, &mut labels);
        let flag = &function.body[assignment];
        log.note(flag.span, || {
            let (flag, label) = (function.show(flag), function.show_label(label));
            format!("after {flag} the next test has a known outcome: threaded to {label}")
        });
        jumps.push((assignment + 1, flag.sibling(Op::Goto(label), None, Vec::new())));
        if !flag.result.is_some_and(is_live) {
            needless.push(assignment);
        }
    }
    for position in needless {
        function.body[position].delete();
    }
    let has_changed = !jumps.is_empty();
    jumps.append(&mut labels);
    function.splice(jumps);
    has_changed
}

/// If a block ends by assigning a constant, runs the code that follows as far as that decides it.
fn follow(
    function: &Function,
    assignment: usize,
    positions: &[usize],
    is_loop_top: &[bool],
) -> Option<Shortcut> {
    let flag = &function.body[assignment];
    let (Op::Copy, &[value @ Operand::Int(_)]) = (flag.op, &flag.operands[..]) else { return None };
    if !matches!(function.body.get(assignment + 1)?.op, Op::Goto(_) | Op::Label(_)) {
        return None;
    }
    let mut values = Known::nothing();
    values.learn(flag.result?, value);
    let (mut position, mut skipped, mut best) = (assignment + 1, Vec::new(), None);
    for _ in 0..LONGEST_PATH {
        let Some(instruction) = function.body.get(position) else { break };
        let known =
            |operand: &Operand| operand.as_var().and_then(|it| values.get(it)).unwrap_or(*operand);
        let operands: Vec<Operand> = instruction.operands.iter().map(known).collect();
        match (instruction.op, &operands[..]) {
            // A loop that lies ahead must be entered at its top, or it would be no natural loop.
            (Op::Label(label), _) if is_loop_top[label.0 as usize] && position > assignment => {
                break;
            }
            (Op::Label(_), _) => position += 1,
            (Op::Goto(label), _) => position = positions[label.0 as usize],
            (Op::IfFalse(label), &[Operand::Int(condition)]) => {
                position = if condition == 0 { positions[label.0 as usize] } else { position + 1 };
                if (assignment + 2..function.body.len()).contains(&position) {
                    best = Some(Shortcut {
                        assignment,
                        destination: position,
                        skipped: skipped.clone(),
                    });
                }
            }
            (op, _) => {
                let (Some(result), Some(value)) =
                    (instruction.result, fold(function, op, &operands))
                else {
                    break;
                };
                values.learn(result, value);
                skipped.push(result);
                position += 1;
            }
        }
    }
    best
}
