//! Blocks and strings, and the collector that reclaims those that nothing can reach.
//!
//! The collector marks from the stack and sweeps. When it runs depends only on what the program
//! has done, so blocks get the same numbers on every engine and in every replay.

use crate::fault::{FaultKind, Outcome};
use crate::memory::arena::Arena;
use crate::memory::cell::{Address, Cell, Content};
use crate::memory::stack::Stack;
use crate::memory::strings::Strings;
use crate::memory::system::grow;
use crate::value::Value;

#[derive(Clone, Debug)]
pub(crate) struct Heap {
    pub(crate) blocks: Arena<Cell>,
    pub(crate) strings: Strings,
    /// Addresses that do not fit in a cell. Each is a run of one item.
    pub(crate) far_addresses: Arena<Address>,
    /// `pushst` can name any block, so a program that uses the list of blocks loses none.
    keeps_blocks: bool,
}

/// Which numbers of each arena can still be reached.
pub(crate) struct Marks {
    pub(crate) blocks: Vec<bool>,
    strings: Vec<bool>,
    far_addresses: Vec<bool>,
    /// Blocks that are marked, but whose cells are still to be looked at.
    worklist: Vec<u32>,
}

impl Heap {
    pub(crate) fn new(keeps_blocks: bool) -> Heap {
        Heap {
            blocks: Arena::new(),
            strings: Strings::new(),
            far_addresses: Arena::new(),
            keeps_blocks,
        }
    }

    #[inline]
    pub(crate) fn bytes(&self) -> u64 {
        self.blocks.bytes() + self.strings.arena.bytes() + self.far_addresses.bytes()
    }

    /// The address that a cell holds, near or far.
    #[inline]
    pub(crate) fn address(&self, cell: Cell) -> Option<Address> {
        match cell.content() {
            Content::Address(address) => Some(address),
            Content::FarAddress(number) => self.far_addresses.get(number).map(|run| run[0]),
            _ => None,
        }
    }

    /// A copy of what a cell holds, with a string's text in place of its number.
    pub(crate) fn value(&self, cell: Cell) -> Value {
        match cell.content() {
            Content::Integer(value) => Value::Integer(value),
            Content::Real(value) => Value::Real(value),
            Content::Code(pc) => Value::Code(pc),
            Content::String(number) => {
                Value::String(self.strings.start(number, 1 << 16).to_owned())
            }
            Content::Undefined | Content::Address(_) | Content::FarAddress(_) => {
                match self.address(cell) {
                    Some(Address::Stack(index)) => Value::Stack(index),
                    Some(Address::Heap { block, offset }) => Value::Heap { block, offset },
                    None => Value::Undefined,
                }
            }
        }
    }

    pub(crate) fn block(&self, number: usize) -> Outcome<&[Cell]> {
        Ok(self.blocks.get(number).ok_or(FaultKind::NoSuchBlock(number as i64))?)
    }

    /// Where a block's cell lies among the cells of all blocks.
    pub(crate) fn locate(&self, block: usize, offset: i64) -> Outcome<usize> {
        let length = self.block(block)?.len() as i64;
        if !(0..length).contains(&offset) {
            let value = offset as f64;
            return Err(FaultKind::OutOfRange { value, low: 0, high: length - 1 }.into());
        }
        Ok(self.blocks.runs[block].start + offset as usize)
    }

    /// How many entries a collection looks at, whether in use or not.
    pub(crate) fn entries(&self) -> usize {
        self.blocks.runs.len() + self.strings.arena.runs.len() + self.far_addresses.runs.len()
    }

    pub(crate) fn collect(&mut self, stack: &Stack) -> Outcome<()> {
        let marks = self.mark(stack)?;
        if !self.keeps_blocks {
            self.blocks.sweep(&marks.blocks)?;
        }
        self.strings.sweep(&marks.strings)?;
        self.far_addresses.sweep(&marks.far_addresses)
    }

    pub(crate) fn mark(&self, stack: &Stack) -> Outcome<Marks> {
        let mut marks = Marks {
            blocks: unmarked(self.blocks.runs.len())?,
            strings: unmarked(self.strings.arena.runs.len())?,
            far_addresses: unmarked(self.far_addresses.runs.len())?,
            worklist: Vec::new(),
        };
        grow(&mut marks.worklist, self.blocks.runs.len())?;
        if self.keeps_blocks {
            for block in 0..self.blocks.count() {
                marks.reach_block(block);
            }
        }
        for cell in stack.in_use().iter().chain(stack.negative.values()) {
            self.reach(*cell, &mut marks);
        }
        while let Some(block) = marks.worklist.pop() {
            for cell in self.blocks.get(block as usize).unwrap_or_default() {
                self.reach(*cell, &mut marks);
            }
        }
        Ok(marks)
    }

    /// Marks whatever a cell points to.
    #[inline]
    fn reach(&self, cell: Cell, marks: &mut Marks) {
        match cell.content() {
            Content::String(number) => marks.strings[number] = true,
            Content::FarAddress(number) => marks.far_addresses[number] = true,
            Content::Address(_) => {}
            _ => return,
        }
        if let Some(Address::Heap { block, .. }) = self.address(cell) {
            marks.reach_block(block);
        }
    }
}

impl Marks {
    fn reach_block(&mut self, block: usize) {
        // A strict `pushst` can make the address of a block that has never existed.
        if self.blocks.get(block) == Some(&false) {
            self.blocks[block] = true;
            self.worklist.push(block as u32);
        }
    }
}

fn unmarked(count: usize) -> Outcome<Vec<bool>> {
    let mut marks = Vec::new();
    grow(&mut marks, count)?;
    marks.resize(count, false);
    Ok(marks)
}
