//! Values that never change, and the conversions between cells and registers.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F64, I32, I64};
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Type, Value};

use super::facts::Fact;
use super::{Translated, Translator};
use crate::engine::native::exit::Reason;
use crate::engine::native::kind::{Kind, Operand};
use crate::engine::native::unit::Refusal;
use crate::memory::cell::Cell;

/// For memory that may be read or written without any check.
pub(super) const TRUSTED: MemFlagsData = MemFlagsData::trusted();
/// For memory that does not change while native code runs, so that loads can leave loops.
pub(super) const UNCHANGING: MemFlagsData = TRUSTED.with_readonly().with_can_move();
/// How far into a cell its tag lies.
const TAG_OFFSET: i32 = 4;

/// A value that is the same all through a unit. Each is defined once, in the prologue, and
/// Cranelift moves it to where it is needed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Fixed {
    Constant(Type, u64),
    /// The field at this offset in the context.
    Context(usize),
    /// The number of the cell at this position.
    FrameAddress(i32),
}

/// The address of a cell in the machine's memory: a register and a displacement.
#[derive(Clone, Copy)]
pub(super) struct Pointer(pub(super) Value, pub(super) i32);

impl Translator<'_, '_> {
    fn fixed(&mut self, meaning: Fixed) -> Value {
        if let Some(value) = self.fixed.get(&meaning) {
            return *value;
        }
        let prologue = self.prologue;
        let value = match meaning {
            Fixed::Constant(F64, bits) => self.at(prologue).ins().f64const(f64::from_bits(bits)),
            Fixed::Constant(width, bits) => self.at(prologue).ins().iconst(width, bits as i64),
            Fixed::Context(offset) => {
                let context = self.context();
                self.at(prologue).ins().load(I64, UNCHANGING, context, offset as i32)
            }
            Fixed::FrameAddress(position) => {
                // Without an `fp`, change the interface. That causes another pass, which has one.
                self.units.interfaces[self.number].takes_fp |= self.fp.is_none();
                let fp = self.fp.unwrap_or_else(|| self.word(0));
                self.at(prologue).ins().iadd_imm_s(fp, i64::from(position))
            }
        };
        self.fixed.insert(meaning, value);
        self.meanings.insert(value, meaning);
        value
    }

    pub(super) fn constant(&mut self, width: Type, bits: u64) -> Value {
        self.fixed(Fixed::Constant(width, bits))
    }

    pub(super) fn integer(&mut self, value: i32) -> Value {
        self.constant(I32, u64::from(value as u32))
    }

    pub(super) fn word(&mut self, value: i64) -> Value {
        self.constant(I64, value as u64)
    }

    pub(super) fn context(&mut self) -> Value {
        self.word(self.units.context_address as i64)
    }

    pub(super) fn context_field(&mut self, offset: usize) -> Value {
        self.fixed(Fixed::Context(offset))
    }

    pub(super) fn frame_address(&mut self, position: i32) -> Value {
        self.fixed(Fixed::FrameAddress(position))
    }

    pub(super) fn constant_bits(&self, value: Value) -> Option<u64> {
        match self.meanings.get(&value)? {
            Fixed::Constant(_, bits) => Some(*bits),
            _ => None,
        }
    }

    /// The value of a constant integer or stack address.
    pub(super) fn constant_integer(&self, value: Value) -> Option<i32> {
        self.constant_bits(value).map(|bits| bits as i32)
    }

    pub(super) fn push_cell(&mut self, cell: Cell) {
        let kind = Kind::of(cell, self.dialect);
        let value = match kind {
            Kind::Integer => self.integer(cell.0 as i32),
            Kind::Stack => self.word((cell.0 as i32).into()),
            Kind::Wide => self.word(f64::from_bits(!cell.0) as i64),
            Kind::Real => self.constant(F64, !cell.0),
            _ => self.constant(I64, cell.0),
        };
        self.replace(0, Operand::new(kind, value));
    }

    /// The operand as a cell.
    pub(super) fn boxed(&mut self, Operand { kind, value }: Operand) -> Value {
        if let Some(bits) = self.constant_bits(value) {
            return self.constant(I64, kind.cell(bits).0);
        }
        let payload = match kind {
            Kind::Any => return value,
            Kind::Wide => return self.boxed_wide(value),
            Kind::Real => {
                let bits = self.here().ins().bitcast(I64, MemFlagsData::new(), value);
                return self.here().ins().bnot(bits);
            }
            Kind::Integer => self.here().ins().uextend(I64, value),
            Kind::Stack => self.here().ins().band_imm_u(value, i64::from(u32::MAX)),
            Kind::Block | Kind::Heap => value,
        };
        let tag = self.constant(I64, kind.cell(0).0);
        self.here().ins().bor(payload, tag)
    }

    /// The operand in a register of a kind that can hold it.
    pub(super) fn widened(&mut self, operand: Operand, kind: Kind) -> Value {
        match (operand.kind, kind) {
            (_, Kind::Any) => self.boxed(operand),
            (Kind::Integer, Kind::Wide) => match self.constant_integer(operand.value) {
                Some(constant) => self.word(constant.into()),
                None => self.here().ins().sextend(I64, operand.value),
            },
            _ => operand.value,
        }
    }

