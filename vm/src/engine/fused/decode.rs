//! Recognises the runs of instructions that the fused loop does as one operation.
//!
//! No operation spans a label, so every jump leads to the start of one.

use super::operation::{
    Action, Arithmetic, Bounds, Branch, MOST_STEPS, Operation, Operator, RealOperator, Relation,
    Slot, Source, Subscript,
};
use crate::code::instruction::Instruction::{self, *};
use crate::code::program::Program;
use crate::dialect::Dialect;
use crate::memory::cell::Cell;

#[derive(Debug)]
pub(super) struct Decoded {
    /// In the program's order, and then an [`Action::Other`] that stands for its end.
    pub(super) operations: Vec<Operation>,
    /// By pc, the number of the operation that starts there, or [`NO_OPERATION`].
    pub(super) numbers: Vec<u32>,
}

const NO_OPERATION: u32 = u32::MAX;

pub(super) fn decode(program: &Program) -> Decoded {
    let code = program.instructions();
    let (is_target, is_loop_head) = label_targets(code);
    let (mut operations, mut numbers) = (Vec::new(), vec![NO_OPERATION; code.len() + 1]);
    let operation = |action, pc: usize, steps: usize| Operation {
        action,
        pc: pc as u32,
        steps: steps as u8,
        is_loop_head: is_loop_head[pc],
    };
    let mut pc = 0;
    for end in (0..=code.len()).filter(|pc| is_target[*pc]) {
        if pc < end && is_loop_head[pc] {
            operations.push(operation(Action::EnterLoop, pc, 0));
        }
        while pc < end {
            let (action, rest) = action(&code[pc..end], program.dialect());
            let steps = end - pc - rest.len();
            assert!((1..=MOST_STEPS).contains(&steps), "{action:?} fuses {steps} instructions");
            numbers[pc] = operations.len() as u32;
            operations.push(operation(action, pc, steps));
            pc += steps;
        }
    }
    numbers[pc] = operations.len() as u32;
    operations.push(operation(Action::Other, pc, 1));
    // Jumps name instructions so far. Make them name operations.
    for Operation { action, .. } in &mut operations {
        if let Some(to) = action.target() {
            match numbers.get(*to as usize) {
                Some(number) => *to = *number,
                None => *action = Action::Other,
            }
        }
    }
    Decoded { operations, numbers }
}

/// By pc, whether an instruction names that place, and whether one jumps back to it. The program's
/// end counts as named.
fn label_targets(code: &[Instruction]) -> (Vec<bool>, Vec<bool>) {
    let (mut is_target, mut is_loop_head) =
        (vec![false; code.len() + 1], vec![false; code.len() + 1]);
    is_target[code.len()] = true;
    for (pc, instruction) in code.iter().enumerate() {
        if let Jump(label) | Jz(label) | Pusha(label) = instruction {
            let target = label.index().min(code.len());
            is_target[target] = true;
            is_loop_head[target] |= target <= pc && !matches!(instruction, Pusha(_));
        }
    }
    (is_target, is_loop_head)
}

/// What was recognised, and the instructions after it.
type Found<'c, T> = (T, &'c [Instruction]);

fn action(code: &[Instruction], dialect: Dialect) -> Found<'_, Action> {
    let longer = on_element(code).or_else(|| written_remainder(code));
    if let Some(found) = longer.or_else(|| on_one_source(code)).or_else(|| on_integers(code)) {
        return found;
    }
    let (action, length) = match *code {
        [Pushgp, Pushi(n), Padd, ..] => (Action::Push(Cell::stack(n)), 3),
        [Pushfp, Pushi(n), Padd, ..] => (Action::PushAddress(Slot::local(n)), 3),
        [Pushi(n), ..] => (Action::Push(Cell::integer(n)), 1),
        [Pushl(n), ..] => (Action::PushSlot(Slot::local(n)), 1),
        [Pushg(n), ..] => (Action::PushSlot(Slot::global(n)), 1),
        [Pushgp, ..] => (Action::Push(Cell::stack(0)), 1),
        [Pushfp, ..] => (Action::PushAddress(Slot::local(0)), 1),
        [Pushf(x), ..] => (Action::Push(dialect.real(x)), 1),
        [Pushn(n @ 0..=64), ..] => (Action::PushZeros(n as u32), 1),
        [Pop(n @ 0..), Return, ..] => (Action::Return(n as u32), 2),
        [Pop(n @ 0..), ..] => (Action::Pop(n as u32), 1),
        [Dup(1) | Copy(1), ..] => (Action::Duplicate, 1),
        [Load(n), ..] => (Action::Load(Source::Integer(n), Bounds::ANY), 1),
        [Itof, ..] => (Action::ToReal, 1),
        [Ftoi | Ftoisat, ..] => (Action::ToInteger, 1),
        [Jump(label), ..] => (Action::Jump(label.0), 1),
        [Pusha(label), Call, ..] => (Action::Call(label.0), 2),
        [Return, ..] => (Action::Return(0), 1),
        _ => (Action::Other, 1),
    };
    (action, &code[length..])
}

