//! Check elimination: remove a run-time check that cannot fail.
//!
//! ```text
//! L1: t1 = i < 10              L1: t1 = i < 10
//!     if_false t1 goto L2          if_false t1 goto L2
//!     check 0 <= i <= 9     ►
//!     a[i] = 0                     a[i] = 0
//!     i = i + 1                    i = i + 1
//!     goto L1                      goto L1
//! ```
//!
//! There are two proofs. The range of the index may lie within the bounds, as here if `i` starts at
//! 0. Or the same check of the same value may be *available*: every path has passed it already.

use super::Log;
use crate::compiler::tac::analysis::aliases::Aliases;
use crate::compiler::tac::analysis::available::{Available, Expression};
use crate::compiler::tac::analysis::dataflow;
use crate::compiler::tac::analysis::ranges::{Range, Ranges, range_of};
use crate::compiler::tac::analysis::uses::Uses;
use crate::compiler::tac::{Function, Graph, Op};

pub(super) fn run(function: &mut Function, aliases: &Aliases, log: &mut Log) {
    if !function.body.iter().any(|instruction| instruction.op.is_check()) {
        return;
    }
    let (graph, uses) = (Graph::new(function), Uses::new(function));
    let mut is_needless = vec![false; function.body.len()];

    dataflow::visit(
        &Ranges { aliases, uses: &uses },
        function,
        &graph,
        |function, position, bounds| {
            let check = &function.body[position];
            let Some(range) = check.operands.first().and_then(|&it| range_of(it, bounds)) else {
                return;
            };
            let why = match check.op {
                Op::Check(low, high) if range.is_within(Range::new(low, high)) => {
                    format!("lies between {} and {}", range.low, range.high)
                }
                Op::CheckSet(_) => "has a value".to_owned(),
                _ => return,
            };
            log.note(check.span, || {
                let subject = function.show_operand(check.operands[0]);
                format!("{} cannot fail, since {subject} {why}: removed", function.show(check))
            });
            is_needless[position] = true;
        },
    );

    let available = Available { aliases, numbers_values: true };
    dataflow::visit(&available, function, &graph, |function, position, known| {
        let check = &function.body[position];
        if matches!(check.op, Op::Check(..))
            && !is_needless[position]
            && known.get(Expression::new(check.op, &check.operands, known)).is_some()
        {
            log.note(check.span, || {
                format!("{} has been passed on every path here: removed", function.show(check))
            });
            is_needless[position] = true;
        }
    });

    for (instruction, is_needless) in function.body.iter_mut().zip(is_needless) {
        if is_needless {
            instruction.delete();
        }
    }
    function.drop_deleted();
}
