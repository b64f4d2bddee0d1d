//! Recognises the runs of instructions that the fused loop does as one operation.
//!
//! Most of a stack program only carries values: `pushl 2  pushi 1  add  storel 2` is one addition
//! with two sources and a sink. Every instruction gets the longest operation that starts there, so
//! a jump into the middle of a run finds an operation of its own.

use crate::cell::Cell;
use crate::dialect::Dialect;
use crate::instruction::Instruction::{self, *};
use crate::program::Program;

#[derive(Clone, Copy, Debug)]
pub(super) struct Operation {
    pub(super) action: Action,
    /// How many instructions it stands for.
    pub(super) steps: u8,
}

/// Where an operand comes from: the stack, or a push that is part of the operation.
#[derive(Clone, Copy, Debug)]
pub(super) enum Source {
    Top,
    Local(i32),
    Integer(i32),
    Global(i32),
}

/// Where a result goes: onto the stack, or into a store that is part of the operation.
#[derive(Clone, Copy, Debug)]
pub(super) enum Sink {
    Top,
    Local(i32),
    Global(i32),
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
        self.0 >> (u8::from(left >= right) + u8::from(left > right)) & 1 == 1
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Action {
    Push(Cell),
    /// `pushfp pushi N padd`
    PushFrameAddress(i32),
    PushZeros(u32),
    Move(Source, Sink),
    Pop(u32),
    Duplicate,
    Add(Source, Source, Sink),
    Subtract(Source, Source, Sink),
    Multiply(Source, Source, Sink),
    Divide(Source, Source, Sink),
    Remainder(Source, Source, Sink),
    Compare(Relation, Source, Source),
    /// An instruction on two reals.
    Real(Source, Source, RealOperator),
    ToReal,
    ToInteger,
    Check(Source, i32, i32),
    Offset(Source),
    /// `loadn`, with its index and the bounds that a `check` puts on that.
    Load(Source, i32, i32),
    /// `store N` with the value's source, or `storen`.
    Store(Source, Option<i32>),
    Jump(u32),
    /// A comparison and the `jz` that follows it.
    JumpUnless(Relation, Source, Source, u32),
    /// `pusha L  call`
    Call(u32),
    Return,
    /// Left to the defining interpreter.
    Other,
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

/// One operation for each instruction.
pub(super) fn decode(program: &Program) -> Vec<Operation> {
    let code = program.instructions();
    let at = |pc| {
        let (action, rest) = action(&code[pc..], program.dialect());
        let steps = (code.len() - pc - rest.len()) as u8;
        match action {
            Action::Jump(to) | Action::JumpUnless(.., to) | Action::Call(to)
                if to as usize > code.len() =>
            {
                Operation {
                    action: Action::Other,
                    steps: 1,
                }
            }
            _ => Operation { action, steps },
        }
    };
    (0..code.len()).map(at).collect()
}

/// What was recognised, and the instructions after it.
type Found<'c, T> = (T, &'c [Instruction]);

fn action(code: &[Instruction], dialect: Dialect) -> Found<'_, Action> {
    if let Some(found) = binary(code).or_else(|| unary(code)) {
        return found;
    }
    let (action, length) = match *code {
        [Pushgp, Pushi(n), Padd, ..] => (Action::Push(Cell::stack(n)), 3),
        [Pushfp, Pushi(n), Padd, ..] => (Action::PushFrameAddress(n), 3),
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

fn source(code: &[Instruction]) -> Option<Found<'_, Source>> {
    let (first, rest) = code.split_first()?;
    match *first {
        Pushi(n) => Some((Source::Integer(n), rest)),
        Pushl(n) => Some((Source::Local(n), rest)),
        Pushg(n) => Some((Source::Global(n), rest)),
        _ => None,
    }
}

fn sink(code: &[Instruction]) -> Found<'_, Sink> {
    match *code {
        [Storel(n), ..] => (Sink::Local(n), &code[1..]),
        [Storeg(n), ..] => (Sink::Global(n), &code[1..]),
        _ => (Sink::Top, code),
    }
}

/// Up to two pushes, and an instruction that takes two numbers.
fn binary(code: &[Instruction]) -> Option<Found<'_, Action>> {
    let (left, right, code) = match source(code) {
        None => (Source::Top, Source::Top, code),
        Some((first, rest)) => match source(rest) {
            None => (Source::Top, first, rest),
            Some((second, rest)) => (first, second, rest),
        },
    };
    let (operator, rest) = code.split_first()?;
    let (sink, after_sink) = sink(rest);
    let real = |operator| (Action::Real(left, right, operator), rest);
    let compare = |outcomes| comparison(outcomes, left, right, rest);
    Some(match operator {
        Add => (Action::Add(left, right, sink), after_sink),
        Sub => (Action::Subtract(left, right, sink), after_sink),
        Mul => (Action::Multiply(left, right, sink), after_sink),
        Div | Divc => (Action::Divide(left, right, sink), after_sink),
        Mod => (Action::Remainder(left, right, sink), after_sink),
        Inf => compare(Relation::LESS),
        Infeq => compare(Relation::LESS | Relation::EQUAL),
        Sup => compare(Relation::GREATER),
        Supeq => compare(Relation::GREATER | Relation::EQUAL),
        Equal => compare(Relation::EQUAL),
        Fadd => real(RealOperator::Add),
        Fsub => real(RealOperator::Subtract),
        Fmul => real(RealOperator::Multiply),
        Fdiv => real(RealOperator::Divide),
        Finf => real(RealOperator::Less),
        Finfeq => real(RealOperator::AtMost),
        Fsup => real(RealOperator::Greater),
        Fsupeq => real(RealOperator::AtLeast),
        _ => return None,
    })
}

/// A comparison, with any `not` and `jz` at the start of the code after it.
fn comparison(
    outcomes: u8,
    left: Source,
    right: Source,
    code: &[Instruction],
) -> Found<'_, Action> {
    let (relation, code) = match code {
        [Not, rest @ ..] => (Relation(!outcomes), rest),
        _ => (Relation(outcomes), code),
    };
    match code {
        [Jz(label), rest @ ..] => (Action::JumpUnless(relation, left, right, label.0), rest),
        _ => (Action::Compare(relation, left, right), code),
    }
}

/// At most one push, and what is done with its value.
fn unary(code: &[Instruction]) -> Option<Found<'_, Action>> {
    let (from, rest) = source(code).unwrap_or((Source::Top, code));
    let zero = Source::Integer(0);
    let (action, length) = match *rest {
        [Check(low, high), Loadn, ..] => (Action::Load(from, low, high), 2),
        [Check(low, high), ..] => (Action::Check(from, low, high), 1),
        [Loadn, ..] => (Action::Load(from, i32::MIN, i32::MAX), 1),
        [Storen, ..] => (Action::Store(from, None), 1),
        [Store(n), ..] => (Action::Store(from, Some(n)), 1),
        [Padd, ..] => (Action::Offset(from), 1),
        [Jz(_), ..] => return Some(comparison(!Relation::EQUAL, from, zero, rest)),
        [Not, ..] => return Some(comparison(Relation::EQUAL, from, zero, &rest[1..])),
        _ => {
            let (to, rest) = sink(rest);
            return (rest.len() < code.len()).then_some((Action::Move(from, to), rest));
        }
    };
    Some((action, &rest[length..]))
}
