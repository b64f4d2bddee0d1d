//! Recognises the sequences of instructions that the fused loop runs as one superinstruction,
//! which is here called an operation.
//!
//! Most of a stack program only carries values: `pushl 2  pushi 1  add  storel 2` is one addition
//! with two sources and a destination. No operation spans a label, so every jump leads to the
//! start of one.

use crate::code::instruction::Instruction::{self, *};
use crate::code::program::Program;
use crate::dialect::Dialect;
use crate::memory::cell::Cell;

#[derive(Clone, Copy, Debug)]
pub(super) struct Operation {
    pub(super) action: Action,
    /// The first of the instructions that it stands for, and how many they are.
    pub(super) pc: u32,
    pub(super) steps: u32,
}

#[derive(Debug)]
pub(super) struct Decoded {
    /// In the program's order, and then one that stands for its end.
    pub(super) operations: Vec<Operation>,
    /// By pc, the number of the operation that starts there, or [`NO_OPERATION`].
    pub(super) numbers: Vec<u32>,
}

const NO_OPERATION: u32 = u32::MAX;

/// The most instructions that one operation stands for. The test for a breakpoint relies on it.
pub(super) const MOST_STEPS: usize = 8;

/// The cell that `pushl` or `pushg` names: `offset` from `fp`, or from 0 if the mask clears that.
#[derive(Clone, Copy, Debug)]
pub(super) struct Slot {
    pub(super) fp_mask: u32,
    pub(super) offset: i32,
}

impl Slot {
    fn local(offset: i32) -> Slot {
        Slot { fp_mask: u32::MAX, offset }
    }

    fn global(offset: i32) -> Slot {
        Slot { fp_mask: 0, offset }
    }
}

/// Where an operand comes from: the stack, or a push that is part of the operation.
#[derive(Clone, Copy, Debug)]
#[repr(u8)]
pub(super) enum Source {
    Top,
    Slot(Slot),
    Integer(i32),
}

/// An index that is a slot plus a constant, with the bounds that a `check` puts on it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Subscript {
    pub(super) slot: Slot,
    pub(super) plus: i32,
    pub(super) low: i32,
    pub(super) high: i32,
}

/// The outcomes of a comparison for which it is true, one bit each.
#[derive(Clone, Copy, Debug)]
pub(super) struct Relation(u8);

impl Relation {
    const LESS: u8 = 1;
    const EQUAL: u8 = 2;
    const GREATER: u8 = 4;

    #[inline(always)]
    pub(super) fn holds(self, left: i32, right: i32) -> bool {
        // `cmp` gives -1, 0 or 1, which chooses the bit for less, equal or greater.
        self.0 >> (left.cmp(&right) as i8 + 1) & 1 == 1
    }
}

/// What is done with two integers. A result goes into the slot if there is one, or else on top.
#[derive(Clone, Copy, Debug)]
#[repr(u8)]
pub(super) enum Operator {
    Add(Option<Slot>),
    Subtract(Option<Slot>),
    Multiply(Option<Slot>),
    Divide(Option<Slot>),
    Remainder(Option<Slot>),
    Compare(Relation),
    /// A comparison and the `jz` that follows it.
    JumpUnless(Relation, u32),
}

/// Jumps and calls lead to an operation, by its number.
#[derive(Clone, Copy, Debug)]
#[repr(u8)]
pub(super) enum Action {
    Push(Cell),
    PushSlot(Slot),
    /// `pushfp pushi N padd`
    PushFrameAddress(i32),
    PushZeros(u32),
    Move(Source, Slot),
    Pop(u32),
    Duplicate,
    // Integer operations are the most frequent, so each pair of sources has a variant.
    TopWithTop(Operator),
    TopWithSlot(Slot, Operator),
    TopWithInteger(i32, Operator),
    SlotWithSlot(Slot, Slot, Operator),
    SlotWithInteger(Slot, i32, Operator),
    /// An instruction on two reals.
    Real(Source, RealOperator),
    ToReal,
    ToInteger,
    Check(Source, i32, i32),
    Offset(Source),
    /// `loadn`, with its index and the bounds that a `check` puts on that.
    Load(Source, i32, i32),
    /// All of `a[i + 1]`, where `a` is the address in a slot, or that of a global cell.
    LoadThrough(Slot, Subscript),
    LoadGlobal(i32, Subscript),
    /// `store N` with the value's source, or `storen`.
    Store(Source, Option<i32>),
    Jump(u32),
    /// `pusha L  call`
    Call(u32),
    Return,
    /// Left to the defining interpreter.
    Other,
}

