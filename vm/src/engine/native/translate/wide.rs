//! Arithmetic on the integers of `ewvm` that have outgrown 32 bits.
//!
//! EWVM computes in floats. Those are exact up to 2^53, so up to there a 64-bit integer gives the
//! same result, and sooner. Beyond that, the operation is done again in floats, to round as they do.

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::{F64, I32, I64};
use cranelift_codegen::ir::{BlockArg, InstBuilder, Opcode, Value};

use super::{Translated, Translator};
use crate::code::instruction::Instruction::{
    self, Add, Div, Equal, Inf, Infeq, Mod, Mul, Sub, Sup, Supeq,
};
use crate::dialect::Dialect;
use crate::engine::native::exit::Reason;
use crate::engine::native::kind::{Kind, Operand, WIDE_LIMIT};
use crate::engine::native::profile::Site;
use crate::engine::native::unit::Refusal;

/// Every integer of at most this size is a float too.
const EXACT_LIMIT: i64 = 1 << 53;

impl Translator<'_, '_> {
    pub(super) fn wide_arithmetic(&mut self, instruction: Instruction) -> Translated {
        let is_whole = |site| {
            self.units.profile.seen(site).is_none_or(|kind| kind.join(Kind::Wide) == Kind::Wide)
        };
        let is_suitable = self.dialect == Dialect::Ewvm
            && matches!(
                instruction,
                Add | Sub | Mul | Div | Mod | Inf | Infeq | Sup | Supeq | Equal
            )
            && is_whole(Site::Operands(self.pc))
            && is_whole(Site::Result(self.pc));
        if !is_suitable {
            return Err(Refusal::Unsuitable);
        }
        let [left, right] = self.operands()?;
        let i = self.narrowed(left, Kind::Wide, Reason::Guard)?;
        let j = self.narrowed(right, Kind::Wide, Reason::Guard)?;
        let result = match instruction {
            Add => self.wide_sum(Opcode::Iadd, Opcode::Fadd, [i, j]),
            Sub => self.wide_sum(Opcode::Isub, Opcode::Fsub, [i, j]),
            Mul => self.wide_product([i, j]),
            Div => self.wide_quotient([i, j]),
            Mod => {
                self.guard(j, Reason::Guard);
                Operand::new(Kind::Wide, self.here().ins().srem(i, j))
            }
            Inf => self.compare(IntCC::SignedLessThan, [i, j]),
            Infeq => self.compare(IntCC::SignedLessThanOrEqual, [i, j]),
            Sup => self.compare(IntCC::SignedGreaterThan, [i, j]),
            Supeq => self.compare(IntCC::SignedGreaterThanOrEqual, [i, j]),
            _ => self.compare(IntCC::Equal, [i, j]),
        };
        self.replace(2, result);
        Ok(())
    }

    fn wide_sum(&mut self, exact: Opcode, rounded: Opcode, [i, j]: [Value; 2]) -> Operand {
        // The limit on a wide integer is such that a sum which wraps is still too large to be exact.
        let sum = self.binary(exact, i, j);
        let is_inexact = self.is_inexact(sum);
        Operand::new(Kind::Wide, self.in_floats_if(is_inexact, sum, rounded, [i, j]))
    }

    fn wide_product(&mut self, [i, j]: [Value; 2]) -> Operand {
        let (product, overflows) = self.here().ins().smul_overflow(i, j);
        let is_large = self.is_inexact(product);
        let is_inexact = self.here().ins().bor(is_large, overflows);
        Operand::new(Kind::Wide, self.in_floats_if(is_inexact, product, Opcode::Fmul, [i, j]))
    }

    /// `div` wraps its result to 32 bits.
    fn wide_quotient(&mut self, [i, j]: [Value; 2]) -> Operand {
        self.guard(j, Reason::Guard);
        let (quotient, is_inexact) = (self.here().ins().sdiv(i, j), self.is_inexact(i));
        let quotient = self.in_floats_if(is_inexact, quotient, Opcode::Fdiv, [i, j]);
        Operand::new(Kind::Integer, self.here().ins().ireduce(I32, quotient))
    }

    fn is_inexact(&mut self, wide: Value) -> Value {
        let mut code = self.here();
        let shifted = code.ins().iadd_imm_s(wide, EXACT_LIMIT - 1);
        code.ins().icmp_imm_u(IntCC::UnsignedGreaterThan, shifted, 2 * (EXACT_LIMIT - 1))
    }

    /// `exact`, or if the condition holds, the result of an operation on the operands as floats.
    fn in_floats_if(
        &mut self,
        condition: Value,
        exact: Value,
        opcode: Opcode,
        operands: [Value; 2],
    ) -> Value {
        let (in_floats, join) = (self.new_block(), self.new_block());
        self.function.layout.set_cold(in_floats);
        let result = self.function.dfg.append_block_param(join, I64);
        self.here().ins().brif(condition, in_floats, &[], join, &[BlockArg::Value(exact)]);

        self.block = in_floats;
        let [x, y] = operands.map(|wide| self.here().ins().fcvt_from_sint(F64, wide));
        let (real, limit) = (self.binary(opcode, x, y), self.constant(F64, WIDE_LIMIT.to_bits()));
        let size = self.here().ins().fabs(real);
        let fits = self.here().ins().fcmp(FloatCC::LessThan, size, limit);
        self.guard(fits, Reason::Guard);
        self.function.layout.set_cold(self.block);
        let rounded = self.here().ins().fcvt_to_sint_sat(I64, real);
        self.here().ins().jump(join, &[BlockArg::Value(rounded)]);

        self.block = join;
        result
    }

    /// Whether a wide integer fits in 32 bits, and its low 32 bits.
    pub(super) fn low_half(&mut self, wide: Value) -> (Value, Value) {
        let mut code = self.here();
        let low = code.ins().ireduce(I32, wide);
        let extended = code.ins().sextend(I64, low);
        (code.ins().icmp(IntCC::Equal, wide, extended), low)
    }

    /// The cell of a wide integer: an integer's if it fits in 32 bits, and otherwise a real's.
    pub(super) fn boxed_wide(&mut self, wide: Value) -> Value {
        let (fits, low) = self.low_half(wide);
        let real = self.here().ins().fcvt_from_sint(F64, wide);
        let small = self.boxed(Operand::new(Kind::Integer, low));
        let large = self.boxed(Operand::new(Kind::Real, real));
        self.here().ins().select(fits, small, large)
    }

    /// Whether a cell is one that `boxed_wide` could have made, and its value if it is.
    pub(super) fn unboxed_wide(&mut self, cell: Value) -> (Value, Value) {
        let (is_integer, small) = self.unboxed(cell, Kind::Integer);
        let (_, real) = self.unboxed(cell, Kind::Real);
        let limit = self.constant(F64, WIDE_LIMIT.to_bits());
        let mut code = self.here();
        // Any cell that is not a real reads as a NaN, which is not below the limit.
        let size = code.ins().fabs(real);
        let is_in_range = code.ins().fcmp(FloatCC::LessThan, size, limit);
        let (small, large) =
            (code.ins().sextend(I64, small), code.ins().fcvt_to_sint_sat(I64, real));
        let wide = code.ins().select(is_integer, small, large);
        let boxed_again = self.boxed_wide(wide);
        let mut code = self.here();
        let is_same = code.ins().icmp(IntCC::Equal, boxed_again, cell);
        let is_large = code.ins().band(is_in_range, is_same);
        (code.ins().bor(is_integer, is_large), wide)
    }
}
