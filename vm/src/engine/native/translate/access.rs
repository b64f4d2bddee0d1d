//! Loads and stores: of slots, of globals, and through addresses.
//!
//! An access needs up to three guards: that the cell exists, that it is not vacant, and that it
//! is of the expected kind. A load's test of the kind also finds a vacant cell. A constant base
//! with a checked index needs neither of the first two, if all that it can reach is in memory.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{InstBuilder, Value};

use super::facts::{Fact, Place, Zone};
use super::values::{Fixed, Pointer, TRUSTED, UNCHANGING};
use super::{FARTHEST, Translated, Translator};
use crate::code::instruction::Instruction;
use crate::engine::native::exit::Reason;
use crate::engine::native::kind::{Kind, Operand};
use crate::engine::native::profile::Site;
use crate::engine::native::runtime::Context;
use crate::engine::native::unit::Refusal;
use crate::memory::arena::Run;
use crate::memory::cell::Cell;

/// A stack address that is known when compiling.
#[derive(Clone, Copy)]
enum Origin {
    Global(i32),
    Frame(i32),
}

impl Translator<'_, '_> {
    pub(super) fn load_local(&mut self, slot: i32) -> Translated {
        let position = self.position_of(slot)?;
        let operand = match self.frame.held.get(&position) {
            Some(operand) => *operand,
            None => {
                let (base, index) = (self.frame_address(position), self.integer(0));
                self.load(Operand::new(Kind::Stack, base), index)
            }
        };
        self.replace(0, operand);
        Ok(())
    }

    pub(super) fn store_local(&mut self, slot: i32) -> Translated {
        let ([operand], position) = (self.operands()?, self.position_of(slot)?);
        if position >= self.frame.top - 1 {
            return Err(Refusal::Unsuitable);
        } else if let Some(held) = self.frame.held.get_mut(&position) {
            *held = operand;
        } else {
            let (base, index) = (self.frame_address(position), self.integer(0));
            self.store(Operand::new(Kind::Stack, base), index, operand)?;
        }
        self.discard(1);
        Ok(())
    }

    fn position_of(&self, slot: i32) -> Translated<i32> {
        near(self.fp_position(), slot).ok_or(Refusal::Unsuitable)
    }

    pub(super) fn load_global(&mut self, cell: i32) {
        let (base, index) = (self.word(cell.into()), self.integer(0));
        let operand = self.load(Operand::new(Kind::Stack, base), index);
        self.replace(0, operand);
    }

    pub(super) fn store_global(&mut self, cell: i32) -> Translated {
        let ([operand], base, index) = (self.operands()?, self.word(cell.into()), self.integer(0));
        self.store(Operand::new(Kind::Stack, base), index, operand)?;
        self.discard(1);
        Ok(())
    }

    /// `load N`, or `loadn` if there is no written index.
    pub(super) fn load_element(&mut self, written: Option<i32>) -> Translated {
        let count = if written.is_some() { 1 } else { 2 };
        let (base, index) = self.element(count, written)?;
        let operand = self.load(base, index);
        self.replace(count, operand);
        Ok(())
    }

    /// `store N`, or `storen` if there is no written index.
    pub(super) fn store_element(&mut self, written: Option<i32>) -> Translated {
        let count = if written.is_some() { 2 } else { 3 };
        let ((base, index), [operand]) = (self.element(count, written)?, self.operands()?);
        self.store(base, index, operand)?;
        self.discard(count);
        Ok(())
    }

    /// The address that is the lowest of `count` operands, and the index that goes with it.
    fn element(&mut self, count: i32, written: Option<i32>) -> Translated<(Operand, Value)> {
        let first = self.first_of_top(count)?;
        let operands: Vec<_> =
            (first..self.frame.top).map(|position| self.held(position)).collect();
        let base = self.address(operands[0])?;
        let index = match written {
            Some(index) => self.integer(index),
            None => self.narrowed(operands[1], Kind::Integer, Reason::Guard)?,
        };
        let Some(origin) = self.constant_sum(base, index) else {
            return Ok((base, index));
        };
        // The program has shown that it reaches this slot through its address.
        let address = match origin {
            Origin::Global(cell) => self.word(cell.into()),
            Origin::Frame(position) if position < first => {
                self.spill(position);
                self.frame_address(position)
            }
            Origin::Frame(position) => self.frame_address(position),
        };
        Ok((Operand::new(Kind::Stack, address), self.integer(0)))
    }

