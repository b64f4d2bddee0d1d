//! A heap block as a debugger sees it.

use crate::memory::cell::Cell;
use crate::memory::heap::Heap;
use crate::value::Value;

/// A view of one heap block.
#[derive(Clone, Copy, Debug)]
pub struct Block<'m> {
    number: usize,
    cells: &'m [Cell],
    heap: &'m Heap,
}

impl<'m> Block<'m> {
    pub(crate) fn find(heap: &'m Heap, number: usize) -> Option<Block<'m>> {
        let cells = heap.blocks.get(number)?;
        Some(Block { number, cells, heap })
    }

    /// The number by which addresses name the block.
    pub fn number(&self) -> usize {
        self.number
    }

    /// One cell, if the block is that long.
    pub fn cell(&self, offset: usize) -> Option<Value> {
        Some(self.heap.value(*self.cells.get(offset)?))
    }

    /// All the cells, in order.
    pub fn cells(&self) -> impl ExactSizeIterator<Item = Value> + use<'m> {
        let heap = self.heap;
        self.cells.iter().map(move |cell| heap.value(*cell))
    }
}
