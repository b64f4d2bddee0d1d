//! The operand stack as the fused loop sees it: the cells that can be used without asking for
//! memory.
//!
//! An operation reads its operands in place, counting how many it has `taken`, and changes the
//! stack only at its end. `sp` never exceeds the number of cells, so one comparison with it serves
//! both the machine's rule and the slice's bounds.

use super::decode::{Slot, Source};
use crate::memory::cell::Cell;

pub(super) struct Window<'s> {
    cells: &'s mut [Cell],
    sp: usize,
    pub(super) fp: u32,
}

impl<'s> Window<'s> {
    pub(super) fn new(cells: &'s mut [Cell], sp: usize, fp: usize) -> Window<'s> {
        assert!(sp <= cells.len());
        Window { cells, sp, fp: fp as u32 }
    }

    #[inline(always)]
    pub(super) fn sp(&self) -> usize {
        self.sp
    }

    /// Whether the cell would still be in use once `taken` cells were popped.
    #[inline(always)]
    fn is_in_use(&self, index: usize, taken: usize) -> bool {
        index < self.sp && (taken == 0 || index + taken < self.sp)
    }

    #[inline(always)]
    pub(super) fn in_use_mut(&mut self, index: usize, taken: usize) -> Option<&mut Cell> {
        // SAFETY: the index is below `sp`.
        self.is_in_use(index, taken).then(|| unsafe { self.cells.get_unchecked_mut(index) })
    }

    #[inline(always)]
    fn index_of(&self, slot: Slot) -> usize {
        ((self.fp & slot.fp_mask) as usize).wrapping_add_signed(slot.offset as isize)
    }

    #[inline(always)]
    pub(super) fn slot(&self, slot: Slot) -> Option<&Cell> {
        let index = self.index_of(slot);
        // SAFETY: the index is below `sp`.
        self.is_in_use(index, 0).then(|| unsafe { self.cells.get_unchecked(index) })
    }

    /// The next operand down, if it belongs to the current frame.
    #[inline(always)]
    fn next(&self, taken: &mut usize) -> Option<&Cell> {
        if self.sp <= self.fp as usize + *taken {
            return None;
        }
        *taken += 1;
        // SAFETY: `taken` is at least 1 and at most `sp`, so the index is below `sp`.
        Some(unsafe { self.cells.get_unchecked(self.sp - *taken) })
    }

    #[inline(always)]
    pub(super) fn take(&self, from: Source, taken: &mut usize) -> Option<Cell> {
        match from {
            Source::Top => self.next(taken).copied(),
            Source::Slot(slot) => self.slot(slot).copied(),
            Source::Integer(n) => Some(Cell::integer(n)),
        }
    }

    #[inline(always)]
    pub(super) fn integer(&self, from: Source, taken: &mut usize) -> Option<i32> {
        match from {
            Source::Top => integer_in(self.next(taken)?),
            Source::Slot(slot) => integer_in(self.slot(slot)?),
            Source::Integer(n) => Some(n),
        }
    }

    /// Pops operands that have been taken.
    #[inline(always)]
    pub(super) fn discard(&mut self, taken: usize) {
        self.sp -= taken.min(self.sp);
    }

    #[inline(always)]
    pub(super) fn pop(&mut self, count: usize) -> Option<()> {
        self.sp = self.sp.checked_sub(count).filter(|sp| *sp >= self.fp as usize)?;
        Some(())
    }

    /// Pops the operands and pushes the result.
    #[inline(always)]
    pub(super) fn replace(&mut self, taken: usize, result: Cell) -> Option<()> {
        let index = self.sp.wrapping_sub(taken);
        *self.cells.get_mut(index)? = result;
        self.sp = index + 1;
        Some(())
    }

    /// Pops the operands, and puts the result in the slot or else on top.
    #[inline(always)]
    pub(super) fn put_result(
        &mut self,
        taken: usize,
        result: Cell,
        to: Option<Slot>,
    ) -> Option<()> {
        let Some(slot) = to else {
            return self.replace(taken, result);
        };
        *self.in_use_mut(self.index_of(slot), taken)? = result;
        self.discard(taken);
        Some(())
    }

    #[inline(always)]
    pub(super) fn push_zeros(&mut self, count: usize) -> Option<()> {
        self.cells.get_mut(self.sp..)?.get_mut(..count)?.fill(Cell::ZERO);
        self.sp += count;
        Some(())
    }
}

/// `Cell::as_integer`, by two narrow loads, which takes half the machine instructions.
#[inline(always)]
fn integer_in(cell: &Cell) -> Option<i32> {
    // SAFETY: a cell is one `u64`, and any half of that is a `u32`.
    let halves = unsafe { &*std::ptr::from_ref(cell).cast::<[u32; 2]>() };
    let tag = usize::from(cfg!(target_endian = "little"));
    (halves[tag] == Cell::INTEGER_TAG).then(|| halves[1 - tag] as i32)
}