    fn address(&mut self, operand: Operand) -> Translated<Operand> {
        let guess = match self.code[self.pc] {
            Instruction::Load(_) | Instruction::Store(_) => Kind::Stack,
            _ if self.units.profile.unseen_load == Kind::Integer => Kind::Stack,
            _ => Kind::Block,
        };
        let kind = match operand.kind {
            Kind::Any => self.units.profile.seen(Site::Operands(self.pc)).unwrap_or(guess),
            known => known,
        };
        if !matches!(kind, Kind::Stack | Kind::Block | Kind::Heap) {
            return Err(Refusal::Unsuitable);
        }
        Ok(Operand::new(kind, self.narrowed(operand, kind, Reason::Guard)?))
    }

    fn origin(&self, base: Operand) -> Option<Origin> {
        match self.meanings.get(&base.value).filter(|_| base.kind == Kind::Stack)? {
            Fixed::Constant(_, cell) => near(*cell as i32, 0).map(Origin::Global),
            Fixed::FrameAddress(position) => Some(Origin::Frame(*position)),
            Fixed::Context(_) => None,
        }
    }

    fn constant_sum(&self, base: Operand, index: Value) -> Option<Origin> {
        let index = self.constant_integer(index)?;
        match self.origin(base)? {
            Origin::Global(cell) => near(cell, index).map(Origin::Global),
            Origin::Frame(position) => near(position, index).map(Origin::Frame),
        }
    }

    pub(super) fn push_frame_address(&mut self, position: i32) {
        // If an offset follows, the program wants another cell, so this one may stay in a register.
        if !matches!(self.code.get(self.pc + 1), Some(Instruction::Pushi(_) | Instruction::Load(_)))
        {
            self.spill(position);
        }
        let address = self.frame_address(position);
        self.replace(0, Operand::new(Kind::Stack, address));
    }

    /// `padd`
    pub(super) fn offset(&mut self) -> Translated {
        let (base, index) = self.element(2, None)?;
        let wide = self.here().ins().sextend(I64, index);
        let result = if self.constant_integer(index) == Some(0) {
            base
        } else if base.kind == Kind::Stack {
            let sum = self.here().ins().iadd(base.value, wide);
            let low = self.here().ins().ireduce(I32, sum);
            let fitted = self.here().ins().sextend(I64, low);
            self.guard_that(IntCC::Equal, sum, fitted, Reason::Guard);
            Operand::new(Kind::Stack, sum)
        } else {
            let (offset, end) = (self.heap_offset(base, index), self.word(1 << Cell::OFFSET_BITS));
            self.guard_that(IntCC::UnsignedLessThan, offset, end, Reason::Guard);
            let shifted = self.here().ins().ishl_imm_u(wide, i64::from(Cell::BLOCK_BITS));
            Operand::new(Kind::Heap, self.here().ins().iadd(base.value, shifted))
        };
        self.replace(2, result);
        Ok(())
    }

    pub(super) fn length(&mut self) -> Translated {
        let [operand] = self.operands()?;
        let base = self.address(operand)?;
        if base.kind == Kind::Stack {
            return Err(Refusal::Unsuitable);
        }
        let length = self.run_field(base, offset_of!(Run, length));
        let most = self.word(i32::MAX.into());
        self.guard_that(IntCC::UnsignedLessThanOrEqual, length, most, Reason::Guard);
        let length = self.here().ins().ireduce(I32, length);
        self.replace(1, Operand::new(Kind::Integer, length));
        Ok(())
    }

    fn load(&mut self, base: Operand, index: Value) -> Operand {
        let place = self.place(base, index);
        if let Some(known) = self.frame.facts.content_of(place) {
            return known;
        }
        let pointer = self.pointer(base, place);
        let profile = &self.units.profile;
        let kind = profile.seen(Site::Result(self.pc)).unwrap_or(profile.unseen_load);
        let operand = if self.holds_integer(place) {
            Operand::new(Kind::Integer, self.here().ins().load(I32, TRUSTED, pointer.0, pointer.1))
        } else {
            self.read(pointer, kind, Reason::Guard)
        };
        if operand.kind == Kind::Any && place.zone == Zone::Stack {
            self.guard(operand.value, Reason::Guard);
        }
        self.learn_content(place, operand);
        operand
    }

