//! The numbers of a strict program, which are JavaScript's.
//!
//! An integer can be minus zero, a remainder by zero is NaN, and `ftoi` reads a number's text.

use crate::code::instruction::Instruction;
use crate::dialect::Dialect;
use crate::engine::interpreter::State;
use crate::fault::Outcome;
use crate::memory::cell::Cell;
use crate::number::{atof, shortest};

impl State<'_> {
    /// Replaces two integers by the result of an operation on them.
    pub(super) fn integer_result(&mut self, operation: fn(f64, f64) -> f64) -> Outcome<()> {
        let [left, right] = self.top()?;
        let result = operation(self.whole(left)?, self.whole(right)?);
        self.memory.replace(2, signed_whole(result))
    }

    /// `itof`, `ftoi`, `atoi` or `atof`.
    pub(super) fn convert(&mut self, instruction: Instruction) -> Outcome<()> {
        let [operand] = self.top()?;
        let result = match instruction {
            // EWVM converts through text, in which zero has no sign. Adding 0 drops the sign too.
            Instruction::Itof => Cell::real(self.whole(operand)? + 0.0),
            Instruction::Ftoi => signed_whole(truncate_text(self.number(operand)?)),
            Instruction::Atoi => signed_whole(self.parse(operand, "an integer", parse_int)?),
            _ => Cell::real(self.parse(operand, "a number", |text| Some(atof(trim(text))))?),
        };
        self.memory.replace(1, result)
    }

    /// `charat`, whose index may have a fraction.
    pub(super) fn character_at(&mut self) -> Outcome<()> {
        let [string, index] = self.top()?;
        let (string, index) = (self.string(string)?, self.number(index)?);
        let unit = self.unit(string, index.floor())?;
        self.memory.replace(2, unit)
    }

    /// The count of `popn`, `dupn` or `copyn`. A fraction counts as one more.
    pub(super) fn rounded_count(&self) -> Outcome<i64> {
        let [count] = self.top()?;
        match count.as_number() {
            Some(number) if !number.is_nan() => Ok(number.ceil() as i64),
            _ => Err(self.wrong_kind("an integer", count)),
        }
    }
}

/// The cell for a whole result, which keeps the sign of a zero.
fn signed_whole(value: f64) -> Cell {
    if value == 0.0 && value.is_sign_negative() {
        Cell::real(value)
    } else {
        Dialect::Ewvm.whole(value)
    }
}

/// The integer that a number's text starts with, or NaN. So 2.5 gives 2, but 5e-7 gives 5.
pub(super) fn truncate_text(value: f64) -> f64 {
    parse_int(shortest(value).as_bytes()).unwrap_or(f64::NAN)
}

/// The text without the white space at its start, by JavaScript's definition of that.
fn trim(text: &[u8]) -> &[u8] {
    let is_space = |c: char| c == '\u{feff}' || c.is_whitespace() && c != '\u{85}';
    str::from_utf8(text).map_or(text, |text| text.trim_start_matches(is_space).as_bytes())
}

/// JavaScript's `parseInt`: the decimal or hexadecimal integer that the text starts with.
fn parse_int(text: &[u8]) -> Option<f64> {
    let (sign, unsigned) = match trim(text) {
        [b'-', rest @ ..] => (-1.0, rest),
        [b'+', rest @ ..] | rest => (1.0, rest),
    };
    let size = match unsigned {
        [b'0', b'x' | b'X', digits @ ..] => hexadecimal(digits)?,
        [b'0'..=b'9', ..] => {
            let length = unsigned.iter().take_while(|byte| byte.is_ascii_digit()).count();
            atof(&unsigned[..length])
        }
        _ => return None,
    };
    Some(sign * size)
}

/// The real that is nearest to the hexadecimal digits at the start of the text, if there are any.
fn hexadecimal(text: &[u8]) -> Option<f64> {
    let (mut leading, mut scale) = (0_u64, 1.0);
    for digit in text.iter().map_while(|byte| char::from(*byte).to_digit(16)) {
        if leading < 1 << 60 {
            leading = leading * 16 + u64::from(digit);
        } else {
            // This digit lies beyond a real's precision, and can only break a tie in the rounding.
            leading |= u64::from(digit != 0);
            scale *= 16.0;
        }
    }
    text.first()?.is_ascii_hexdigit().then_some(leading as f64 * scale)
}
