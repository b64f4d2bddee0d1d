//! Notes which cells each step of a run writes, so that the page can replay the stack and the heap.
//!
//! Only the cells that an instruction can touch are looked at, and equal neighbours are noted
//! together. A step therefore costs as little beside a huge array as anywhere else.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use cmvm::{Instruction, Machine, Value};

use super::describe::{Describer, PageValue, STACK};
use crate::tools::inspect::Address;

/// The length that is noted for a block when it is removed.
const REMOVED: i64 = -1;

/// The most writes that are noted, and cells that are looked at, before a recording is cut.
const MOST_WRITES: usize = 300_000;
const MOST_CELLS: usize = 100_000_000;

/// What must be known from before a step, since the step pops its operands.
pub(super) struct Before {
    instruction: Instruction,
    sp: usize,
    /// The top cell and the one below it.
    top: [Value; 2],
    /// The cell that the instruction stores into.
    target: Option<Address>,
}

impl Before {
    pub fn new(instruction: Instruction, machine: &Machine) -> Before {
        let below_top = |depth: i64| machine.cell(machine.sp() as i64 - 1 - depth);
        let target = Address::target_of(instruction, machine);
        Before { instruction, sp: machine.sp(), top: [below_top(0), below_top(1)], target }
    }
}

/// What one step did.
#[derive(Default)]
pub(super) struct Changes {
    /// The number and the length of each block that it made or removed.
    pub blocks: Vec<[i64; 2]>,
    /// The stack or a block, the first cell, the number of cells, and the number of their value.
    pub writes: Vec<[i64; 4]>,
}

pub(super) struct Watcher<'p> {
    describer: &'p Describer<'p>,
    /// Each distinct value that has been written.
    pub values: Vec<PageValue>,
    /// The place of each in `values`, by its text.
    numbers: HashMap<String, usize>,
    /// The blocks in the order of their making, for `popst`.
    made: Vec<usize>,
    changes: Changes,
    writes: usize,
    cells: usize,
}

impl<'p> Watcher<'p> {
    pub fn new(describer: &'p Describer<'p>) -> Watcher<'p> {
        Watcher {
            describer,
            values: Vec::new(),
            numbers: HashMap::new(),
            made: Vec::new(),
            changes: Changes::default(),
            writes: 0,
            cells: 0,
        }
    }

    /// What the step that followed `before` did, unless there has been too much to record.
    pub fn changes(&mut self, before: Before, machine: &Machine) -> Option<Changes> {
        self.note_top(&before, machine);
        let top = || machine.cell(machine.sp() as i64 - 1);
        match (before.instruction, before.target) {
            (Instruction::Copyarray, _) => self.note_array(before.top[1].clone(), machine),
            (_, Some(cell @ Address::Stack(index))) => {
                self.note(STACK, index..index + 1, &cell.read(machine));
            }
            (_, Some(cell @ Address::Heap { block, offset })) => {
                self.note(block as i64, offset..offset + 1, &cell.read(machine));
            }
            (Instruction::Popst, _) => {
                if let Some(block) = self.made.pop() {
                    self.changes.blocks.push([block as i64, REMOVED]);
                }
            }
            (Instruction::Alloc(_) | Instruction::Allocn, _)
            | (Instruction::Array(_) | Instruction::Chars, _) => {
                self.note_array(top(), machine);
                self.made.extend(self.changes.blocks.iter().map(|&[block, _]| block as usize));
            }
            _ => {}
        }
        if self.is_full() { None } else { Some(std::mem::take(&mut self.changes)) }
    }

    fn is_full(&self) -> bool {
        self.writes > MOST_WRITES || self.cells > MOST_CELLS
    }

    /// Notes the cells that were pushed, and any at the top that were replaced.
    fn note_top(&mut self, before: &Before, machine: &Machine) {
        let (old, new) = (before.sp as i64, machine.sp() as i64);
        // A result takes the place of its first operand, and `swap` changes one more.
        for at in (new - 2).max(0)..new.min(old) {
            let (was, value) = (before.top.get((old - 1 - at) as usize), machine.cell(at));
            let is_result = at == new - 1 && matches!(before.instruction, Instruction::Array(_));
            if was.map_or(is_result, |was| *was != value) {
                self.note(STACK, at..at + 1, &value);
            }
        }
        match before.instruction {
            Instruction::Pushn(_) if new > old => self.note(STACK, old..new, &machine.cell(old)),
            Instruction::Dupn | Instruction::Copyn => {
                self.note_all(STACK, old - 1, (old - 1..new).map(|at| machine.cell(at)));
            }
            _ => self.note_all(STACK, old, (old..new).map(|at| machine.cell(at))),
        }
    }

    /// Notes the block that `address` points to as new, and likewise the blocks that are its rows.
    fn note_array(&mut self, address: Value, machine: &Machine) {
        let (mut waiting, mut seen) = (vec![address], HashSet::new());
        while let Some(Value::Heap { block: number, .. }) =
            waiting.pop().filter(|_| !self.is_full())
        {
            let Some(block) = machine.block(number).filter(|_| seen.insert(number)) else {
                continue;
            };
            self.changes.blocks.push([number as i64, block.cells().len() as i64]);
            self.note_all(number as i64, 0, block.cells());
            waiting.extend(block.cells().take_while(|cell| matches!(cell, Value::Heap { .. })));
        }
    }

    /// Notes the cells from `start` on, each run of equal values as one write.
    fn note_all(&mut self, area: i64, mut start: i64, values: impl Iterator<Item = Value>) {
        let mut values = values.peekable();
        while let Some(value) = values.next().filter(|_| !self.is_full()) {
            let length = 1 + std::iter::from_fn(|| values.next_if_eq(&value)).count();
            self.note(area, start..start + length as i64, &value);
            self.cells += length;
            start += length as i64;
        }
    }

    fn note(&mut self, area: i64, cells: Range<i64>, value: &Value) {
        let number = *self.numbers.entry(value.to_string()).or_insert_with(|| {
            self.values.push(self.describer.value(value));
            self.values.len() - 1
        });
        self.changes.writes.push([area, cells.start, cells.end - cells.start, number as i64]);
        self.writes += 1;
    }
}