impl Action {
    fn target(&mut self) -> Option<&mut u32> {
        match self {
            Action::Jump(to)
            | Action::Call(to)
            | Action::TopWithTop(Operator::JumpUnless(_, to))
            | Action::TopWithSlot(_, Operator::JumpUnless(_, to))
            | Action::TopWithInteger(_, Operator::JumpUnless(_, to))
            | Action::SlotWithSlot(_, _, Operator::JumpUnless(_, to))
            | Action::SlotWithInteger(_, _, Operator::JumpUnless(_, to)) => Some(to),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) enum RealOperator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

pub(super) fn decode(program: &Program) -> Decoded {
    let code = program.instructions();
    let (mut operations, mut numbers) = (Vec::new(), vec![NO_OPERATION; code.len() + 1]);
    let mut pc = 0;
    for end in label_targets(code) {
        while pc < end {
            let (action, rest) = action(&code[pc..end], program.dialect());
            let steps = end - pc - rest.len();
            assert!((1..=MOST_STEPS).contains(&steps), "{action:?} fuses {steps} instructions");
            numbers[pc] = operations.len() as u32;
            operations.push(Operation { action, pc: pc as u32, steps: steps as u32 });
            pc += steps;
        }
    }
    numbers[pc] = operations.len() as u32;
    operations.push(Operation { action: Action::Other, pc: pc as u32, steps: 1 });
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

/// The places that instructions name, in order, and the program's end.
fn label_targets(code: &[Instruction]) -> impl Iterator<Item = usize> {
    let mut is_target = vec![false; code.len() + 1];
    is_target[code.len()] = true;
    for instruction in code {
        if let Jump(label) | Jz(label) | Pusha(label) = instruction {
            is_target[label.index().min(code.len())] = true;
        }
    }
    (0..=code.len()).filter(move |pc| is_target[*pc])
}

/// What was recognised, and the instructions after it.
type Found<'c, T> = (T, &'c [Instruction]);

fn action(code: &[Instruction], dialect: Dialect) -> Found<'_, Action> {
    if let Some(found) =
        subscripted_load(code).or_else(|| on_integers(code)).or_else(|| on_one_source(code))
    {
        return found;
    }
    let (action, length) = match *code {
        [Pushgp, Pushi(n), Padd, ..] => (Action::Push(Cell::stack(n)), 3),
        [Pushfp, Pushi(n), Padd, ..] => (Action::PushFrameAddress(n), 3),
        [Pushi(n), ..] => (Action::Push(Cell::integer(n)), 1),
        [Pushl(n), ..] => (Action::PushSlot(Slot::local(n)), 1),
        [Pushg(n), ..] => (Action::PushSlot(Slot::global(n)), 1),
        [Pushgp, ..] => (Action::Push(Cell::stack(0)), 1),
        [Pushfp, ..] => (Action::PushFrameAddress(0), 1),
        [Pushf(x), ..] => (Action::Push(dialect.real(x)), 1),
        [Pushn(n @ 0..=64), ..] => (Action::PushZeros(n as u32), 1),
        [Pop(n @ 0..), ..] => (Action::Pop(n as u32), 1),
        [Dup(1) | Copy(1), ..] => (Action::Duplicate, 1),
        [Load(n), ..] => (Action::Load(Source::Integer(n), i32::MIN, i32::MAX), 1),
        [Itof, ..] => (Action::ToReal, 1),
        [Ftoi | Ftoisat, ..] => (Action::ToInteger, 1),
        [Jump(label), ..] => (Action::Jump(label.0), 1),
        [Pusha(label), Call, ..] => (Action::Call(label.0), 2),
        [Return, ..] => (Action::Return, 1),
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

/// An array, a subscript and `loadn`.
fn subscripted_load(code: &[Instruction]) -> Option<Found<'_, Action>> {
    match (code, source(code)) {
        ([Pushgp, Pushi(n), Padd, rest @ ..], _) => {
            subscript(rest).map(|(index, rest)| (Action::LoadGlobal(*n, index), rest))
        }
        ([Pushgp, rest @ ..], _) => {
            subscript(rest).map(|(index, rest)| (Action::LoadGlobal(0, index), rest))
        }
        (_, (Source::Slot(array), rest)) => {
            subscript(rest).map(|(index, rest)| (Action::LoadThrough(array, index), rest))
        }
        _ => None,
    }
}

fn subscript(code: &[Instruction]) -> Option<Found<'_, Subscript>> {
    let (Source::Slot(slot), rest) = source(code) else { return None };
    let (plus, rest) = match rest {
        [Pushi(n), Add, rest @ ..] => (*n, rest),
        [Pushi(n), Sub, rest @ ..] => (n.checked_neg()?, rest),
        _ => (0, rest),
    };
    let (low, high, rest) = match rest {
        [Check(low, high), Loadn, rest @ ..] => (*low, *high, rest),
        [Loadn, rest @ ..] => (i32::MIN, i32::MAX, rest),
        _ => return None,
    };
    Some((Subscript { slot, plus, low, high }, rest))
}

/// Up to two pushes, and an instruction on integers.
fn on_integers(code: &[Instruction]) -> Option<Found<'_, Action>> {
    let (first, rest) = source(code);
    // `jz` and `not` compare with a 0 that nothing pushes.
    let (second, (operator, rest)) = match rest {
        [Jz(_), ..] => (Source::Integer(0), comparison(!Relation::EQUAL, rest)),
        [Not, rest @ ..] => (Source::Integer(0), comparison(Relation::EQUAL, rest)),
        _ => (source(rest).0, operator(source(rest).1)?),
    };
    let action = match (first, second) {
        (Source::Top, Source::Top) => Action::TopWithTop(operator),
        (Source::Slot(slot), Source::Top) => Action::TopWithSlot(slot, operator),
        (Source::Integer(n), Source::Top) | (Source::Top, Source::Integer(n)) => {
            Action::TopWithInteger(n, operator)
        }
        (Source::Slot(left), Source::Slot(right)) => Action::SlotWithSlot(left, right, operator),
        (Source::Slot(slot), Source::Integer(n)) => Action::SlotWithInteger(slot, n, operator),
        _ => return None,
    };
    Some((action, rest))
}