    fn store(&mut self, base: Operand, index: Value, operand: Operand) -> Translated {
        let place = self.place(base, index);
        let operand = self.guard_integer_globals(place, operand)?;
        let pointer = self.pointer(base, place);
        let was_integer = self.holds_integer(place);
        let is_occupied = was_integer || self.frame.facts.content_of(place).is_some();
        if place.zone == Zone::Stack && !is_occupied {
            self.guard_occupied(pointer);
        }
        if operand.kind == Kind::Integer && was_integer {
            // The tag is already right.
            self.here().ins().store(TRUSTED, operand.value, pointer.0, pointer.1);
        } else {
            self.write(pointer, operand);
        }
        match operand.kind {
            Kind::Integer => self.frame.facts.overwrite_with_integer(place.zone),
            _ => self.frame.facts.overwrite(place.zone),
        }
        self.learn_content(place, operand);
        Ok(())
    }

    fn holds_integer(&self, place: Place) -> bool {
        self.units.has_integer_globals && matches!(place.zone, Zone::Globals(..))
            || self.frame.facts.has(Fact::HoldsInteger(place.base, place.index))
    }

    /// If all the globals are known to be integers, exits before a store that would end that.
    /// The interpreter then makes the store, and the code is compiled again.
    fn guard_integer_globals(&mut self, place: Place, operand: Operand) -> Translated<Operand> {
        if !self.units.has_integer_globals || operand.kind == Kind::Integer {
            return Ok(operand);
        }
        match place.zone {
            Zone::Globals(..) => Ok(Operand::new(
                Kind::Integer,
                self.narrowed(operand, Kind::Integer, Reason::Guard)?,
            )),
            Zone::Stack => {
                let (index, globals) = (
                    self.here().ins().sextend(I64, place.index),
                    self.word(self.units.globals as i64),
                );
                let cell = self.here().ins().iadd(place.base, index);
                let mut is_allowed =
                    self.here().ins().icmp(IntCC::SignedGreaterThanOrEqual, cell, globals);
                if matches!(operand.kind, Kind::Wide | Kind::Any) {
                    let boxed = self.boxed(operand);
                    let (is_integer, _) = self.unboxed(boxed, Kind::Integer);
                    is_allowed = self.here().ins().bor(is_allowed, is_integer);
                }
                self.guard(is_allowed, Reason::Guard);
                Ok(operand)
            }
            Zone::Frame(..) | Zone::Heap => Ok(operand),
        }
    }

    fn learn_content(&mut self, place: Place, operand: Operand) {
        self.learn(Fact::Holds(place, operand));
        if operand.kind == Kind::Integer {
            self.learn(Fact::HoldsInteger(place.base, place.index));
        }
    }

    fn place(&self, base: Operand, index: Value) -> Place {
        let anywhere = if base.kind == Kind::Stack { Zone::Stack } else { Zone::Heap };
        Place { base: base.value, index, zone: self.safe_zone(base, index).unwrap_or(anywhere) }
    }

    /// The cells that an access can reach, if they are sure to exist and to be in memory.
    fn safe_zone(&self, base: Operand, index: Value) -> Option<Zone> {
        let (low, high) = self.bounds(index).filter(|(low, high)| low <= high)?;
        match self.origin(base)? {
            Origin::Global(cell) => {
                let (low, high) = (near(cell, low)?, near(cell, high)?);
                (low >= 0 && (high as usize) < self.units.globals)
                    .then_some(Zone::Globals(low, high))
            }
            Origin::Frame(position) => {
                let (low, high) = (near(position, low)?, near(position, high)?);
                let is_own = low >= self.lowest && high < self.frame.top;
                let is_in_memory = self.frame.held.range(low..=high).next().is_none();
                (is_own && is_in_memory).then_some(Zone::Frame(low, high))
            }
        }
    }