/// The push that the code starts with, if it does.
fn source(code: &[Instruction]) -> Found<'_, Source> {
    match *code {
        [Pushi(n), ..] => (Source::Integer(n), &code[1..]),
        [Pushl(n), ..] => (Source::Slot(Slot::local(n)), &code[1..]),
        [Pushg(n), ..] => (Source::Slot(Slot::global(n)), &code[1..]),
        _ => (Source::Top, code),
    }
}

/// The store that the code starts with, if it does.
fn destination(code: &[Instruction]) -> Found<'_, Option<Slot>> {
    match *code {
        [Storel(n), ..] => (Some(Slot::local(n)), &code[1..]),
        [Storeg(n), ..] => (Some(Slot::global(n)), &code[1..]),
        _ => (None, code),
    }
}

/// An array and a subscript, with the `check` or the `loadn` that shows them to be that.
fn on_element(code: &[Instruction]) -> Option<Found<'_, Action>> {
    let (array, is_indirect, rest) = match (code, source(code)) {
        ([Pushgp, Pushi(n), Padd, rest @ ..], _) => (Slot::global(*n), false, rest),
        ([Pushfp, Pushi(n), Padd, rest @ ..], _) => (Slot::local(*n), false, rest),
        ([Pushgp, rest @ ..], _) => (Slot::global(0), false, rest),
        ([Pushfp, rest @ ..], _) => (Slot::local(0), false, rest),
        (_, (Source::Slot(slot), rest)) => (slot, true, rest),
        _ => return None,
    };
    let (Source::Slot(slot), rest) = source(rest) else { return None };
    let (plus, rest) = match rest {
        [Pushi(n), Add, rest @ ..] => (*n, rest),
        [Pushi(n), Sub, rest @ ..] => (n.checked_neg()?, rest),
        _ => (0, rest),
    };
    let (bounds, rest) = match rest {
        [Check(low, high), rest @ ..] => (Bounds(*low, *high), rest),
        [Loadn, ..] => (Bounds::ANY, rest),
        _ => return None,
    };
    let subscript = Subscript { slot, plus, bounds };
    Some(match rest {
        [Loadn, rest @ ..] if is_indirect => (Action::LoadThrough(array, subscript), rest),
        [Loadn, rest @ ..] => (Action::LoadElement(array, subscript), rest),
        _ if is_indirect => (Action::PushThrough(array, subscript), rest),
        _ => (Action::PushElement(array, subscript), rest),
    })
}

/// `i - i / j * j`, which is how C- writes a remainder.
fn written_remainder(code: &[Instruction]) -> Option<Found<'_, Action>> {
    let [i, same_i, j, Div, same_j, Mul, Sub, rest @ ..] = code else { return None };
    let (dividend, divisor, (to, rest)) = (source(code).0, source(&code[2..]).0, destination(rest));
    let is_remainder = i == same_i && j == same_j && ![dividend, divisor].contains(&Source::Top);
    is_remainder.then_some((Action::Remainder(dividend, divisor, to), rest))
}

/// Up to two pushes, and an instruction on integers.
fn on_integers(code: &[Instruction]) -> Option<Found<'_, Action>> {
    let (first, rest) = source(code);
    // `jz` and `not` compare with a 0 that nothing pushes.
    match rest {
        [Jz(_), ..] => {
            return comparison(first, Source::Integer(0), Relation::EQUAL.negated(), rest);
        }
        [Not, rest @ ..] => return comparison(first, Source::Integer(0), Relation::EQUAL, rest),
        _ => {}
    }
    let (left, right, rest) = match source(rest) {
        (Source::Top, rest) => (Source::Top, first, rest),
        (second, rest) => (first, second, rest),
    };
    let (instruction, rest) = rest.split_first()?;
    let (to, after_store) = destination(rest);
    let compare = |relation| comparison(left, right, relation, rest);
    let compute = |operator| arithmetic(left, right, Arithmetic { operator, to }, after_store);
    match instruction {
        Add => compute(Operator::Add),
        Sub => compute(Operator::Subtract),
        Mul => compute(Operator::Multiply),
        Div | Divc => Some((Action::Divide(left, right, to), after_store)),
        Mod => Some((Action::Remainder(left, right, to), after_store)),
        Inf => compare(Relation::LESS),
        Infeq => compare(Relation::AT_MOST),
        Sup => compare(Relation::AT_MOST.negated()),
        Supeq => compare(Relation::LESS.negated()),
        Equal => compare(Relation::EQUAL),
        _ => None,
    }
}

