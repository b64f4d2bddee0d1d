//! The place of a cell, on the stack or in the heap.

use cmvm::{Instruction, Machine, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Address {
    Stack(i64),
    Heap { block: usize, offset: i64 },
}

impl Address {
    pub fn of(value: &Value) -> Option<Address> {
        match *value {
            Value::Stack(index) => Some(Address::Stack(index)),
            Value::Heap { block, offset } => Some(Address::Heap { block, offset }),
            _ => None,
        }
    }

    /// The cell that `instruction` is about to write, if it is a store to one.
    #[inline]
    pub fn target_of(instruction: Instruction, machine: &Machine) -> Option<Address> {
        let operand = |depth: i64| machine.cell(machine.sp() as i64 - depth);
        Some(match instruction {
            Instruction::Storeg(offset) => Address::Stack(offset.into()),
            Instruction::Storel(offset) => Address::Stack(machine.fp() as i64 + i64::from(offset)),
            Instruction::Store(offset) => Address::of(&operand(2))?.plus(offset.into()),
            Instruction::Storen => Address::of(&operand(3))?.plus(match operand(2) {
                Value::Integer(index) => index.into(),
                Value::Real(index) => index as i64,
                _ => return None,
            }),
            _ => return None,
        })
    }

    pub fn value(self) -> Value {
        match self {
            Address::Stack(index) => Value::Stack(index),
            Address::Heap { block, offset } => Value::Heap { block, offset },
        }
    }

    pub fn plus(self, cells: i64) -> Address {
        match self {
            Address::Stack(index) => Address::Stack(index.saturating_add(cells)),
            Address::Heap { block, offset } => {
                Address::Heap { block, offset: offset.saturating_add(cells) }
            }
        }
    }

    /// How many cells lie from `first` up to this one.
    pub fn after(self, first: Address) -> Option<usize> {
        let distance = match (self, first) {
            (Address::Stack(index), Address::Stack(start)) => index.checked_sub(start),
            (Address::Heap { block, offset }, Address::Heap { block: other, offset: start }) => {
                offset.checked_sub(start).filter(|_| block == other)
            }
            _ => None,
        };
        distance?.try_into().ok()
    }

    /// A cell that does not exist is undefined.
    pub fn read(self, machine: &Machine) -> Value {
        match self {
            Address::Stack(index) => machine.cell(index),
            Address::Heap { block, offset } => {
                let cell = || machine.block(block)?.cell(offset.try_into().ok()?);
                cell().unwrap_or(Value::Undefined)
            }
        }
    }
}
