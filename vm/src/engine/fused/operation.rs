//! The operations of the fused loop. Each stands for a run of instructions, and is what the
//! textbook calls a superinstruction.
//!
//! Most of a stack program only carries values: `pushl 2  pushi 1  add  storel 2` is one addition
//! with two sources and a destination.

use crate::memory::cell::Cell;

/// The most instructions that one operation stands for. The test for a breakpoint relies on it.
pub(super) const MOST_STEPS: usize = 8;

#[derive(Clone, Copy, Debug)]
pub(super) struct Operation {
    pub(super) action: Action,
    /// The first of the instructions that it stands for, and how many they are.
    pub(super) pc: u32,
    pub(super) steps: u8,
    /// Whether some jump leads back to it.
    pub(super) is_loop_head: bool,
}

/// What an operation does. A jump or a call leads to another operation, by its number.
#[derive(Clone, Copy, Debug)]
#[repr(u8)]
pub(super) enum Action {
    Push(Cell),
    PushSlot(Slot),
    PushAddress(Slot),
    PushZeros(u32),
    Move(Source, Slot),
    Pop(u32),
    Duplicate,

    // Choosing the next action takes much of the loop's time. So that one choice is enough, the
    // two most frequent actions have a variant for each pair of sources.
    TopWithTop(Arithmetic),
    TopWithSlot(Slot, Arithmetic),
    TopWithInteger(i32, Arithmetic),
    SlotWithSlot(Slot, Slot, Arithmetic),
    SlotWithInteger(Slot, i32, Arithmetic),
    TestTopWithTop(Branch),
    TestTopWithSlot(Slot, Branch),
    TestTopWithInteger(i32, Branch),
    TestSlotWithSlot(Slot, Slot, Branch),
    TestSlotWithInteger(Slot, i32, Branch),

    Divide(Source, Source, Option<Slot>),
    Remainder(Source, Source, Option<Slot>),
    Compare(Source, Source, Relation),
    /// An instruction on two reals.
    Real(Source, RealOperator),
    ToReal,
    ToInteger,

    Check(Source, Bounds),
    Offset(Source),
    /// `loadn`, with its index and the bounds that a `check` puts on that.
    Load(Source, Bounds),
    /// The same, where the index is the top cell plus the source, as in `a[i * n + j]`.
    LoadAtSum(Source, Bounds),
    /// All of `a[i + 1]`, where the slot is the first cell of `a`.
    LoadElement(Slot, Subscript),
    /// The same where the slot holds the address of `a`, as a parameter does.
    LoadThrough(Slot, Subscript),
    /// These two push the address and the index, for a later `storen`.
    PushElement(Slot, Subscript),
    PushThrough(Slot, Subscript),
    /// `storen`, with all its operands on the stack.
    StoreTop,
    /// `store N` or `storen`, with the value's source.
    Store(Source, Option<i32>),

    /// No instruction. It stands before a loop, so that native code can take over at once.
    EnterLoop,
    Jump(u32),
    /// `i = i + 1` and the jump back, with which most loops end.
    CountAndJump(Slot, i32, u32),
    /// `pusha L  call`
    Call(u32),
    /// `return`, after the `pop` of so many locals.
    Return(u32),
    /// The same, after a store of the result.
    ReturnWith(Source, Slot, u32),
    /// Left to the defining interpreter.
    Other,
}

impl Action {
    pub(super) fn target(&mut self) -> Option<&mut u32> {
        match self {
            Action::Jump(to) | Action::CountAndJump(_, _, to) | Action::Call(to) => Some(to),
            Action::TestTopWithTop(branch)
            | Action::TestTopWithSlot(_, branch)
            | Action::TestTopWithInteger(_, branch)
            | Action::TestSlotWithSlot(_, _, branch)
            | Action::TestSlotWithInteger(_, _, branch) => Some(&mut branch.otherwise),
            _ => None,
        }
    }
}

/// The cell that `pushl` or `pushg` names: `offset` from `fp`, or from 0 if the mask clears that.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Slot {
    pub(super) fp_mask: u32,
    pub(super) offset: i32,
}

impl Slot {
    pub(super) fn local(offset: i32) -> Slot {
        Slot { fp_mask: u32::MAX, offset }
    }

    pub(super) fn global(offset: i32) -> Slot {
        Slot { fp_mask: 0, offset }
    }
}

/// Where an operand comes from: the stack, or a push that is part of the operation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub(super) enum Source {
    Top,
    Slot(Slot),
    Integer(i32),
}

/// An addition, a subtraction or a multiplication.
#[derive(Clone, Copy, Debug)]
pub(super) struct Arithmetic {
    pub(super) operator: Operator,
    /// The slot for the result, or `None` for the top of the stack.
    pub(super) to: Option<Slot>,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Operator {
    Add,
    Subtract,
    Multiply,
}

/// A comparison and the `jz` that follows it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Branch {
    pub(super) relation: Relation,
    /// Where to go if the relation does not hold.
    pub(super) otherwise: u32,
}

/// A comparison, as the range of the differences `left - right` for which it is true. The range
/// may wrap round, so that "not equal" is all from 1 up to -1.
#[derive(Clone, Copy, Debug)]
pub(super) struct Relation {
    first: i64,
    length: i64,
}

impl Relation {
    pub(super) const EQUAL: Relation = Relation::between(0, 0);
    pub(super) const LESS: Relation = Relation::between(i64::MIN, -1);
    pub(super) const AT_MOST: Relation = Relation::between(i64::MIN, 0);

    const fn between(first: i64, last: i64) -> Relation {
        Relation { first, length: last.wrapping_sub(first).wrapping_add(1) }
    }

    pub(super) fn negated(self) -> Relation {
        Relation::between(self.first.wrapping_add(self.length), self.first.wrapping_sub(1))
    }

    #[inline(always)]
    pub(super) fn holds(self, left: i32, right: i32) -> bool {
        let difference = i64::from(left) - i64::from(right);
        (difference.wrapping_sub(self.first) as u64) < self.length as u64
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

/// The lowest and the highest value that a `check` allows.
#[derive(Clone, Copy, Debug)]
pub(super) struct Bounds(pub(super) i32, pub(super) i32);

impl Bounds {
    pub(super) const ANY: Bounds = Bounds(i32::MIN, i32::MAX);

    #[inline(always)]
    pub(super) fn check(self, value: i32) -> Option<i32> {
        (self.0 <= value && value <= self.1).then_some(value)
    }
}

/// An index that is a slot plus a constant.
#[derive(Clone, Copy, Debug)]
pub(super) struct Subscript {
    pub(super) slot: Slot,
    pub(super) plus: i32,
    pub(super) bounds: Bounds,
}
