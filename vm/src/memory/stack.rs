//! The operand stack, its two registers, and the separate stack of calls.
//!
//! Nothing here knows about the memory limit: code that grows the stack reserves the space from
//! `Memory` first.

use std::collections::HashMap;

use crate::fault::{FaultKind, Outcome};
use crate::limits::Limit;
use crate::memory::cell::Cell;
use crate::memory::system::{grow, release_excess};

/// A call that has not yet returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Call {
    return_pc: u32,
    saved_fp: u32,
}

impl Call {
    pub(crate) const BYTES: u64 = 8;

    pub(crate) fn new(return_pc: usize, saved_fp: usize) -> Call {
        Call { return_pc: return_pc as u32, saved_fp: saved_fp as u32 }
    }

    /// The instruction after the `call`.
    pub fn return_pc(&self) -> usize {
        self.return_pc as usize
    }

    /// The caller's `fp`.
    pub fn saved_fp(&self) -> usize {
        self.saved_fp as usize
    }
}

#[derive(Debug, Default)]
pub(crate) struct Stack {
    /// The cells in use, then stale ones up to `touched`, then undefined ones.
    pub(crate) cells: Vec<Cell>,
    pub(crate) sp: usize,
    pub(crate) fp: usize,
    pub(crate) touched: usize,
    /// The cells below this are globals that all hold integers, so native code need not test their
    /// kinds. It becomes 0 when anything else is stored in one.
    pub(crate) integer_globals: usize,
    pub(crate) calls: Vec<Call>,
    /// The cells with negative numbers, which sit apart and do not move `sp`.
    pub(crate) negative: HashMap<i64, Cell>,
}

impl Stack {
    /// So that the number of any cell fits in a stack address.
    const MOST_CELLS: usize = i32::MAX as usize;
    /// What a negative cell counts for. That is more than its share of a growing table, so that a
    /// loop that runs off the bottom of the stack ends as soon as one that runs off the top.
    pub(crate) const NEGATIVE_CELL_BYTES: u64 = 256;

    #[inline]
    pub(crate) fn bytes(&self) -> u64 {
        self.sp as u64 * Cell::BYTES
            + self.calls.len() as u64 * Call::BYTES
            + self.negative.len() as u64 * Self::NEGATIVE_CELL_BYTES
    }

    pub(crate) fn in_use(&self) -> &[Cell] {
        &self.cells[..self.sp]
    }

    /// The top `count` cells, which must all belong to the current frame.
    #[inline]
    pub(crate) fn top(&self, count: usize) -> Outcome<&[Cell]> {
        let available = self.sp - self.fp;
        if count > available {
            return Err(FaultKind::Underflow { needed: count, available }.into());
        }
        Ok(&self.cells[self.sp - count..self.sp])
    }

    /// Any cell. One that was never written, or has been popped, is undefined.
    pub(crate) fn read(&self, index: i64) -> Cell {
        let cell = match usize::try_from(index) {
            Ok(index) => self.in_use().get(index),
            Err(_) => self.negative.get(&index),
        };
        cell.copied().unwrap_or(Cell::UNDEFINED)
    }

    /// Makes the cells below `end` ready to be written, and a few more, so that most pushes find
    /// their cell ready.
    #[inline]
    pub(crate) fn touch(&mut self, end: usize) -> Outcome<()> {
        if end > self.touched {
            let roomy = end.saturating_add(32 + end / 256);
            self.provide(roomy)?;
            self.touched = roomy;
        }
        Ok(())
    }

    /// Makes sure that the cells below `end` exist.
    pub(crate) fn provide(&mut self, end: usize) -> Outcome<()> {
        if end > Self::MOST_CELLS {
            return Err(FaultKind::Limit(Limit::SystemMemory).into());
        }
        if let Some(more) = end.checked_sub(self.cells.len()) {
            grow(&mut self.cells, more)?;
            self.cells.resize(end, Cell::UNDEFINED);
        }
        Ok(())
    }

    /// Returns to the system the memory that a deep recursion no longer uses.
    pub(crate) fn release_excess(&mut self) {
        self.cells.truncate(2 * self.sp + (1 << 16));
        self.touched = self.touched.min(self.cells.len());
        release_excess(&mut self.cells);
        release_excess(&mut self.calls);
    }
}

impl Clone for Stack {
    /// Copies only the cells in use.
    fn clone(&self) -> Stack {
        Stack {
            cells: self.in_use().to_vec(),
            touched: self.sp,
            calls: self.calls.clone(),
            negative: self.negative.clone(),
            ..*self
        }
    }
}
