//! Dead code elimination: remove what cannot be reached, and what computes a value that nothing
//! reads.
//!
//! ```text
//! t1 = a * b
//! t2 = a / b            ►      t2 = a / b
//! return a                     return a
//! writeln b
//! ```
//!
//! The division stays, although `t2` is dead, because it faults if `b` is 0.

use super::Log;
use crate::compiler::tac::analysis::aliases::Aliases;
use crate::compiler::tac::analysis::dataflow;
use crate::compiler::tac::analysis::liveness::Liveness;
use crate::compiler::tac::analysis::uses::Uses;
use crate::compiler::tac::{Function, Graph, Op, Operand};

/// Removing an instruction can leave one in an earlier block dead, which the next round finds.
const MOST_ROUNDS: usize = 3;

pub(super) fn run(function: &mut Function, aliases: &Aliases, log: &mut Log) {
    remove_unreachable(function, log);
    for _ in 0..MOST_ROUNDS {
        let length = function.body.len();
        remove_dead(function, aliases, log);
        if function.body.len() == length {
            break;
        }
    }
}

pub(super) fn remove_unreachable(function: &mut Function, log: &mut Log) {
    let graph = Graph::new(function);
    let mut is_reached = vec![false; graph.blocks.len()];
    for block in graph.reverse_postorder() {
        is_reached[block] = true;
    }
    for (block, is_reached) in graph.blocks.iter().zip(is_reached) {
        if !is_reached {
            let first = &function.body[block.range.start];
            log.note(first.span, || {
                format!(
                    "no path reaches the block at {}: removed",
                    function.show(first).trim_end_matches(':')
                )
            });
            for position in block.range.clone() {
                function.body[position].delete();
            }
        }
    }
    function.drop_deleted();
}

fn remove_dead(function: &mut Function, aliases: &Aliases, log: &mut Log) {
    let (graph, liveness) = (Graph::new(function), Liveness::bounded(function, aliases));
    let uses = Uses::new(function);
    dataflow::visit(&liveness, function, &graph, |function, position, live| {
        let instruction = &function.body[position];
        let Some(result) = instruction.result else { return };
        let is_never_read = aliases.is_private(result) && uses.reads(result) == 0;
        let is_dead = is_never_read || !liveness.is_live(live, result);
        let why = if instruction.op == Op::Copy && instruction.operands == [Operand::Var(result)] {
            "changes nothing"
        } else if is_dead && !instruction.op.has_effect() && !function.can_fault(instruction) {
            "is dead, since nothing reads its value"
        } else {
            return;
        };
        log.note(instruction.span, || format!("{} {why}: removed", function.show(instruction)));
        function.body[position].delete();
    });
    function.drop_deleted();
}
