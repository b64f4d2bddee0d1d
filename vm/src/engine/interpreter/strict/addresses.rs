//! The loads and stores of a strict program.
//!
//! EWVM's stack and blocks are JavaScript arrays, and it hardly checks an index. A store at a
//! place that no array has, such as 1.5, adds a property to the array, and a load finds it again.
//! Here each such place gets a stack cell with a very negative number, which no address reaches.

use std::collections::BTreeMap;

use super::numbers::truncate_text;
use super::refuse;
use crate::engine::interpreter::State;
use crate::fault::{FaultKind, Outcome};
use crate::memory::cell::{Address, Cell};
use crate::number::shortest;

/// The longest that a JavaScript array can be.
const LONGEST_ARRAY: f64 = u32::MAX as f64;
/// A longer block takes no memory until its cells are written, as in JavaScript.
const LONGEST_DENSE_BLOCK: f64 = (1 << 20) as f64;
/// The stack cell that is never written. It stands for the address NaN, and for a missing property.
const NOWHERE: i64 = i64::MIN;

/// The cells that lie outside the stack and the blocks.
#[derive(Clone, Debug, Default)]
pub(super) struct ExtraCells {
    /// The stack cell that stands for each property, by its block and its name.
    numbers: BTreeMap<(Option<usize>, String), i64>,
    /// How many such cells have ever been made.
    count: i64,
    /// The length of each block that is too long to allocate. All its cells are properties.
    sparse_lengths: BTreeMap<usize, f64>,
}

/// An address plus an index, as JavaScript adds them.
struct Place {
    /// `None` is the stack.
    block: Option<usize>,
    position: f64,
    /// An index that is a string or an address. JavaScript appends its text to the position.
    suffix: Option<Cell>,
}

impl Place {
    /// What names it as a property.
    fn key(&self) -> (Option<usize>, String) {
        (self.block, format!("{} {:?}", shortest(self.position), self.suffix))
    }
}

impl State<'_> {
    /// `load N`, or `loadn` if there is no written index.
    pub(super) fn load_element(&mut self, written: Option<i32>) -> Outcome<()> {
        let operands = if written.is_some() { 1 } else { 2 };
        let place = self.checked_place(operands, written)?;
        let address = self.ordinary_address(&place).unwrap_or_else(|| {
            let number = self.strict.extra_cells.numbers.get(&place.key());
            Address::Stack(number.copied().unwrap_or(NOWHERE))
        });
        self.load(operands, address)
    }

    /// `store N`, or `storen` if there is no written index.
    pub(super) fn store_element(&mut self, written: Option<i32>) -> Outcome<()> {
        let operands = if written.is_some() { 2 } else { 3 };
        let place = self.checked_place(operands, written)?;
        let address = self.ordinary_address(&place).unwrap_or_else(|| {
            let ExtraCells { numbers, count, .. } = &mut self.strict.extra_cells;
            Address::Stack(*numbers.entry(place.key()).or_insert_with(|| {
                *count += 1;
                NOWHERE + *count
            }))
        });
        self.store(operands, address)
    }

    /// `padd`. EWVM keeps an address as text, and reads back only the integer that it starts with.
    pub(super) fn add_to_address(&mut self) -> Outcome<()> {
        let place = match self.checked_place(2, None).map_err(|fault| *fault) {
            Err(FaultKind::OutOfRange { value, high, .. }) => {
                let (offset, length) = (shortest(value), high + 1);
                let rule = format!(
                    "`padd` cannot leave its block, but the offset is {offset} and the length {length}"
                );
                return refuse(
                    rule,
                    "keep the block's own address, and give the index to `loadn` or `storen`",
                );
            }
            other => other?,
        };
        let position = truncate_text(place.position);
        let address = match place.block {
            Some(block) => Address::Heap { block, offset: position as i64 },
            None if position.is_nan() => Address::Stack(NOWHERE),
            None => Address::Stack((position as i64).max(NOWHERE + 1)),
        };
        let cell = self.memory.new_address(address)?;
        self.memory.replace(2, cell)
    }

    /// `alloc N`, or `allocn` if there is no written size.
    pub(super) fn allocate(&mut self, written: Option<i32>) -> Outcome<()> {
        let (operands, size) = match written {
            Some(size) => (0, Cell::integer(size)),
            None => (1, self.top::<1>()?[0]),
        };
        let length = self.size(size)? as f64;
        if length > LONGEST_ARRAY {
            return refuse("a block has fewer than 2^32 cells", "allocate a smaller one");
        }
        self.memory.reserve_stack(self.memory.stack.sp - operands + 1)?;
        let is_sparse = length > LONGEST_DENSE_BLOCK;
        let block =
            self.new_array(&[if is_sparse { Cell::ZERO } else { size }], Cell::UNDEFINED)?;
        if is_sparse {
            self.strict.extra_cells.sparse_lengths.insert(self.block(block)?, length);
        }
        self.memory.replace(operands, block)
    }

    /// `popst`
    pub(super) fn remove_block(&mut self) -> Outcome<()> {
        self.memory.heap.blocks.remove_newest()?;
        let removed = self.memory.heap.blocks.count();
        // The newest block has the highest number, so its properties come last.
        let extra_cells = &mut self.strict.extra_cells;
        for number in extra_cells.numbers.split_off(&(Some(removed), String::new())).values() {
            self.memory.stack.negative.remove(number);
        }
        extra_cells.sparse_lengths.remove(&removed);
        Ok(())
    }

    /// The place that an instruction names, if EWVM allows it. The address is the lowest of the
    /// `operands`, and the index is the next unless it is `written`.
    fn checked_place(&self, operands: usize, written: Option<i32>) -> Outcome<Place> {
        let cells = self.memory.stack.top(operands)?;
        let (block, base) = match self.address(cells[0])? {
            Address::Stack(NOWHERE) => (None, f64::NAN),
            Address::Stack(index) => (None, index as f64),
            Address::Heap { block, offset } => (Some(block), offset as f64),
        };
        let index = written.map_or_else(|| cells[1], Cell::integer);
        let (position, suffix) = match index.as_number() {
            Some(number) => (base + number, None),
            None if index == Cell::UNDEFINED => (f64::NAN, None),
            None => (base, Some(index)),
        };
        if let Some(block) = block {
            self.number(index)?;
            let dense_length = self.memory.heap.block(block)?.len() as f64;
            let length =
                self.strict.extra_cells.sparse_lengths.get(&block).unwrap_or(&dense_length);
            // `load` and `store` do not test for a negative position.
            let is_allowed = position < *length && (position >= 0.0 || written.is_some());
            if !is_allowed {
                let high = *length as i64 - 1;
                return Err(FaultKind::OutOfRange { value: position, low: 0, high }.into());
            }
        }
        Ok(Place { block, position, suffix })
    }

    /// The address of a place, unless it is a property.
    fn ordinary_address(&self, place: &Place) -> Option<Address> {
        let position = place.position;
        if place.suffix.is_some() || position.fract() != 0.0 || position.abs() >= LONGEST_ARRAY {
            return None;
        }
        let Some(block) = place.block else {
            return Some(Address::Stack(position as i64));
        };
        let offset = position as i64;
        self.memory.heap.locate(block, offset).ok()?;
        Some(Address::Heap { block, offset })
    }
}
