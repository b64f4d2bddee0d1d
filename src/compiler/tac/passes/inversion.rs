//! Loop inversion: test a loop at its bottom, so that each turn takes one jump and not two.
//!
//! ```text
//! L1: t1 = i < n               L1: t1 = i < n
//!     if_false t1 goto L2          if_false t1 goto L2
//!     ...                   ►  L3: ...
//!     goto L1                      t2 = i >= n
//!                                  if_false t2 goto L3
//! L2:                          L2:
//! ```
//!
//! The first test stays, to guard the loop. So the body is now sure to run once it is entered,
//! which lets more of its invariant code move out.

use super::Log;
use super::edits::{duplicate, is_test_of, label_at, reverse_for_free};
use crate::compiler::ir::Type;
use crate::compiler::tac::analysis::aliases::Aliases;
use crate::compiler::tac::analysis::loops::Loops;
use crate::compiler::tac::analysis::uses::Uses;
use crate::compiler::tac::{Function, Graph, Instruction, Op, Operand};

/// The most instructions of a test that is copied.
const LONGEST_TEST: usize = 16;

pub(super) fn run(function: &mut Function, _: &Aliases, log: &mut Log) {
    let (graph, uses) = (Graph::new(function), Uses::new(function));
    let loops = Loops::new(&graph);
    let (mut labels, mut tests, mut replaced) = (Vec::new(), Vec::new(), Vec::new());
    for (number, each) in loops.all.iter().enumerate() {
        let header = &graph.blocks[each.header];
        let (Op::IfFalse(if_false), &[first, second]) =
            (function.body[header.last()].op, &header.successors[..])
        else {
            continue;
        };
        let stays_if_true = loops.contains(number, first);
        let mut jumps_back: Vec<usize> =
            each.latches.iter().map(|&it| graph.blocks[it].last()).collect();
        jumps_back.retain(|&last| matches!(function.body[last].op, Op::Goto(_)));
        let has_exit = stays_if_true != loops.contains(number, second);
        if !has_exit || jumps_back.is_empty() || header.range.len() > LONGEST_TEST {
            continue;
        }

        let if_true = label_at(function, header.range.end, &mut labels);
        let (body, exit) = if stays_if_true { (if_true, if_false) } else { (if_false, if_true) };
        for position in jumps_back {
            let mut test = duplicate(function, header.range.clone(), &uses);
            let mut jump = test.pop().expect("the header ends in a jump");
            if stays_if_true {
                reverse(function, &mut test, &mut jump, &uses);
            }
            jump.retarget(body);
            let old = &function.body[position];
            log.note(old.span, || {
                format!(
                    "{} jumps back to a test: the test is repeated in its place",
                    function.show(old)
                )
            });
            test.push(jump);
            if function.body.get(position + 1).is_none_or(|next| next.op != Op::Label(exit)) {
                test.push(old.sibling(Op::Goto(exit), None, Vec::new()));
            }
            tests.extend(test.into_iter().map(|instruction| (position, instruction)));
            replaced.push(position);
        }
    }
    for position in replaced {
        function.body[position].delete();
    }
    labels.append(&mut tests);
    function.splice(labels);
}

/// Makes `jump` jump just when it did not. At worst that takes a `!`, in place of the `goto`.
fn reverse(
    function: &mut Function,
    test: &mut Vec<Instruction>,
    jump: &mut Instruction,
    uses: &Uses,
) {
    // A temporary that has just been made for this copy is read by nothing else.
    let is_own = jump.reads().all(|condition| uses.writes(condition) == 0);
    if let Some(last) = test.last_mut()
        && is_test_of(last, jump)
        && is_own
        && reverse_for_free(last, jump)
    {
        return;
    }
    let negation = function.new_temporary(Type::Bool);
    test.push(jump.sibling(Op::Not, Some(negation), jump.operands.clone()));
    jump.operands = vec![Operand::Var(negation)];
}
