//! The stack as the translator sees it.
//!
//! A cell's *position* is its distance from the `fp` that the unit was entered with. Each position
//! below `top` is either *held* in a register, and then vacant in memory, or it is in memory.
//! Operands and the slots that `pushl` and `storel` name are held; arrays, and slots whose address
//! is taken, are not.

use std::collections::BTreeMap;
use std::ops::Range;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, Value};

use super::facts::{Facts, Zone};
use super::values::Pointer;
use super::{FARTHEST, Translated, Translator};
use crate::engine::native::analysis::FlowGraph;
use crate::engine::native::exit::Reason;
use crate::engine::native::kind::{Kind, Operand};
use crate::engine::native::runtime::{self, REFUSED};
use crate::engine::native::unit::Refusal;
use crate::memory::cell::Cell;

/// Up to this many cells are filled by a store each, and more by a call.
const FEW_CELLS: usize = 16;

#[derive(Clone, Debug)]
pub(super) struct Frame {
    /// The position of `sp`.
    pub(super) top: i32,
    pub(super) held: BTreeMap<i32, Operand>,
    pub(super) facts: Facts,
    /// If steps are counted, how many were left `uncounted` steps ago.
    pub(super) fuel: Option<Value>,
    pub(super) uncounted: i64,
}

impl Frame {
    pub(super) fn new(top: i32, fuel: Option<Value>) -> Frame {
        Frame { top, held: BTreeMap::new(), facts: Facts::default(), fuel, uncounted: 0 }
    }
}

impl Translator<'_, '_> {
    /// The position of the current function's `fp`, which is 0 unless it is inlined.
    pub(super) fn fp_position(&self) -> i32 {
        self.calls.last().map_or(0, |(_, fp)| *fp)
    }

    /// The top `COUNT` cells, which stay on the stack.
    pub(super) fn operands<const COUNT: usize>(&mut self) -> Translated<[Operand; COUNT]> {
        let first = self.first_of_top(COUNT as i32)?;
        Ok(std::array::from_fn(|index| self.held(first + index as i32)))
    }

    /// The position of the lowest of the top `count` cells, if the function may pop that many.
    pub(super) fn first_of_top(&self, count: i32) -> Translated<i32> {
        let first = self.frame.top - count;
        if first < self.fp_position() { Err(Refusal::Unsuitable) } else { Ok(first) }
    }

    /// Replaces the top `count` cells, which are held, by one.
    pub(super) fn replace(&mut self, count: i32, result: Operand) {
        self.discard(count);
        self.frame.held.insert(self.frame.top, result);
        self.frame.top += 1;
    }

    /// Removes the top `count` cells, which are held.
    pub(super) fn discard(&mut self, count: i32) {
        self.frame.top -= count;
        self.frame.held.split_off(&self.frame.top);
        self.ready_exit = None;
    }

    /// The cell at a position, which is held from now on.
    pub(super) fn held(&mut self, position: i32) -> Operand {
        if let Some(operand) = self.frame.held.get(&position) {
            return *operand;
        }
        let pointer = self.frame_pointer(position);
        let operand = self.read(pointer, Kind::Any, Reason::Guard);
        self.hold(position, operand);
        operand
    }

    /// Holds a cell that has just been read from memory.
    pub(super) fn hold(&mut self, position: i32, operand: Operand) {
        self.set_cell(position, Cell::UNDEFINED);
        self.frame.facts.overwrite(Zone::Frame(position, position));
        self.frame.held.insert(position, operand);
        self.ready_exit = None;
    }

    /// Moves the cell at a position to memory, if it is held.
    pub(super) fn spill(&mut self, position: i32) {
        if let Some(operand) = self.frame.held.remove(&position) {
            let pointer = self.frame_pointer(position);
            self.write(pointer, operand);
            self.ready_exit = None;
        }
    }

    pub(super) fn frame_pointer(&mut self, position: i32) -> Pointer {
        let fp = self.frame_address(0);
        Pointer(self.stack_pointer(fp), position * Cell::BYTES as i32)
    }

    fn set_cell(&mut self, position: i32, cell: Cell) {
        let (pointer, value) = (self.frame_pointer(position), self.constant(I64, cell.0));
        self.write(pointer, Operand::new(Kind::Any, value));
    }

    pub(super) fn copy(&mut self, count: i32) -> Translated {
        if self.frame.top - count < self.lowest {
            return Err(Refusal::Unsuitable);
        }
        for _ in 0..count {
            let operand = self.held(self.frame.top - count);
            self.replace(0, operand);
        }
        Ok(())
    }

    pub(super) fn push_zeros(&mut self, count: i32, graph: &FlowGraph) -> Translated {
        let (start, fp) = (self.frame.top, self.fp_position());
        let end =
            start.checked_add(count).filter(|end| *end < FARTHEST).ok_or(Refusal::Unsuitable)?;
        let held: Vec<i32> = if count as usize <= FEW_CELLS && !graph.takes_address {
            (start..end).collect()
        } else {
            graph.slots.range(start - fp..end - fp).map(|slot| fp + slot).collect()
        };
        self.fill(start..end, &held, Cell::ZERO);
        let zero = Operand::new(Kind::Integer, self.integer(0));
        self.frame.held.extend(held.into_iter().map(|position| (position, zero)));
        self.frame.top = end;
        Ok(())
    }

    pub(super) fn pop(&mut self, count: i32) -> Translated {
        let cells = self.first_of_top(count)?..self.frame.top;
        let held: Vec<i32> = self.frame.held.range(cells.clone()).map(|(at, _)| *at).collect();
        if held.len() < cells.len() {
            self.frame.facts.overwrite(Zone::Frame(cells.start, cells.end - 1));
            self.fill(cells, &held, Cell::UNDEFINED);
        }
        self.discard(count);
        Ok(())
    }

    /// Sets a range of the frame in memory to `cell`, but leaves the `held` positions vacant.
    fn fill(&mut self, cells: Range<i32>, held: &[i32], cell: Cell) {
        if cells.len() - held.len() <= FEW_CELLS {
            for position in cells {
                if !held.contains(&position) {
                    self.set_cell(position, cell);
                }
            }
            return;
        }
        let Pointer(frame, offset) = self.frame_pointer(cells.start);
        let start = self.here().ins().iadd_imm_s(frame, i64::from(offset));
        let arguments = [start, self.word(cells.len() as i64), self.constant(I64, cell.0)];
        let status = self.call_runtime(runtime::fill as *const (), &arguments);
        if cell != Cell::UNDEFINED {
            let refused = self.constant(I64, REFUSED);
            self.guard_that(IntCC::NotEqual, status, refused, Reason::Done);
            for position in held {
                self.set_cell(*position, Cell::UNDEFINED);
            }
        }
    }
}