    /// Whether a cell is of a kind, and its value if it is.
    pub(super) fn unboxed(&mut self, cell: Value, kind: Kind) -> (Value, Value) {
        let mut code = self.here();
        match kind {
            Kind::Integer | Kind::Stack => {
                let tag = code.ins().ushr_imm_u(cell, 32);
                let fits = code.ins().icmp_imm_u(IntCC::Equal, tag, tag_of(kind));
                let low = code.ins().ireduce(I32, cell);
                (fits, if kind == Kind::Stack { code.ins().sextend(I64, low) } else { low })
            }
            Kind::Real => {
                let lowest = Cell::LOWEST_REAL as i64;
                let fits = code.ins().icmp_imm_u(IntCC::UnsignedGreaterThanOrEqual, cell, lowest);
                let bits = code.ins().bnot(cell);
                (fits, code.ins().bitcast(F64, MemFlagsData::new(), bits))
            }
            Kind::Block | Kind::Heap => {
                let end = if kind == Kind::Block { 1 << Cell::BLOCK_BITS } else { Cell::HEAP_BIT };
                let payload = code.ins().bxor_imm_u(cell, Cell::HEAP_BIT as i64);
                (code.ins().icmp_imm_u(IntCC::UnsignedLessThan, payload, end as i64), payload)
            }
            Kind::Wide => self.unboxed_wide(cell),
            Kind::Any => (code.ins().iconst(I32, 1), cell),
        }
    }

    /// The operand as a value of `kind`. If its kind is not known, a guard tests it.
    pub(super) fn narrowed(
        &mut self,
        operand: Operand,
        kind: Kind,
        reason: Reason,
    ) -> Translated<Value> {
        if operand.kind.join(kind) == kind {
            return Ok(self.widened(operand, kind));
        } else if (operand.kind, kind) == (Kind::Wide, Kind::Integer) {
            let (fits, low) = self.low_half(operand.value);
            self.guard(fits, reason);
            return Ok(low);
        } else if operand.kind != Kind::Any {
            return Err(Refusal::Unsuitable);
        }
        let known = self.frame.facts.find(|fact| match fact {
            Fact::Unboxed(cell, known) if cell == operand.value && known.kind == kind => {
                Some(known)
            }
            _ => None,
        });
        if let Some(known) = known {
            return Ok(known.value);
        }
        let (fits, mut value) = self.unboxed(operand.value, kind);
        self.guard(fits, reason);
        if matches!(kind, Kind::Block | Kind::Heap) {
            // Cranelift may hoist a load from the table of blocks out of a loop, and so ahead of
            // the guard. Block 0 is always safe to look up.
            let harmless = self.word(0);
            value = self.here().ins().select(fits, value, harmless);
        }
        self.learn(Fact::Unboxed(operand.value, Operand::new(kind, value)));
        Ok(value)
    }

    /// Loads a cell that is expected to be of `kind`.
    pub(super) fn read(
        &mut self,
        Pointer(base, offset): Pointer,
        kind: Kind,
        reason: Reason,
    ) -> Operand {
        let value = match kind {
            Kind::Any => self.here().ins().load(I64, TRUSTED, base, offset),
            Kind::Integer | Kind::Stack => {
                let tag = self.here().ins().load(I32, TRUSTED, base, offset + TAG_OFFSET);
                let expected = self.integer(tag_of(kind) as i32);
                self.guard_that(IntCC::Equal, tag, expected, reason);
                match kind {
                    Kind::Integer => self.here().ins().load(I32, TRUSTED, base, offset),
                    _ => self.here().ins().sload32(TRUSTED, base, offset),
                }
            }
            _ => {
                let cell = self.here().ins().load(I64, TRUSTED, base, offset);
                let (fits, value) = self.unboxed(cell, kind);
                self.guard(fits, reason);
                value
            }
        };
        Operand::new(kind, value)
    }

    /// Exits if the cell is vacant.
    pub(super) fn guard_occupied(&mut self, Pointer(base, offset): Pointer) {
        let tag = self.here().ins().load(I32, TRUSTED, base, offset + TAG_OFFSET);
        self.guard(tag, Reason::Guard);
    }

    pub(super) fn write(&mut self, Pointer(base, offset): Pointer, operand: Operand) {
        if operand.kind == Kind::Integer && self.constant_bits(operand.value).is_none() {
            // An integer is loaded in halves too, and a processor forwards a store to a load
            // fastest when they have the same size.
            let tag = self.integer(Cell::INTEGER_TAG as i32);
            self.here().ins().store(TRUSTED, operand.value, base, offset);
            self.here().ins().store(TRUSTED, tag, base, offset + TAG_OFFSET);
        } else {
            let cell = self.boxed(operand);
            self.here().ins().store(TRUSTED, cell, base, offset);
        }
    }
}

fn tag_of(kind: Kind) -> i64 {
    (kind.cell(0).0 >> 32) as i64
}
