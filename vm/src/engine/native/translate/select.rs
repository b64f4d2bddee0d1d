//! If-conversion: a short branch becomes straight code that computes both arms and selects one.
//!
//! ```text
//! if a > b goto L1; m = b; goto L2; L1: m = a; L2:        m = select(a > b, a, b)
//! ```
//!
//! A processor guesses where each branch will go, and a wrong guess costs as much as dozens of
//! instructions. A `select` needs no guess, and Cranelift can move it out of a loop or share it.

use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::{
    Block, BlockArg, DataFlowGraph, Function, Inst, InstBuilder, InstructionData, Opcode, Value,
};

/// The most that an arm may cost, since it will now run whether it is needed or not.
const COSTLIEST_ARM: usize = 5;

/// One side of a branch: a block that only computes values, and passes them to `join`.
struct Arm {
    block: Block,
    instructions: Vec<Inst>,
    join: Block,
    values: Vec<Value>,
}

pub(super) fn convert_short_branches(function: &mut Function) {
    // The last block goes first, so that a nested branch is straight before the one around it.
    let blocks: Vec<Block> = function.layout.blocks().collect();
    for block in blocks.into_iter().rev() {
        let Some(branch) = function.layout.last_inst(block) else { continue };
        if let InstructionData::Brif { arg: condition, blocks: targets, .. } =
            function.dfg.insts[branch]
            && let [Some(then), Some(otherwise)] =
                targets.map(|target| arm(function, target.block(&function.dfg.value_lists)))
            && then.join == otherwise.join
            && !then.values.iter().any(|value| function.dfg.value_type(*value).is_float())
        {
            function.layout.remove_inst(branch);
            convert(function, block, condition, &then, &otherwise);
        }
    }
}

/// The block as an arm, if it is one. Each target of a branch has no other way in.
fn arm(function: &Function, block: Block) -> Option<Arm> {
    let dfg = &function.dfg;
    let mut instructions: Vec<Inst> = function.layout.block_insts(block).collect();
    let InstructionData::Jump { destination, .. } = dfg.insts[instructions.pop()?] else {
        return None;
    };
    let mut cost = 0;
    for instruction in &instructions {
        use Opcode::*;
        cost += match dfg.insts[*instruction].opcode() {
            Icmp | Uextend | Sextend | Ireduce => 0,
            Iadd | Isub | Imul | Band | Bor | Select => 1,
            // Any other division has a guard before it, and so is in no arm.
            Sdiv if is_constant(dfg, dfg.inst_args(*instruction)[1]) => 3,
            _ => return None,
        };
    }
    let is_arm = cost <= COSTLIEST_ARM;
    let values = destination.args(&dfg.value_lists).filter_map(|it| it.as_value()).collect();
    is_arm.then_some(Arm { block, instructions, join: destination.block(&dfg.value_lists), values })
}

fn is_constant(dfg: &DataFlowGraph, value: Value) -> bool {
    dfg.value_def(value).inst().is_some_and(|it| dfg.insts[it].opcode() == Opcode::Iconst)
}

/// Moves both arms to the end of `block`, and jumps to their join with the selected values.
fn convert(function: &mut Function, block: Block, condition: Value, then: &Arm, otherwise: &Arm) {
    for arm in [then, otherwise] {
        while let Some(instruction) = function.layout.first_inst(arm.block) {
            function.layout.remove_inst(instruction);
        }
        function.layout.remove_block(arm.block);
        for instruction in &arm.instructions {
            function.layout.append_inst(*instruction, block);
        }
    }
    let mut code = FuncCursor::new(function).at_bottom(block);
    let mut selected = Vec::new();
    for (&first, &second) in then.values.iter().zip(&otherwise.values) {
        let value =
            if first == second { first } else { code.ins().select(condition, first, second) };
        selected.push(BlockArg::Value(value));
    }
    code.ins().jump(then.join, &selected);
}
