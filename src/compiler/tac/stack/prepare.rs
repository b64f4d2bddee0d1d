//! Reshapes instructions so that their operands are just what the machine needs on its stack.

use super::regions::Regions;
use crate::compiler::ir::{BinaryOp, Scalar};
use crate::compiler::tac::analysis::aliases::{Aliases, History};
use crate::compiler::tac::{Function, Instruction, Op, Operand};

pub(super) fn run(function: &mut Function, aliases: &Aliases) {
    for instruction in &mut function.body {
        reshape(instruction);
    }
    chain_checks(function, aliases);
}

fn reshape(instruction: &mut Instruction) {
    match (instruction.op, &instruction.operands[..]) {
        (Op::Negate(Scalar::Int), &[operand]) => instruction
            .change(Op::Binary(BinaryOp::Subtract, Scalar::Int), vec![Operand::Int(0), operand]),
        // The cell for the result, which no argument provides.
        (Op::Call(_), []) if instruction.result.is_some() => {
            instruction.operands.push(Operand::Int(0))
        }
        // `x = 3 * x` can be done in place as `x = x * 3`.
        (op, &[left, right]) => {
            let goes_first = left.as_var().is_none() || right.as_var() == instruction.result;
            if let Some(mirrored) = op.mirrored().filter(|_| goes_first && right.as_var().is_some())
            {
                instruction.change(mirrored, vec![right, left]);
            }
        }
        _ => {}
    }
}

/// The machine's checks leave their operand on the stack. So `check i; t = a[i]` becomes
/// `u = check i; t = a[u]`, and `i` is pushed once.
fn chain_checks(function: &mut Function, aliases: &Aliases) {
    let regions = Regions::new(function);
    let mut history = History::new(function, aliases);
    // For each variable, its checks whose result nothing has taken yet.
    let mut waiting: Vec<Vec<usize>> = vec![Vec::new(); function.variables.len()];
    for position in 0..function.body.len() {
        let (op, operands) = (function.body[position].op, function.body[position].operands.clone());
        for (index, operand) in operands.into_iter().enumerate() {
            let Operand::Var(var) = operand else { continue };
            let is_index = index == 1 && matches!(op, Op::Load | Op::Store | Op::Row(_));
            let fits = |check: &mut usize| {
                (is_index || matches!(function.body[*check].op, Op::CheckSet(_)))
                    && regions.are_same(*check + 1, position)
                    && history.is_unchanged_since(operand, *check)
            };
            if let Some(check) = waiting[var.0].pop_if(fits) {
                let checked = function.temporary_like(var);
                function.body[check].result = Some(checked);
                function.body[position].operands[index] = Operand::Var(checked);
            }
            if op.is_check() {
                waiting[var.0].push(position);
            }
        }
        history.record(&function.body[position], position);
    }
}
