//! Tail recursion elimination: turn a function's last call of itself into a jump to its start.
//!
//! ```text
//! function gcd(u, v)           function gcd(u, v)
//!     ...                      L2: ...
//!     t1 = u % v                   t1 = u % v
//!     param v               ►      u = v
//!     param t1                     v = t1
//!     t2 = call gcd, 2             goto L2
//!     return t2
//! ```
//!
//! The new call takes over the frame of the old one. So nothing may point into that frame, and a
//! local whose first value matters must be made zero again.
//!
//! A function that also calls itself in another way is left alone. It would save little, and the
//! native engine unrolls recursion only where there is no loop.

use super::Log;
use crate::compiler::tac::analysis::aliases::Aliases;
use crate::compiler::tac::analysis::liveness::Liveness;
use crate::compiler::tac::{Function, Graph, Instruction, Kind, Op, Operand, Var};

/// How many labels and jumps may lie between a call and its `return`.
const LONGEST_WAY: usize = 16;

pub(super) fn run(function: &mut Function, aliases: &Aliases, log: &mut Log) {
    let positions = function.label_positions();
    let mut calls: Vec<usize> = (0..function.body.len()).collect();
    calls.retain(|&position| is_tail_call(function, position, &positions, aliases));
    let self_calls = function.callees().filter(|&callee| callee == function.id).count();
    if calls.is_empty()
        || calls.len() < self_calls
        || frame_is_exposed(function)
        || !can_end_otherwise(function, &calls)
    {
        return;
    }
    let locals = Liveness::locals_at_entry(function, aliases);
    let start = function.new_label();
    let mut additions =
        vec![(0, Instruction::new(Op::Label(start), None, Vec::new(), function.span))];
    for position in calls {
        let call = function.body[position].clone();
        log.note(call.span, || {
            format!(
                "{} is the last thing that {} does: it becomes a jump",
                function.show(&call),
                function.name
            )
        });
        let mut code = assign_parameters(function, &call);
        code.extend(locals.iter().map(|&local| function.zeroing(local, &call)));
        code.push(call.sibling(Op::Goto(start), None, Vec::new()));
        additions.extend(code.into_iter().map(|instruction| (position, instruction)));
        function.body[position].delete();
        if function.body[position + 1].op == Op::Return {
            function.body[position + 1].delete();
        }
    }
    function.splice(additions);
}

fn is_tail_call(
    function: &Function,
    position: usize,
    positions: &[usize],
    aliases: &Aliases,
) -> bool {
    let call = &function.body[position];
    if call.op != Op::Call(function.id) || call.result.is_some_and(|it| !aliases.is_private(it)) {
        return false;
    }
    let mut next = position + 1;
    for _ in 0..LONGEST_WAY {
        let Some(instruction) = function.body.get(next) else { break };
        next = match instruction.op {
            Op::Label(_) => next + 1,
            Op::Goto(label) => positions[label.0 as usize],
            Op::Return => {
                return instruction.operands.first().copied() == call.result.map(Operand::Var);
            }
            _ => break,
        };
    }
    false
}

/// Whether an argument might be the address of something in the frame.
fn frame_is_exposed(function: &Function) -> bool {
    let is_own = |var: Var| !matches!(function[var].kind, Kind::Global(_));
    function.has_local_array()
        || function.body.iter().any(|it| matches!(it.op, Op::Address(var) if is_own(var)))
}

/// Whether some path returns without a tail call. Recursion with no base case is left as it is, so
/// that it still ends at the memory limit and does not hang.
fn can_end_otherwise(function: &Function, calls: &[usize]) -> bool {
    let mut graph = Graph::new(function);
    let mut returns: Vec<bool> =
        graph.blocks.iter().map(|it| function.body[it.last()].op == Op::Return).collect();
    for &call in calls {
        let block = graph.block_at(call);
        graph.blocks[block].successors.clear();
        returns[block] = false;
    }
    graph.reverse_postorder().into_iter().any(|block| returns[block])
}

/// Gives each parameter its argument, as if all at once. The temporaries go last, and from the last
/// to the first, because that is how they lie on the stack.
fn assign_parameters(function: &mut Function, call: &Instruction) -> Vec<Instruction> {
    let copy = |target: Var, value: Operand| call.sibling(Op::Copy, Some(target), vec![value]);
    let (mut code, mut early, mut late) = (Vec::new(), Vec::new(), Vec::new());
    for (index, &argument) in call.operands.iter().enumerate() {
        match argument {
            Operand::Var(var) if var == Var(index) => {}
            // An earlier parameter may have its new value by now, so its old one is saved.
            Operand::Var(var) if var < Var(index) => {
                let saved = function.temporary_like(var);
                code.push(copy(saved, argument));
                late.push(copy(Var(index), Operand::Var(saved)));
            }
            Operand::Var(var) if function[var].kind == Kind::Temporary => {
                late.push(copy(Var(index), argument))
            }
            _ => early.push(copy(Var(index), argument)),
        }
    }
    code.extend(early);
    code.extend(late.into_iter().rev());
    code
}
