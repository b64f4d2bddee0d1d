//! What native code knows about a value when it is compiled.

use cranelift_codegen::ir::{Type, Value, types};

use crate::dialect::Dialect;
use crate::memory::cell::{Address, Cell, Content};

/// A wide integer is smaller than this, which is a little under 2^63.
pub(super) const WIDE_LIMIT: f64 = 9e18;

/// The form in which a register holds a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    /// A 32-bit integer.
    Integer,
    /// An integer of `ewvm` that may need more than 32 bits, in 64. In memory it is then a real.
    Wide,
    /// A 64-bit float.
    Real,
    /// The number of a stack cell, in 64 bits but within the range of 32.
    Stack,
    /// The start of a heap block, as the block's number.
    Block,
    /// Any address in the heap: a block's number with an offset above it, as in a cell.
    Heap,
    /// The cell itself, to be taken apart by whatever uses it.
    Any,
}

impl Kind {
    pub(super) fn of(cell: Cell, dialect: Dialect) -> Kind {
        match cell.content() {
            Content::Integer(_) => Kind::Integer,
            Content::Real(real)
                if dialect == Dialect::Ewvm
                    && real.abs() < WIDE_LIMIT
                    && Kind::Wide.cell(real as i64 as u64) == cell =>
            {
                Kind::Wide
            }
            Content::Real(_) => Kind::Real,
            Content::Address(Address::Stack(_)) => Kind::Stack,
            Content::Address(Address::Heap { offset: 0, .. }) => Kind::Block,
            Content::Address(Address::Heap { .. }) => Kind::Heap,
            _ => Kind::Any,
        }
    }

    /// The narrowest kind that can hold both.
    pub(super) fn join(self, other: Kind) -> Kind {
        match (self, other) {
            _ if self == other => self,
            (Kind::Block | Kind::Heap, Kind::Block | Kind::Heap) => Kind::Heap,
            (Kind::Integer | Kind::Wide, Kind::Integer | Kind::Wide) => Kind::Wide,
            _ => Kind::Any,
        }
    }

    pub(super) fn register_type(self) -> Type {
        match self {
            Kind::Integer => types::I32,
            Kind::Real => types::F64,
            _ => types::I64,
        }
    }

    /// The cell for a register of this kind, given as bits.
    pub(super) fn cell(self, bits: u64) -> Cell {
        match self {
            Kind::Integer => Cell::integer(bits as i32),
            Kind::Wide => Dialect::Ewvm.whole(bits as i64 as f64),
            Kind::Real => Cell::real(f64::from_bits(bits)),
            Kind::Stack => Cell::stack(bits as i32),
            Kind::Block | Kind::Heap => Cell(Cell::HEAP_BIT | bits),
            Kind::Any => Cell(bits),
        }
    }
}

/// A cell that is held in a register.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Operand {
    pub(super) kind: Kind,
    pub(super) value: Value,
}

impl Operand {
    pub(super) fn new(kind: Kind, value: Value) -> Operand {
        Operand { kind, value }
    }
}
