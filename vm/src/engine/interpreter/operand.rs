//! Takes an operand as the kind that an instruction needs, or faults with what was found instead.

use super::State;
use super::arithmetic::wrapped;
use crate::fault::{FaultKind, Outcome};
use crate::memory::cell::{Address, Cell, Content};

impl State<'_> {
    #[cold]
    pub(super) fn wrong_kind(&self, expected: &'static str, found: Cell) -> Box<FaultKind> {
        let found = self.memory.heap.value(found);
        FaultKind::WrongKind { expected, found }.into()
    }

    #[inline]
    pub(super) fn number(&self, cell: Cell) -> Outcome<f64> {
        cell.as_number().ok_or_else(|| self.wrong_kind("a number", cell))
    }

    /// There is one kind of number, so an integer is any number without a fraction.
    #[inline]
    pub(super) fn whole(&self, cell: Cell) -> Outcome<f64> {
        match cell.content() {
            Content::Integer(value) => Ok(value.into()),
            Content::Real(value) if value.fract() == 0.0 => Ok(value),
            _ => Err(self.wrong_kind("an integer", cell)),
        }
    }

    /// The low 32 bits of an integer.
    #[inline]
    pub(super) fn integer(&self, cell: Cell) -> Outcome<i32> {
        match cell.as_integer() {
            Some(value) => Ok(value),
            None => Ok(wrapped(self.whole(cell)?)),
        }
    }

    #[inline]
    pub(super) fn string(&self, cell: Cell) -> Outcome<usize> {
        match cell.content() {
            Content::String(number) => Ok(number),
            _ => Err(self.wrong_kind("a string", cell)),
        }
    }

    pub(super) fn address(&self, cell: Cell) -> Outcome<Address> {
        let address = self.memory.heap.address(cell);
        address.ok_or_else(|| self.wrong_kind("an address", cell))
    }

    /// The address of `address[index]`.
    pub(super) fn element(&self, address: Cell, index: Cell) -> Outcome<Address> {
        Ok(self.address(address)?.plus(self.whole(index)? as i64))
    }

    /// The block that an address points into, if it is one of the heap.
    pub(super) fn as_block(&self, cell: Cell) -> Option<usize> {
        match self.memory.heap.address(cell)? {
            Address::Heap { block, .. } => Some(block),
            Address::Stack(_) => None,
        }
    }

    pub(super) fn block(&self, cell: Cell) -> Outcome<usize> {
        self.as_block(cell).ok_or_else(|| self.wrong_kind("a heap address", cell))
    }

    /// The size for a new block.
    pub(super) fn size(&self, cell: Cell) -> Outcome<u64> {
        let size = self.whole(cell)? as i64;
        Ok(u64::try_from(size).map_err(|_| FaultKind::NegativeSize(size))?)
    }
}
