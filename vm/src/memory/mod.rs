//! The stack and the heap under one memory limit.
//!
//! An instruction reserves the exact size that it needs before it allocates, so a huge request is
//! refused at no cost. The limit counts what the program holds, not how it is stored, and so it is
//! reached at the same step on every engine. Reserving may start a garbage collection, so an
//! instruction reserves while its operands are still on the stack, and before it makes anything.

pub(crate) mod arena;
pub(crate) mod block;
pub(crate) mod cell;
mod heap;
pub(crate) mod stack;
pub(crate) mod strings;
pub(crate) mod system;

use crate::fault::{FaultKind, Outcome};
use crate::limits::Limit;
use crate::memory::arena::Arena;
use crate::memory::cell::{Address, Cell};
use crate::memory::heap::Heap;
use crate::memory::stack::{Call, Stack};
use crate::memory::system::grow;

/// The least growth of the heap between two collections.
const COLLECTION_INTERVAL: u64 = 256 << 10;

#[derive(Clone, Debug)]
pub(crate) struct Memory {
    pub(crate) stack: Stack,
    pub(crate) heap: Heap,
    pub(crate) limit: u64,
    peak: u64,
    /// The size of the heap at which the next collection is due.
    next_collection: u64,
    pub(crate) pin: Option<Pin>,
}

/// Native code holds values where the collector cannot see them, and pointers into the heap.
/// While it runs, a request that would collect or move anything is deferred to the interpreter.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pin {
    /// The size that the heap may reach.
    pub(crate) heap_ceiling: u64,
    /// Whether a request has been refused only because the memory is pinned.
    pub(crate) has_deferred: bool,
}

impl Memory {
    pub(crate) fn new(limit: u64, keeps_blocks: bool) -> Memory {
        Memory {
            stack: Stack::default(),
            heap: Heap::new(keeps_blocks),
            limit,
            peak: 0,
            next_collection: COLLECTION_INTERVAL,
            pin: None,
        }
    }

    #[inline]
    fn used(&self) -> u64 {
        self.stack.bytes() + self.heap.bytes()
    }

    #[inline]
    pub(crate) fn room(&self) -> u64 {
        self.limit.saturating_sub(self.used())
    }

    pub(crate) fn peak(&self) -> u64 {
        self.peak.max(self.used())
    }

    pub(crate) fn note_peak(&mut self) {
        self.peak = self.peak();
    }

    fn exhausted(&self) -> Box<FaultKind> {
        FaultKind::Limit(Limit::Memory(self.limit)).into()
    }

    /// Faults unless `bytes` more fit under the limit, if need be after a collection.
    #[inline]
    fn reserve(&mut self, bytes: u64) -> Outcome<()> {
        if bytes > self.room() {
            self.collect()?;
            // Demand 1/64 of the limit to spare, or the program would do little but collect.
            if bytes.saturating_add(self.limit / 64) > self.room() {
                return Err(self.exhausted());
            }
        }
        self.peak = self.peak.max(self.used() + bytes);
        Ok(())
    }

    #[inline]
    fn reserve_in_heap(&mut self, bytes: u64) -> Outcome<()> {
        let size = self.heap.bytes().saturating_add(bytes);
        if let Some(pin) = self.pin {
            return self.defer_if(size > self.next_collection.min(pin.heap_ceiling));
        }
        if size > self.next_collection {
            self.collect()?;
        }
        self.reserve(bytes)
    }

    #[inline]
    fn defer_if(&mut self, condition: bool) -> Outcome<()> {
        match &mut self.pin {
            Some(pin) if condition => {
                pin.has_deferred = true;
                Err(self.exhausted())
            }
            _ => Ok(()),
        }
    }

    #[cold]
    fn collect(&mut self) -> Outcome<()> {
        self.note_peak();
        self.heap.collect(&self.stack)?;
        self.stack.release_excess();
        // The heap grows by as much as a collection looks at, so collecting takes linear time.
        let looked_at = self.used() + 4 * self.heap.entries() as u64;
        self.next_collection = self.heap.bytes() + looked_at.max(COLLECTION_INTERVAL);
        Ok(())
    }