    /// Where a place is in the machine's memory, guarded to exist.
    fn pointer(&mut self, base: Operand, Place { index, zone, .. }: Place) -> Pointer {
        let wide = match self.bounds(index) {
            // This extension costs nothing after most instructions.
            Some((0.., _)) => self.here().ins().uextend(I64, index),
            _ => self.here().ins().sextend(I64, index),
        };
        let exists = Fact::Indexes(base.value, index);
        let needs_guard = matches!(zone, Zone::Heap | Zone::Stack) && !self.frame.facts.has(exists);
        if needs_guard {
            let (cell, end) = match zone {
                Zone::Heap => {
                    (self.heap_offset(base, index), self.run_field(base, offset_of!(Run, length)))
                }
                _ => (
                    self.here().ins().iadd(base.value, wide),
                    self.context_field(offset_of!(Context, ceiling)),
                ),
            };
            self.guard_that(IntCC::UnsignedLessThan, cell, end, Reason::Guard);
            self.learn(exists);
        }
        let (Pointer(start, offset), index) = match self.origin(base) {
            Some(Origin::Frame(position)) => (self.frame_pointer(position), wide),
            Some(Origin::Global(cell)) => {
                let cells = self.context_field(offset_of!(Context, cells));
                (Pointer(cells, cell * Cell::BYTES as i32), wide)
            }
            None if zone == Zone::Stack => (Pointer(self.stack_pointer(base.value), 0), wide),
            None => {
                let cells = self.context_field(offset_of!(Context, heap_cells));
                let start = self.run_field(base, offset_of!(Run, start));
                (Pointer(self.cells_after(cells, start), 0), self.heap_offset(base, index))
            }
        };
        Pointer(self.cells_after(start, index), offset)
    }

    /// Guards that `index` is not negative and that the cell exists, with one comparison.
    pub(super) fn guard_index(&mut self, base: Value, index: Value) {
        let (ceiling, none) = (self.context_field(offset_of!(Context, ceiling)), self.word(0));
        let mut code = self.here();
        let is_below = code.ins().icmp(IntCC::UnsignedLessThan, base, ceiling);
        let room = code.ins().isub(ceiling, base);
        let room = code.ins().select(is_below, room, none);
        let room = code.ins().ireduce(I32, room);
        self.guard_that(IntCC::UnsignedLessThan, index, room, Reason::Guard);
        self.learn(Fact::Indexes(base, index));
    }

    /// Where the stack cell of that number is in the machine's memory.
    pub(super) fn stack_pointer(&mut self, cell: Value) -> Value {
        let cells = self.context_field(offset_of!(Context, cells));
        self.cells_after(cells, cell)
    }

    fn cells_after(&mut self, start: Value, count: Value) -> Value {
        let bytes = self.here().ins().ishl_imm_u(count, i64::from(Cell::BYTES.ilog2()));
        self.here().ins().iadd(start, bytes)
    }

    /// How far into its block `base[index]` lies.
    fn heap_offset(&mut self, base: Operand, index: Value) -> Value {
        let index = self.here().ins().sextend(I64, index);
        if base.kind == Kind::Block {
            return index;
        }
        let offset = self.here().ins().ushr_imm_u(base.value, i64::from(Cell::BLOCK_BITS));
        self.here().ins().iadd(offset, index)
    }

    /// A field of the entry that the table of blocks has for a heap address.
    fn run_field(&mut self, base: Operand, field: usize) -> Value {
        let table = self.context_field(offset_of!(Context, blocks));
        let mut code = self.here();
        let number = match base.kind {
            Kind::Block => base.value,
            _ => code.ins().band_imm_u(base.value, (1 << Cell::BLOCK_BITS) - 1),
        };
        let offset = code.ins().imul_imm_u(number, size_of::<Run>() as i64);
        let entry = code.ins().iadd(table, offset);
        code.ins().load(I64, UNCHANGING, entry, field as i32)
    }
}

/// The sum, if it is near enough to serve as a position or a displacement.
fn near(base: i32, offset: i32) -> Option<i32> {
    base.checked_add(offset).filter(|sum| (-FARTHEST..FARTHEST).contains(sum))
}
