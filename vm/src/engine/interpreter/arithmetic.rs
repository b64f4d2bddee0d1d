//! Integer and real arithmetic, and the widths that the dialects give them.
//!
//! `ewvm` computes in 64-bit floats, so its integers are exact up to 2^53; the others wrap at 32
//! bits. In all of them a result that fits in 32 bits is stored as an integer cell, which the
//! faster engines expect.

use super::State;
use crate::dialect::Dialect;
use crate::fault::{FaultKind, Outcome};
use crate::memory::cell::Cell;

/// The low 32 bits of a whole number.
pub(super) fn wrapped(value: f64) -> i32 {
    (value % 4_294_967_296.0) as i64 as i32
}

impl Dialect {
    /// The cell for a real result.
    #[inline]
    pub(crate) fn real(self, value: f64) -> Cell {
        Cell::real(if self == Dialect::Vms { f64::from(value as f32) } else { value })
    }

    /// The cell for a whole result.
    #[inline]
    pub(crate) fn whole(self, value: f64) -> Cell {
        if f64::from(value as i32) == value {
            Cell::integer(value as i32)
        } else if self == Dialect::Ewvm {
            Cell::real(value)
        } else {
            Cell::integer(wrapped(value))
        }
    }
}

impl State<'_> {
    /// `add`, `sub` or `mul`. `wide` is the operation on floats, for `ewvm`, and `narrow` is the
    /// one that wraps at 32 bits, for the other dialects.
    #[inline]
    pub(super) fn integer_operation(
        &self,
        [left, right]: [Cell; 2],
        wide: fn(f64, f64) -> f64,
        narrow: fn(i32, i32) -> i32,
    ) -> Outcome<Cell> {
        Ok(match self.dialect {
            Dialect::Ewvm => self.dialect.whole(wide(self.whole(left)?, self.whole(right)?)),
            _ => Cell::integer(narrow(self.integer(left)?, self.integer(right)?)),
        })
    }

    /// An operation that faults on overflow.
    pub(super) fn checked(
        &self,
        [left, right]: [Cell; 2],
        operation: fn(i32, i32) -> Option<i32>,
    ) -> Outcome<Cell> {
        let result = operation(self.integer(left)?, self.integer(right)?);
        Ok(Cell::integer(result.ok_or(FaultKind::Overflow)?))
    }

    /// The operands of a division, at the dialect's width.
    pub(super) fn division(&self, operands: [Cell; 2]) -> Outcome<(f64, f64)> {
        let [dividend, divisor] = operands.map(|cell| match self.dialect {
            Dialect::Ewvm => self.whole(cell),
            _ => self.integer(cell).map(f64::from),
        });
        match (dividend?, divisor?) {
            (_, 0.0) => Err(FaultKind::DivisionByZero.into()),
            both => Ok(both),
        }
    }

    pub(super) fn positive_remainder(&self, operands: [Cell; 2]) -> Outcome<Cell> {
        match self.division(operands)? {
            (_, divisor @ ..0.0) => Err(FaultKind::NegativeModulus(divisor as i32).into()),
            (dividend, divisor) => Ok(self.dialect.whole(dividend.rem_euclid(divisor))),
        }
    }

    pub(super) fn truncated(&self, cell: Cell) -> Outcome<Cell> {
        match self.number(cell)? {
            value if value.is_finite() => Ok(self.dialect.whole(value.trunc())),
            _ => Err(self.wrong_kind("a finite number", cell)),
        }
    }

    /// An operand of `and` or `or`. As in JavaScript, NaN is false, like 0.
    pub(super) fn is_true(&self, cell: Cell) -> Outcome<bool> {
        Ok(self.number(cell)?.abs() > 0.0)
    }

    /// Numbers are equal by value, addresses by place, and anything else by identity.
    pub(super) fn equal(&self, left: Cell, right: Cell) -> bool {
        let heap = &self.memory.heap;
        match (left.as_number(), heap.address(left)) {
            (Some(number), _) => right.as_number() == Some(number),
            (_, Some(address)) => heap.address(right) == Some(address),
            _ => left == right,
        }
    }
}

/// Faults unless `value` is within `low..=high`.
pub(super) fn check_range(value: f64, low: i64, high: i64) -> Outcome<()> {
    if (low as f64..=high as f64).contains(&value) {
        return Ok(());
    }
    Err(FaultKind::OutOfRange { value, low, high }.into())
}
