//! The instructions on strings. Each charges the clock for the bytes that it touches.

use super::State;
use super::arithmetic::check_range;
use crate::fault::{FaultKind, Outcome};
use crate::memory::cell::Cell;
use crate::memory::strings::whole_characters;

impl State<'_> {
    #[inline]
    pub(super) fn new_string(&mut self, text: &str) -> Outcome<Cell> {
        self.clock.charge(text.len() as u64);
        self.memory.new_string(text)
    }

    #[inline]
    pub(super) fn parse<T>(
        &mut self,
        string: Cell,
        expected: &'static str,
        parser: impl Fn(&[u8]) -> Option<T>,
    ) -> Outcome<T> {
        let text = self.memory.heap.strings.bytes(self.string(string)?);
        self.clock.charge(text.len() as u64);
        parser(text).ok_or_else(|| {
            let text = whole_characters(text, 1024).to_owned();
            FaultKind::BadInput { expected, text }.into()
        })
    }

    pub(super) fn concat(&mut self, under: usize, top: usize) -> Outcome<Cell> {
        let strings = &self.memory.heap.strings;
        let length = strings.bytes(top).len() + strings.bytes(under).len();
        self.memory.reserve_string(length)?;
        self.clock.charge(length as u64);
        Ok(Cell::string(self.memory.heap.strings.join(top, under)))
    }

    pub(super) fn unit(&mut self, string: usize, index: f64) -> Outcome<Cell> {
        let strings = &mut self.memory.heap.strings;
        check_range(index, 0, strings.length(string) as i64 - 1)?;
        let (unit, work) = strings.unit(string, index as usize);
        self.clock.charge(work as u64);
        Ok(Cell::integer(unit.into()))
    }

    pub(super) fn compare(&mut self, left: usize, right: usize) -> Cell {
        let [left, right] = [left, right].map(|string| self.memory.heap.strings.bytes(string));
        self.clock.charge(left.len().min(right.len()) as u64);
        Cell::integer(left.cmp(right) as i32)
    }
}
