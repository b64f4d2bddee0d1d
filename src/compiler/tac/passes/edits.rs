//! The pieces of editing that the passes on jumps and loops share.

use std::ops::Range;

use crate::compiler::ir::{BinaryOp, Scalar};
use crate::compiler::tac::analysis::uses::Uses;
use crate::compiler::tac::{Function, Instruction, Label, Op, Operand};

/// A copy of some instructions, without labels. A temporary that lives only among them gets a new
/// name, so that each still has one definition.
pub(super) fn duplicate(
    function: &mut Function,
    range: Range<usize>,
    uses: &Uses,
) -> Vec<Instruction> {
    let mut copies = function.body[range].to_vec();
    copies.retain(|instruction| !instruction.op.is_label());
    for index in 0..copies.len() {
        let Some(old) = copies[index].result else { continue };
        let reads =
            copies[index + 1..].iter().flat_map(Instruction::reads).filter(|&var| var == old);
        if uses.definition(old).is_some() && reads.count() == uses.reads(old) {
            let new = function.temporary_like(old);
            for copy in &mut copies[index..] {
                copy.rename(|var| if var == old { new } else { var });
            }
        }
    }
    copies
}

/// Reverses the sense of `jump`, an `if_false`, by changing `test`, which computes its condition and
/// nothing else. It does so only if that costs no step, and tells whether it did.
pub(super) fn reverse_for_free(test: &mut Instruction, jump: &mut Instruction) -> bool {
    if let Some(opposite) = test.op.opposite() {
        // The machine has no `!=`. For integers a subtraction serves a jump just as well.
        let is_dearer =
            matches!(opposite, Op::Binary(BinaryOp::NotEqual, kind) if kind != Scalar::Int);
        if !is_dearer {
            test.op = opposite;
        }
        return !is_dearer;
    }
    if test.op == Op::Not {
        jump.operands = test.operands.clone();
        test.delete();
        return true;
    }
    false
}

/// Whether `test` computes the condition of `jump`.
pub(super) fn is_test_of(test: &Instruction, jump: &Instruction) -> bool {
    test.result.is_some_and(|result| jump.operands == [Operand::Var(result)])
}

/// A label for the instruction at `position`: its own if it is one, or else one that is added.
pub(super) fn label_at(
    function: &mut Function,
    position: usize,
    additions: &mut Vec<(usize, Instruction)>,
) -> Label {
    if let Some(Op::Label(label)) = function.body.get(position).map(|instruction| instruction.op) {
        return label;
    }
    let label = function.new_label();
    let neighbour = &function.body[position.min(function.body.len() - 1)];
    additions.push((position, neighbour.sibling(Op::Label(label), None, Vec::new())));
    label
}