/// The variant for these sources, with the jump that follows if it counts a loop's turn.
fn arithmetic(
    left: Source,
    right: Source,
    how: Arithmetic,
    code: &[Instruction],
) -> Option<Found<'_, Action>> {
    let action = match (left, right) {
        (Source::Top, Source::Top) => Action::TopWithTop(how),
        (Source::Top, Source::Slot(slot)) => Action::TopWithSlot(slot, how),
        (Source::Top, Source::Integer(n)) => Action::TopWithInteger(n, how),
        (Source::Slot(left), Source::Slot(right)) => Action::SlotWithSlot(left, right, how),
        (Source::Slot(slot), Source::Integer(n)) => {
            let step = match how.operator {
                Operator::Add => Some(n),
                Operator::Subtract => n.checked_neg(),
                Operator::Multiply => None,
            };
            if let (Some(step), [Jump(label), rest @ ..]) = (step, code)
                && how.to == Some(slot)
            {
                return Some((Action::CountAndJump(slot, step, label.0), rest));
            }
            Action::SlotWithInteger(slot, n, how)
        }
        _ => return None,
    };
    Some((action, code))
}

/// A comparison, with any `not` and `jz` at the start of the code after it.
fn comparison(
    left: Source,
    right: Source,
    relation: Relation,
    code: &[Instruction],
) -> Option<Found<'_, Action>> {
    let (relation, code) = match code {
        [Not, rest @ ..] => (relation.negated(), rest),
        _ => (relation, code),
    };
    let [Jz(label), rest @ ..] = code else {
        return Some((Action::Compare(left, right, relation), code));
    };
    let branch = Branch { relation, otherwise: label.0 };
    let action = match (left, right) {
        (Source::Top, Source::Top) => Action::TestTopWithTop(branch),
        (Source::Top, Source::Slot(slot)) => Action::TestTopWithSlot(slot, branch),
        (Source::Top, Source::Integer(n)) => Action::TestTopWithInteger(n, branch),
        (Source::Slot(left), Source::Slot(right)) => Action::TestSlotWithSlot(left, right, branch),
        (Source::Slot(slot), Source::Integer(n)) => Action::TestSlotWithInteger(slot, n, branch),
        _ => return None,
    };
    Some((action, rest))
}

/// At most one push, and what is done with its value.
fn on_one_source(code: &[Instruction]) -> Option<Found<'_, Action>> {
    let (from, rest) = source(code);
    let real = |operator| (Action::Real(from, operator), 1);
    let (action, length) = match *rest {
        [Add, Check(low, high), Loadn, ..] => (Action::LoadAtSum(from, Bounds(low, high)), 3),
        [Add, Loadn, ..] => (Action::LoadAtSum(from, Bounds::ANY), 2),
        [Check(low, high), Loadn, ..] => (Action::Load(from, Bounds(low, high)), 2),
        [Check(low, high), ..] => (Action::Check(from, Bounds(low, high)), 1),
        [Loadn, ..] => (Action::Load(from, Bounds::ANY), 1),
        [Storen, ..] if from == Source::Top => (Action::StoreTop, 1),
        [Storen, ..] => (Action::Store(from, None), 1),
        [Store(n), ..] => (Action::Store(from, Some(n)), 1),
        [Storel(n), Return, ..] => (Action::ReturnWith(from, Slot::local(n), 0), 2),
        [Storel(n), Pop(locals @ 0..), Return, ..] => {
            (Action::ReturnWith(from, Slot::local(n), locals as u32), 3)
        }
        [Padd, ..] => (Action::Offset(from), 1),
        [Fadd, ..] => real(RealOperator::Add),
        [Fsub, ..] => real(RealOperator::Subtract),
        [Fmul, ..] => real(RealOperator::Multiply),
        [Fdiv, ..] => real(RealOperator::Divide),
        [Finf, ..] => real(RealOperator::Less),
        [Finfeq, ..] => real(RealOperator::AtMost),
        [Fsup, ..] => real(RealOperator::Greater),
        [Fsupeq, ..] => real(RealOperator::AtLeast),
        _ => (Action::Move(from, destination(rest).0?), 1),
    };
    Some((action, &rest[length..]))
}
