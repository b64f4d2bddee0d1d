//! The operand stack as the fused loop sees it: the cells that can be used without asking for
//! memory.
//!
//! An operation reads its operands in place, counting how many it has `taken`, and changes the
//! stack only at its end. `sp` never exceeds the number of cells, so one comparison with it serves
//! both the machine's rule and the slice's bounds.

use super::operation::{Slot, Source, Subscript};
use crate::memory::cell::Cell;

pub(super) struct Window<'s> {
    cells: &'s mut [Cell],
    sp: usize,
    pub(super) fp: u32,
    /// Only the interpreter may put anything but an integer in a cell below this.
    integer_globals: usize,
}

impl<'s> Window<'s> {
    pub(super) fn new(
        cells: &'s mut [Cell],
        sp: usize,
        fp: usize,
        integer_globals: usize,
    ) -> Window<'s> {
        assert!(sp <= cells.len());
        Window { cells, sp, fp: fp as u32, integer_globals }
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
    pub(super) fn index_of(&self, slot: Slot) -> usize {
        ((self.fp & slot.fp_mask) as usize).wrapping_add_signed(slot.offset as isize)
    }

    #[inline(always)]
    pub(super) fn slot(&self, slot: Slot) -> Option<&Cell> {
        let index = self.index_of(slot);
        // SAFETY: the index is below `sp`.
        self.is_in_use(index, 0).then(|| unsafe { self.cells.get_unchecked(index) })
    }

    #[inline(always)]
    pub(super) fn address_of(&self, slot: Slot) -> Option<Cell> {
        Some(Cell::stack(((self.fp & slot.fp_mask) as i32).checked_add(slot.offset)?))
    }

    /// Writes to a cell that would still be in use once `taken` cells were popped.
    #[inline(always)]
    pub(super) fn set(&mut self, index: usize, taken: usize, cell: Cell) -> Option<()> {
        if cell.as_integer().is_none() && index < self.integer_globals {
            return None;
        }
        *self.in_use_mut(index, taken)? = cell;
        Some(())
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

    #[inline(always)]
    pub(super) fn index(&self, subscript: &Subscript) -> Option<i32> {
        subscript.bounds.check(integer_in(self.slot(subscript.slot)?)?.checked_add(subscript.plus)?)
    }

    /// The two operands of an instruction. The right one lies on top, so it is taken first.
    #[inline(always)]
    pub(super) fn integers(
        &self,
        left: Source,
        right: Source,
        taken: &mut usize,
    ) -> Option<(i32, i32)> {
        let right = self.integer(right, taken)?;
        Some((self.integer(left, taken)?, right))
    }

    /// Pops operands that have been taken.
    #[inline(always)]
    pub(super) fn discard(&mut self, taken: usize) {
        self.sp -= taken.min(self.sp);
    }

    #[inline(always)]
    pub(super) fn can_pop(&self, count: usize) -> bool {
        self.sp.checked_sub(count).is_some_and(|sp| sp >= self.fp as usize)
    }

    #[inline(always)]
    pub(super) fn pop(&mut self, count: usize) -> Option<()> {
        self.can_pop(count).then(|| self.sp -= count)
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
        self.set(self.index_of(slot), taken, result)?;
        self.discard(taken);
        Some(())
    }

    #[inline(always)]
    pub(super) fn push_two(&mut self, cells: [Cell; 2]) -> Option<()> {
        *self.cells.get_mut(self.sp..)?.first_chunk_mut()? = cells;
        self.sp += 2;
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
