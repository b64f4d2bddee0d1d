//! The instructions that make, copy and convert whole heap blocks.
//!
//! An array of several dimensions is a block whose cells are the addresses of its rows. Nothing
//! here recurses, since a program chooses how deep its arrays are.

use super::State;
use crate::fault::{FaultKind, Outcome};
use crate::memory::cell::{Cell, Content};
use crate::memory::system::grow;

impl State<'_> {
    /// Makes an array with the given sizes, outermost first, whose elements are all `element`.
    pub(super) fn new_array(&mut self, sizes: &[Cell], element: Cell) -> Outcome<Cell> {
        let (mut blocks, mut cells, mut rows) = (0_u64, 0_u64, 1_u64);
        for size in sizes {
            blocks = blocks.saturating_add(rows);
            rows = rows.saturating_mul(self.size(*size)?);
            cells = cells.saturating_add(rows);
        }
        self.memory.reserve_blocks(blocks, cells)?;
        self.clock.charge(cells + sizes.len() as u64);

        // The cells of one level lie side by side, and each gets a row of the next.
        let mut level_start = self.memory.heap.blocks.items.len();
        let array = self.new_row(sizes[0], element)?;
        for size in &sizes[1..] {
            let level_end = self.memory.heap.blocks.items.len();
            for parent in level_start..level_end {
                self.memory.heap.blocks.items[parent] = self.new_row(*size, element)?;
            }
            level_start = level_end;
        }
        Ok(array)
    }

    fn new_row(&mut self, size: Cell, element: Cell) -> Outcome<Cell> {
        let row = std::iter::repeat_n(element, self.size(size)? as usize);
        Ok(Cell::block(self.memory.heap.blocks.add(|cells| cells.extend(row))))
    }

    pub(super) fn copy_array(&mut self, target: usize, source: usize) -> Outcome<()> {
        for (target, source) in self.pair_rows(target, source)? {
            let blocks = &self.memory.heap.blocks;
            let mut source = source.and_then(|source| blocks.range(source)).unwrap_or_default();
            for index in blocks.range(target).unwrap_or_default() {
                let cells = &self.memory.heap.blocks.items;
                let (old, new) = (cells[index], source.next().map(|index| cells[index]));
                if self.as_rows(old, new).is_none() {
                    let is_real = matches!(old.content(), Content::Real(_));
                    let zero = if is_real { Cell::real(0.0) } else { Cell::ZERO };
                    self.memory.heap.blocks.items[index] = new.unwrap_or(zero);
                }
            }
        }
        Ok(())
    }

    /// Every row of the target, with the row to copy into it. All faults are found here.
    fn pair_rows(&mut self, target: usize, source: usize) -> Outcome<Vec<(usize, Option<usize>)>> {
        let heap = &self.memory.heap;
        let mut pairs = vec![(target, Some(source))];
        let (mut done, mut visited) = (0, 0);
        while let Some(&(target, source)) = pairs.get(done) {
            let target = heap.block(target)?;
            let source = source.map_or(Ok(&[][..]), |source| heap.block(source))?;
            if source.len() > target.len() {
                let (length, room) = (source.len(), target.len());
                return Err(FaultKind::TooLong { length, room }.into());
            }
            // A proper array holds each cell once. One that contains itself would never end.
            visited += target.len();
            if visited > 2 * heap.blocks.items.len() {
                return Err(FaultKind::TangledArray.into());
            }
            for (index, old) in target.iter().enumerate() {
                if let Some(rows) = self.as_rows(*old, source.get(index).copied()) {
                    grow(&mut pairs, 1)?;
                    pairs.push(rows);
                }
            }
            done += 1;
        }
        self.clock.charge(visited as u64);
        Ok(pairs)
    }

    /// The blocks to copy between, if a target's cell and what goes into it are both rows.
    fn as_rows(&self, old: Cell, new: Option<Cell>) -> Option<(usize, Option<usize>)> {
        let target = self.as_block(old)?;
        match new {
            Some(new) => Some((target, Some(self.as_block(new)?))),
            None => Some((target, None)),
        }
    }

    /// A new block of a string's code points.
    pub(super) fn code_points(&mut self, string: usize) -> Outcome<Cell> {
        let count = self.memory.heap.strings.text(string).chars().count();
        self.memory.reserve_blocks(1, count as u64)?;
        self.clock.charge(count as u64);
        let heap = &mut self.memory.heap;
        let codes = heap.strings.text(string).chars().map(|code| Cell::integer(code as i32));
        Ok(Cell::block(heap.blocks.add(|cells| cells.extend(codes))))
    }

    /// The text of a block's code points, up to the first 0.
    pub(super) fn text_of(&self, block: usize) -> Outcome<String> {
        let mut text = String::new();
        for cell in self.memory.heap.block(block)? {
            match self.integer(*cell)? {
                0 => break,
                code => text.push(char::from_u32(code as u32).unwrap_or('\u{fffd}')),
            }
        }
        Ok(text)
    }
}