fn operator(code: &[Instruction]) -> Option<Found<'_, Operator>> {
    let (instruction, rest) = code.split_first()?;
    let (slot, after_store) = destination(rest);
    Some(match instruction {
        Add => (Operator::Add(slot), after_store),
        Sub => (Operator::Subtract(slot), after_store),
        Mul => (Operator::Multiply(slot), after_store),
        Div | Divc => (Operator::Divide(slot), after_store),
        Mod => (Operator::Remainder(slot), after_store),
        Inf => comparison(Relation::LESS, rest),
        Infeq => comparison(Relation::LESS | Relation::EQUAL, rest),
        Sup => comparison(Relation::GREATER, rest),
        Supeq => comparison(Relation::GREATER | Relation::EQUAL, rest),
        Equal => comparison(Relation::EQUAL, rest),
        _ => return None,
    })
}

/// A comparison, with any `not` and `jz` at the start of the code after it.
fn comparison(outcomes: u8, code: &[Instruction]) -> Found<'_, Operator> {
    let (relation, code) = match code {
        [Not, rest @ ..] => (Relation(!outcomes), rest),
        _ => (Relation(outcomes), code),
    };
    match code {
        [Jz(label), rest @ ..] => (Operator::JumpUnless(relation, label.0), rest),
        _ => (Operator::Compare(relation), code),
    }
}

/// At most one push, and what is done with its value.
fn on_one_source(code: &[Instruction]) -> Option<Found<'_, Action>> {
    let (from, rest) = source(code);
    let real = |operator| (Action::Real(from, operator), 1);
    let (action, length) = match *rest {
        [Check(low, high), Loadn, ..] => (Action::Load(from, low, high), 2),
        [Check(low, high), ..] => (Action::Check(from, low, high), 1),
        [Loadn, ..] => (Action::Load(from, i32::MIN, i32::MAX), 1),
        [Storen, ..] => (Action::Store(from, None), 1),
        [Store(n), ..] => (Action::Store(from, Some(n)), 1),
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
