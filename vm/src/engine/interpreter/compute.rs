//! The instructions that turn operands into a result, without looking at the stack.
//!
//! Native code calls this too, with operands from its registers, for whatever it has no
//! translation of. So strings, input and output are defined once.

use std::ops::{Add, Mul, Sub};

use super::arithmetic::{check_range, wrapped};
use super::{State, trigonometry};
use crate::code::instruction::{Instruction, Text};
use crate::dialect::Dialect;
use crate::fault::{FaultKind, Outcome};
use crate::io::console::Streams;
use crate::memory::cell::{Cell, Content};
use crate::number::{self, Digits};

impl State<'_> {
    /// The result of `instruction`, if it has one. The top of the stack is the last operand.
    #[inline(always)]
    pub(crate) fn compute(
        &mut self,
        instruction: &Instruction,
        operands: &[Cell],
        streams: &mut Streams<'_>,
    ) -> Outcome<Option<Cell>> {
        use Instruction as I;
        // An operand that the instruction does not have is undefined here, and is never used.
        let both = [0, 1].map(|index| operands.get(index).copied().unwrap_or_default());
        let [a, b] = both;
        let dialect = self.dialect;
        Ok(Some(match *instruction {
            I::Pushi(n) => Cell::integer(n),
            I::Pushf(x) => dialect.real(x),
            I::Pushs(text) => self.new_string(&self.program.texts()[text.index()])?,
            I::Pushundef => Cell::UNDEFINED,
            I::Padd => self.memory.new_address(self.element(a, b)?)?,

            I::Add => self.integer_operation(both, f64::add, i32::wrapping_add)?,
            I::Sub => self.integer_operation(both, f64::sub, i32::wrapping_sub)?,
            I::Mul => self.integer_operation(both, f64::mul, i32::wrapping_mul)?,
            I::Div => {
                let (dividend, divisor) = self.division(both)?;
                Cell::integer(wrapped((dividend / divisor).trunc()))
            }
            I::Mod => {
                let (dividend, divisor) = self.division(both)?;
                dialect.whole(dividend % divisor)
            }
            I::Modpos => self.positive_remainder(both)?,
            I::Addc => self.checked(both, i32::checked_add)?,
            I::Subc => self.checked(both, i32::checked_sub)?,
            I::Mulc => self.checked(both, i32::checked_mul)?,
            I::Divc => {
                // This tells a division by zero from an overflow.
                self.division(both)?;
                self.checked(both, i32::checked_div)?
            }
            I::Inf => Cell::truth(self.whole(a)? < self.whole(b)?),
            I::Infeq => Cell::truth(self.whole(a)? <= self.whole(b)?),
            I::Sup => Cell::truth(self.whole(a)? > self.whole(b)?),
            I::Supeq => Cell::truth(self.whole(a)? >= self.whole(b)?),
            I::Equal => Cell::truth(self.equal(a, b)),
            I::Not => Cell::truth(self.number(a)? == 0.0),
            I::And => Cell::truth(self.is_true(a)? & self.is_true(b)?),
            I::Or => Cell::truth(self.is_true(a)? | self.is_true(b)?),

            I::Fadd => dialect.real(self.number(a)? + self.number(b)?),
            I::Fsub => dialect.real(self.number(a)? - self.number(b)?),
            I::Fmul => dialect.real(self.number(a)? * self.number(b)?),
            I::Fdiv => dialect.real(self.number(a)? / self.number(b)?),
            I::Finf => Cell::truth(self.number(a)? < self.number(b)?),
            I::Finfeq => Cell::truth(self.number(a)? <= self.number(b)?),
            I::Fsup => Cell::truth(self.number(a)? > self.number(b)?),
            I::Fsupeq => Cell::truth(self.number(a)? >= self.number(b)?),
            I::Fsin => dialect.real(trigonometry::sin(self.number(a)?)),
            I::Fcos => dialect.real(trigonometry::cos(self.number(a)?)),
            I::Ftan => dialect.real(libm::tan(self.number(a)?)),
            I::Ftrunc => dialect.real(self.number(a)?.trunc()),
            I::Itof => dialect.real(self.whole(a)?),
            I::Ftoi => self.truncated(a)?,
            I::Ftoisat => Cell::integer(self.number(a)? as i32),

            I::Atoi if dialect == Dialect::Cmc => {
                Cell::integer(self.parse(a, "a 32-bit integer", number::exact_atoi)?)
            }
            I::Atoi => dialect.whole(self.parse(a, "an integer", |it| number::atoi(it, dialect))?),
            I::Atof => dialect.real(self.parse(a, "a number", |text| Some(number::atof(text)))?),
            I::Atofcomma => dialect.real(self.parse(a, "a number", number::atofcomma)?),
            I::Atofpoint => dialect.real(self.parse(a, "a number", number::atofpoint)?),
            I::Stri => self.new_string(&match a.as_integer() {
                Some(value) => value.to_string(),
                None => number::shortest(self.whole(a)?),
            })?,
            I::Strf => self.new_string(&number::strf(self.number(a)?, dialect))?,
            I::Strexp => self.new_string(&number::strexp(self.number(a)?))?,
            I::Strcomma => self.new_string(&number::strcomma(self.number(a)?))?,
            I::Strpoint => self.new_string(&number::strpoint(self.number(a)?))?,
            I::Concat => self.concat(self.string(a)?, self.string(b)?)?,
            I::Strlen => dialect.whole(self.memory.heap.strings.length(self.string(a)?) as f64),
            I::Charat => self.unit(self.string(a)?, self.whole(b)?)?,
            I::Chrcode => self.unit(self.string(a)?, 0.0)?,
            I::Strcmp => self.compare(self.string(a)?, self.string(b)?),

            I::Alloc(n) => self.new_array(&[Cell::integer(n)], Cell::UNDEFINED)?,
            I::Allocn => self.new_array(operands, Cell::UNDEFINED)?,
            I::Array(n) => self.new_array(&operands[..n as usize], operands[n as usize])?,
            I::Length => dialect.whole(self.memory.heap.block(self.block(a)?)?.len() as f64),
            I::Chars => self.code_points(self.string(a)?)?,
            I::Text => self.new_string(&self.text_of(self.block(a)?)?)?,
            I::Pushst(n) => match usize::try_from(n) {
                Ok(block) if block < self.memory.heap.blocks.count() => Cell::block(block),
                _ => return Err(FaultKind::NoSuchBlock(n.into()).into()),
            },

            I::Check(low, high) => {
                check_range(self.number(a)?, low.into(), high.into())?;
                a
            }
            I::Checkset(_) if a != Cell::UNDEFINED => a,
            I::Checkset(text) => return Err(FaultKind::Unset(self.text(text)).into()),

            I::Read => self.read(streams)?,
            I::Readchr => self.read_character(streams)?,
            I::Eof => Cell::truth(self.is_at_end(streams)?),
            I::Argc => Cell::integer(self.arguments.len() as i32),
            I::Argi => {
                let argument = self.arguments.get((self.whole(a)? as usize).wrapping_sub(1));
                Cell::integer(argument.map_or(0, |text| number::c_atoi(text.as_bytes())))
            }

            _ => {
                self.perform(instruction, both, streams)?;
                return Ok(None);
            }
        }))
    }

    /// The instructions that have no result.
    #[inline(always)]
    fn perform(
        &mut self,
        instruction: &Instruction,
        [a, b]: [Cell; 2],
        streams: &mut Streams<'_>,
    ) -> Outcome<()> {
        use Instruction as I;
        let writer = &mut *streams.writer;
        match *instruction {
            I::Writei => match a.as_integer() {
                Some(value) => self.write(Digits::new(value).as_bytes(), streams),
                None => self.write(number::shortest(self.whole(a)?).as_bytes(), streams),
            },
            I::Writef => {
                self.write(number::strf(self.number(a)?, self.dialect).as_bytes(), streams)
            }
            I::Writeln => self.write(b"\n", streams),
            I::Writes => self.write_string(self.string(a)?, streams),
            I::Writechr => {
                let unit = self.integer(a)? as u16;
                self.console.output.write_unit(unit, writer)
            }
            I::Writeutf => {
                let code = self.integer(a)? as u32;
                self.console.output.write_character(code, writer)
            }
            I::Err(text) if self.dialect == Dialect::Vms => {
                self.write(self.text(text).as_bytes(), streams)
            }
            I::Err(text) => Err(FaultKind::Raised(self.text(text)).into()),

            I::Copyarray => self.copy_array(self.block(a)?, self.block(b)?),
            I::Popst => self.memory.heap.blocks.remove_newest(),
            I::Free if matches!(a.content(), Content::String(_)) => Ok(()),
            I::Free => self.block(a).map(drop),
            I::Nop => Ok(()),
            _ => unreachable!("`execute` runs {instruction:?} itself"),
        }
    }

    fn text(&self, text: Text) -> String {
        self.program.texts()[text.index()].clone()
    }
}