    /// Allows the stack to grow until `sp` is `end`.
    #[inline]
    pub(crate) fn reserve_stack(&mut self, end: usize) -> Outcome<()> {
        if end > self.stack.sp {
            self.reserve(((end - self.stack.sp) as u64).saturating_mul(Cell::BYTES))?;
            self.stack.touch(end)?;
        }
        Ok(())
    }

    /// Replaces the top `count` cells by one.
    #[inline]
    pub(crate) fn replace(&mut self, count: usize, cell: Cell) -> Outcome<()> {
        let index = self.stack.sp - count;
        self.reserve_stack(index + 1)?;
        self.stack.cells[index] = cell;
        self.stack.sp = index + 1;
        Ok(())
    }

    /// Records a call. It reserves nothing, since `call` pops a code address of the same size.
    pub(crate) fn push_call(&mut self, call: Call) -> Outcome<()> {
        grow(&mut self.stack.calls, 1)?;
        self.stack.calls.push(call);
        Ok(())
    }

    pub(crate) fn load(&self, address: Address) -> Outcome<Cell> {
        Ok(match address {
            Address::Stack(index) => self.stack.read(index),
            Address::Heap { block, offset } => {
                self.heap.blocks.items[self.heap.locate(block, offset)?]
            }
        })
    }

    /// Pops `count` operands and writes `cell`. A stack cell at or above `sp` becomes the top.
    pub(crate) fn store(&mut self, count: usize, address: Address, cell: Cell) -> Outcome<()> {
        let mut sp = self.stack.sp - count;
        match address {
            Address::Heap { block, offset } => {
                let index = self.heap.locate(block, offset)?;
                self.heap.blocks.items[index] = cell;
            }
            Address::Stack(index @ ..0) => {
                if !self.stack.negative.contains_key(&index) {
                    self.reserve(Stack::NEGATIVE_CELL_BYTES)?;
                    let space = self.stack.negative.try_reserve(1);
                    space.map_err(|_| FaultKind::Limit(Limit::SystemMemory))?;
                }
                self.stack.negative.insert(index, cell);
            }
            Address::Stack(index) => {
                let index = usize::try_from(index).unwrap_or(usize::MAX - 1);
                if index >= sp {
                    self.reserve_stack(index + 1)?;
                    self.stack.cells[sp..index].fill(Cell::UNDEFINED);
                    sp = index + 1;
                }
                if index < self.stack.integer_globals && cell.as_integer().is_none() {
                    self.stack.integer_globals = 0;
                }
                self.stack.cells[index] = cell;
            }
        }
        self.stack.sp = sp;
        Ok(())
    }

    /// Allows `blocks` new blocks with `cells` cells between them.
    pub(crate) fn reserve_blocks(&mut self, blocks: u64, cells: u64) -> Outcome<()> {
        self.reserve_in_heap(Arena::<Cell>::cost(blocks, cells))?;
        let [blocks, cells] = [blocks, cells].map(|n| usize::try_from(n).unwrap_or(usize::MAX));
        if self.heap.blocks.count().saturating_add(blocks) > 1 << Cell::BLOCK_BITS {
            return Err(FaultKind::Limit(Limit::SystemMemory).into());
        }
        self.defer_if(!self.heap.blocks.has_space(blocks, cells))?;
        self.heap.blocks.make_space(blocks, cells)
    }

    #[inline]
    pub(crate) fn reserve_string(&mut self, bytes: usize) -> Outcome<()> {
        self.reserve_in_heap(Arena::<u8>::cost(1, bytes as u64))?;
        self.heap.strings.make_space(bytes)
    }

    #[inline]
    pub(crate) fn new_string(&mut self, text: &str) -> Outcome<Cell> {
        self.reserve_string(text.len())?;
        Ok(Cell::string(self.heap.strings.add(text)))
    }

    pub(crate) fn new_address(&mut self, address: Address) -> Outcome<Cell> {
        if let Some(cell) = Cell::near_address(address) {
            return Ok(cell);
        }
        self.reserve_in_heap(Arena::<Address>::cost(1, 1))?;
        self.heap.far_addresses.make_space(1, 1)?;
        Ok(Cell::far_address(self.heap.far_addresses.add(|run| run.push(address))))
    }
}
