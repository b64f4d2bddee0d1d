//! A value in eight bytes: what the stack and the heap are made of.
//!
//! A real is stored with every bit flipped. That turns the unused NaN patterns into the smallest
//! numbers, which are free to hold the other kinds, and makes zeroed memory read as undefined.
//!
//! | high half | the cell is | low half |
//! | --- | --- | --- |
//! | 0 | undefined | 0 |
//! | 1 | an integer | its value |
//! | 2 | a stack address | the cell's number |
//! | 3 | a code address | the instruction's number |
//! | 4 | a string | its number in the heap |
//! | 5 | an address too far off to fit here | its number in the heap |
//! | bit 17 | a heap address | 23 bits of offset, then 26 bits of block, across both halves |
//! | from `0x7ffff` | a real | |

/// One value. Equal cells are the same value, but 1 and 1.0 are different cells.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(transparent)]
pub(crate) struct Cell(pub(crate) u64);

/// A cell taken apart.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Content {
    Undefined,
    Integer(i32),
    Real(f64),
    Address(Address),
    Code(usize),
    String(usize),
    FarAddress(usize),
}

/// A place that `load` and `store` can name. It may lie outside the stack or its block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Address {
    Stack(i64),
    Heap { block: usize, offset: i64 },
}

impl Address {
    pub(crate) fn plus(self, cells: i64) -> Address {
        match self {
            Address::Stack(index) => Address::Stack(index.saturating_add(cells)),
            Address::Heap { block, offset } => {
                Address::Heap { block, offset: offset.saturating_add(cells) }
            }
        }
    }
}

impl Cell {
    pub(crate) const BYTES: u64 = 8;
    pub(crate) const UNDEFINED: Cell = Cell(0);
    pub(crate) const ZERO: Cell = Cell::integer(0);

    pub(crate) const INTEGER_TAG: u32 = 1;
    pub(crate) const STACK_TAG: u32 = 2;
    pub(crate) const CODE_TAG: u32 = 3;
    const STRING_TAG: u32 = 4;
    const FAR_TAG: u32 = 5;

    pub(crate) const BLOCK_BITS: u32 = 26;
    pub(crate) const OFFSET_BITS: u32 = 23;
    pub(crate) const HEAP_BIT: u64 = 1 << (Self::BLOCK_BITS + Self::OFFSET_BITS);

    /// The one NaN that a cell gives back, so that no program can tell how a NaN was computed.
    const NAN: u64 = 0xfff8 << 48;
    pub(crate) const LOWEST_REAL: u64 = !Self::NAN;

    const fn tagged(tag: u32, low: u32) -> Cell {
        Cell((tag as u64) << 32 | low as u64)
    }

    pub(crate) const fn integer(value: i32) -> Cell {
        Cell::tagged(Self::INTEGER_TAG, value as u32)
    }

    pub(crate) const fn truth(value: bool) -> Cell {
        Cell::integer(value as i32)
    }

    pub(crate) fn real(value: f64) -> Cell {
        Cell(!if value.is_nan() { Self::NAN } else { value.to_bits() })
    }

    pub(crate) const fn stack(index: i32) -> Cell {
        Cell::tagged(Self::STACK_TAG, index as u32)
    }

    pub(crate) const fn block(number: usize) -> Cell {
        Cell(Self::HEAP_BIT | number as u64)
    }

    pub(crate) const fn code(pc: usize) -> Cell {
        Cell::tagged(Self::CODE_TAG, pc as u32)
    }

    pub(crate) const fn string(number: usize) -> Cell {
        Cell::tagged(Self::STRING_TAG, number as u32)
    }

    pub(crate) const fn far_address(number: usize) -> Cell {
        Cell::tagged(Self::FAR_TAG, number as u32)
    }

    /// The address as a cell, unless it is too far off to fit in one.
    #[inline]
    pub(crate) fn near_address(address: Address) -> Option<Cell> {
        match address {
            Address::Stack(index) => i32::try_from(index).ok().map(Cell::stack),
            Address::Heap { block, offset } => (0..1 << Self::OFFSET_BITS)
                .contains(&offset)
                .then(|| Cell(Cell::block(block).0 | (offset as u64) << Self::BLOCK_BITS)),
        }
    }

    const fn tag(self) -> u32 {
        (self.0 >> 32) as u32
    }

    #[inline]
    pub(crate) fn as_integer(self) -> Option<i32> {
        (self.tag() == Self::INTEGER_TAG).then_some(self.0 as i32)
    }

    #[inline]
    fn as_real(self) -> Option<f64> {
        let bits = if f64::from_bits(!self.0).is_nan() { Self::NAN } else { !self.0 };
        (self.0 >= Self::LOWEST_REAL).then_some(f64::from_bits(bits))
    }

    #[inline]
    pub(crate) fn as_number(self) -> Option<f64> {
        self.as_real().or(self.as_integer().map(f64::from))
    }

    #[inline]
    pub(crate) fn as_near_address(self) -> Option<Address> {
        if self.tag() == Self::STACK_TAG {
            return Some(Address::Stack(i64::from(self.0 as i32)));
        }
        let payload = self.0.wrapping_sub(Self::HEAP_BIT);
        (payload < Self::HEAP_BIT).then_some(Address::Heap {
            block: payload as usize & ((1 << Self::BLOCK_BITS) - 1),
            offset: (payload >> Self::BLOCK_BITS) as i64,
        })
    }

    #[inline]
    pub(crate) fn content(self) -> Content {
        let low = self.0 as u32;
        match self.tag() {
            Self::INTEGER_TAG => Content::Integer(low as i32),
            Self::CODE_TAG => Content::Code(low as usize),
            Self::STRING_TAG => Content::String(low as usize),
            Self::FAR_TAG => Content::FarAddress(low as usize),
            _ => match (self.as_real(), self.as_near_address()) {
                (Some(real), _) => Content::Real(real),
                (_, Some(address)) => Content::Address(address),
                _ => Content::Undefined,
            },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kind_comes_back_as_it_went_in() {
        for value in [0, -1, i32::MIN, i32::MAX] {
            assert_eq!(Cell::integer(value).content(), Content::Integer(value));
        }
        for value in [0.0, -0.0, 5e-324, f64::MIN, f64::INFINITY, f64::NEG_INFINITY] {
            let back = Cell::real(value).as_real().map(f64::to_bits);
            assert_eq!(back, Some(value.to_bits()));
        }
        let (block, offset) = ((1 << Cell::BLOCK_BITS) - 1, (1 << Cell::OFFSET_BITS) - 1);
        for address in [Address::Stack(-1), Address::Heap { block, offset }] {
            let cell = Cell::near_address(address).unwrap();
            assert_eq!(cell.content(), Content::Address(address));
        }
        assert_eq!(Cell::default().content(), Content::Undefined);
    }

    #[test]
    fn no_nan_passes_for_another_kind() {
        let cell = Cell::real(f64::from_bits(u64::MAX));
        assert!(cell.as_real().is_some_and(f64::is_nan));
    }
}
