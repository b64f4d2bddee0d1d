//! Arithmetic and comparisons, on 32-bit integers and on reals.
//!
//! Whatever is unsuitable here is tried by `wide`, and then handed to the interpreter's `compute`.

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::{F32, F64, I32};
use cranelift_codegen::ir::{InstBuilder, Opcode, Value};

use super::facts::Fact;
use super::{Translated, Translator};
use crate::code::instruction::Instruction::{
    self, Add, Addc, And, Check, Div, Divc, Equal, Fadd, Fdiv, Finf, Finfeq, Fmul, Fsub, Fsup,
    Fsupeq, Ftoi, Ftoisat, Ftrunc, Inf, Infeq, Itof, Mod, Modpos, Mul, Mulc, Not, Or, Sub, Subc,
    Sup, Supeq,
};
use crate::dialect::Dialect;
use crate::engine::native::analysis::FlowGraph;
use crate::engine::native::exit::Reason;
use crate::engine::native::kind::{Kind, Operand};
use crate::engine::native::profile::Site;
use crate::engine::native::unit::Refusal;

impl Translator<'_, '_> {
    pub(super) fn arithmetic(&mut self, instruction: Instruction) -> Translated {
        let widens = self.dialect == Dialect::Ewvm;
        let result = match instruction {
            Add | Addc => self.integer_operation(Opcode::Iadd, widens || instruction == Addc)?,
            Sub | Subc => self.integer_operation(Opcode::Isub, widens || instruction == Subc)?,
            Mul | Mulc => self.integer_operation(Opcode::Imul, widens || instruction == Mulc)?,
            Div | Divc | Mod | Modpos => self.division(instruction)?,
            Inf => self.compare_integers(IntCC::SignedLessThan)?,
            Infeq => self.compare_integers(IntCC::SignedLessThanOrEqual)?,
            Sup => self.compare_integers(IntCC::SignedGreaterThan)?,
            Supeq => self.compare_integers(IntCC::SignedGreaterThanOrEqual)?,
            Equal => self.compare_integers(IntCC::Equal).or_else(|_| self.equal_reals())?,
            Not => self.not()?,
            And => self.logic(Opcode::Band)?,
            Or => self.logic(Opcode::Bor)?,

            Fadd => self.real_operation(Opcode::Fadd)?,
            Fsub => self.real_operation(Opcode::Fsub)?,
            Fmul => self.real_operation(Opcode::Fmul)?,
            Fdiv => self.real_operation(Opcode::Fdiv)?,
            Finf => self.compare_reals(FloatCC::LessThan)?,
            Finfeq => self.compare_reals(FloatCC::LessThanOrEqual)?,
            Fsup => self.compare_reals(FloatCC::GreaterThan)?,
            Fsupeq => self.compare_reals(FloatCC::GreaterThanOrEqual)?,
            Ftrunc => {
                let [x] = self.reals()?;
                Operand::new(Kind::Real, self.here().ins().trunc(x))
            }
            Itof => {
                let [i] = self.integers()?;
                let x = self.here().ins().fcvt_from_sint(F64, i);
                self.real_result(x)
            }
            Ftoi | Ftoisat => self.truncate(instruction == Ftoisat)?,
            Check(low, high) => return self.check(low, high),
            _ => return Err(Refusal::Unsuitable),
        };
        self.replace(instruction.effect().map_or(0, |effect| effect.pops as i32), result);
        Ok(())
    }

    fn has_only_seen_integers(&self, site: Site) -> bool {
        self.units.profile.seen(site).is_none_or(|kind| kind == Kind::Integer)
    }

    /// The operands as 32-bit integers, unless one is known or has been seen to be anything else.
    fn integers<const COUNT: usize>(&mut self) -> Translated<[Value; COUNT]> {
        let operands = self.operands::<COUNT>()?;
        let expects_integers = self.has_only_seen_integers(Site::Operands(self.pc));
        let is_suitable = |operand: &Operand| match operand.kind {
            Kind::Wide | Kind::Any => expects_integers,
            known => known == Kind::Integer,
        };
        if !operands.iter().all(is_suitable) {
            return Err(Refusal::Unsuitable);
        }
        let mut values = operands.map(|operand| operand.value);
        for (value, operand) in values.iter_mut().zip(operands) {
            *value = self.narrowed(operand, Kind::Integer, Reason::Guard)?;
        }
        Ok(values)
    }

    /// The operands, which may be numbers of either form, as reals.
    fn reals<const COUNT: usize>(&mut self) -> Translated<[Value; COUNT]> {
        let operands = self.operands::<COUNT>()?;
        let mut values = operands.map(|operand| operand.value);
        for (value, operand) in values.iter_mut().zip(operands) {
            *value = match operand.kind {
                Kind::Real => operand.value,
                Kind::Integer | Kind::Wide => self.here().ins().fcvt_from_sint(F64, operand.value),
                Kind::Any => {
                    let (is_number, number) = self.unboxed_number(operand.value);
                    self.guard(is_number, Reason::Guard);
                    number
                }
                _ => return Err(Refusal::Unsuitable),
            };
        }
        Ok(values)
    }

    /// Whether a cell is a number, and that number as a real.
    fn unboxed_number(&mut self, cell: Value) -> (Value, Value) {
        let (is_integer, integer) = self.unboxed(cell, Kind::Integer);
        let (is_real, real) = self.unboxed(cell, Kind::Real);
        let mut code = self.here();
        let converted = code.ins().fcvt_from_sint(F64, integer);
        (code.ins().bor(is_integer, is_real), code.ins().select(is_real, real, converted))
    }

    fn integer_operation(&mut self, opcode: Opcode, guards_overflow: bool) -> Translated<Operand> {
        if !self.has_only_seen_integers(Site::Result(self.pc)) {
            return Err(Refusal::Unsuitable);
        }
        let [i, j] = self.integers()?;
        let known = self.frame.facts.find(|fact| match fact {
            Fact::Computed(done, left, right, result) if (done, left, right) == (opcode, i, j) => {
                Some(result)
            }
            _ => None,
        });
        // A sum that was wrapped before may not be reused where wrapping is a fault.
        if let Some(result) = known.filter(|_| !guards_overflow || self.dialect == Dialect::Ewvm) {
            return Ok(Operand::new(Kind::Integer, result));
        }
        let bounds = self.bounds_of_result(opcode, i, j);
        let result = if guards_overflow && bounds.is_none() {
            self.without_overflow(opcode, i, j)
        } else {
            self.binary(opcode, i, j)
        };
        self.learn(Fact::Computed(opcode, i, j, result));
        if let Some((low, high)) = bounds {
            self.learn(Fact::Within(result, low, high));
        }
        Ok(Operand::new(Kind::Integer, result))
    }

    /// The result of an operation, after a guard that it does not overflow.
    fn without_overflow(&mut self, opcode: Opcode, i: Value, j: Value) -> Value {
        // A counter needs only a comparison with the last value that has a next one.
        let (relation, last) = match (opcode, self.constant_integer(j)) {
            (Opcode::Iadd, Some(step @ 0..)) => (IntCC::SignedLessThanOrEqual, i32::MAX - step),
            (Opcode::Isub, Some(step @ 0..)) => (IntCC::SignedGreaterThanOrEqual, i32::MIN + step),
            _ => {
                let (result, overflows) = match opcode {
                    Opcode::Iadd => self.here().ins().sadd_overflow(i, j),
                    Opcode::Isub => self.here().ins().ssub_overflow(i, j),
                    _ => self.here().ins().smul_overflow(i, j),
                };
                self.exit_if(overflows, Reason::Guard);
                return result;
            }
        };
        let last = self.integer(last);
        self.guard_that(relation, i, last, Reason::Guard);
        self.binary(opcode, i, j)
    }

    /// The bounds of a sum or a difference, if those of its operands show that it cannot overflow.
    fn bounds_of_result(&self, opcode: Opcode, i: Value, j: Value) -> Option<(i32, i32)> {
        let ((low, high), (from, to)) = (self.bounds(i)?, self.bounds(j)?);
        match opcode {
            Opcode::Iadd => low.checked_add(from).zip(high.checked_add(to)),
            Opcode::Isub => low.checked_sub(to).zip(high.checked_sub(from)),
            _ => None,
        }
    }

    pub(super) fn binary(&mut self, opcode: Opcode, left: Value, right: Value) -> Value {
        let width = self.function.dfg.value_type(left);
        let mut code = self.here();
        let (instruction, dfg) = code.ins().Binary(opcode, width, left, right);
        dfg.first_result(instruction)
    }

    fn division(&mut self, instruction: Instruction) -> Translated<Operand> {
        let [i, j] = self.integers()?;
        let (zero, lowest) = (self.integer(0), self.integer(i32::MIN));
        if self.constant_integer(j).is_none_or(|j| j <= 0) {
            if instruction == Modpos {
                self.guard_that(IntCC::SignedGreaterThan, j, zero, Reason::Guard);
            } else {
                // The processor traps on the lowest integer divided by -1 too.
                self.guard(j, Reason::Guard);
                self.guard_that(IntCC::NotEqual, i, lowest, Reason::Guard);
            }
        }
        let mut code = self.here();
        let mut result = match instruction {
            Div | Divc => code.ins().sdiv(i, j),
            _ => code.ins().srem(i, j),
        };
        if instruction == Modpos {
            let sign = code.ins().sshr_imm_u(result, 31);
            let correction = code.ins().band(sign, j);
            result = code.ins().iadd(result, correction);
        }
        Ok(Operand::new(Kind::Integer, result))
    }

    /// Whether the `div` at `pc` is that of `i - i / j * j`, which is how C- writes a remainder.
    pub(super) fn is_remainder(&self, graph: &FlowGraph) -> bool {
        let held = |position: i32| self.frame.held.get(&position);
        let [_, Instruction::Pushl(slot), Mul, Sub, ..] = self.code[self.pc..] else {
            return false;
        };
        let (top, position) = (self.frame.top, self.fp_position().saturating_add(slot));
        (1..4).all(|ahead| graph.is_mid_block(self.pc + ahead))
            && self.first_of_top(3).is_ok_and(|first| position < first)
            && held(top - 3).is_some_and(|i| held(top - 2) == Some(i))
            && held(position).is_some_and(|j| held(top - 1) == Some(j))
    }

    /// Translates `div  pushl  mul  sub` as one remainder, which the processor's division gives.
    pub(super) fn remainder(&mut self) -> Translated {
        let result = self.division(Mod)?;
        self.replace(3, result);
        self.advance(self.pc + 4, 4);
        Ok(())
    }

    fn truth(&mut self, condition: Value) -> Operand {
        Operand::new(Kind::Integer, self.here().ins().uextend(I32, condition))
    }

    fn compare_integers(&mut self, relation: IntCC) -> Translated<Operand> {
        let operands = self.integers()?;
        Ok(self.compare(relation, operands))
    }

    pub(super) fn compare(&mut self, relation: IntCC, [i, j]: [Value; 2]) -> Operand {
        let condition = self.here().ins().icmp(relation, i, j);
        self.truth(condition)
    }

    fn compare_reals(&mut self, relation: FloatCC) -> Translated<Operand> {
        let [x, y] = self.reals()?;
        let condition = self.here().ins().fcmp(relation, x, y);
        Ok(self.truth(condition))
    }

    /// `equal`, if one operand is a real or the profile has seen only reals. Anything else, such
    /// as two strings, is left to the interpreter.
    fn equal_reals(&mut self) -> Translated<Operand> {
        let has_real = self.operands::<2>()?.iter().any(|operand| operand.kind == Kind::Real);
        if has_real || self.units.profile.seen(Site::Operands(self.pc)) == Some(Kind::Real) {
            return self.compare_reals(FloatCC::Equal);
        }
        Err(Refusal::Unsuitable)
    }

    /// Whether the operand, of whatever kind, is the number 0.
    pub(super) fn is_zero(&mut self, Operand { kind, value }: Operand) -> Value {
        let zero = self.constant(F64, 0);
        match kind {
            Kind::Integer | Kind::Wide => self.here().ins().icmp_imm_u(IntCC::Equal, value, 0),
            Kind::Real => self.here().ins().fcmp(FloatCC::Equal, value, zero),
            _ => {
                let cell = self.boxed(Operand::new(kind, value));
                let (is_number, number) = self.unboxed_number(cell);
                let is_zero = self.here().ins().fcmp(FloatCC::Equal, number, zero);
                self.here().ins().band(is_number, is_zero)
            }
        }
    }

    fn not(&mut self) -> Translated<Operand> {
        let operand = match self.integers() {
            Ok([i]) => Operand::new(Kind::Integer, i),
            Err(_) => Operand::new(Kind::Real, self.reals::<1>()?[0]),
        };
        let is_zero = self.is_zero(operand);
        Ok(self.truth(is_zero))
    }

    /// `and` or `or`, for which both 0 and NaN are false.
    fn logic(&mut self, opcode: Opcode) -> Translated<Operand> {
        let [left, right] = match self.integers() {
            Ok(integers) => integers.map(|i| self.here().ins().icmp_imm_u(IntCC::NotEqual, i, 0)),
            Err(_) => self.reals()?.map(|x| {
                let (size, zero) = (self.here().ins().fabs(x), self.constant(F64, 0));
                self.here().ins().fcmp(FloatCC::GreaterThan, size, zero)
            }),
        };
        let result = self.binary(opcode, left, right);
        Ok(self.truth(result))
    }

    fn real_operation(&mut self, opcode: Opcode) -> Translated<Operand> {
        let [x, y] = self.reals()?;
        let result = self.binary(opcode, x, y);
        Ok(self.real_result(result))
    }

    fn real_result(&mut self, mut value: Value) -> Operand {
        if self.dialect == Dialect::Vms {
            let single = self.here().ins().fdemote(F32, value);
            value = self.here().ins().fpromote(F64, single);
        }
        Operand::new(Kind::Real, value)
    }

    fn truncate(&mut self, saturates: bool) -> Translated<Operand> {
        if let [integer @ Operand { kind: Kind::Integer, .. }] = self.operands()? {
            return Ok(integer);
        } else if !self.has_only_seen_integers(Site::Result(self.pc)) {
            return Err(Refusal::Unsuitable);
        }
        let [x] = self.reals()?;
        if !saturates {
            let (size, limit) =
                (self.here().ins().fabs(x), self.constant(F64, 2_f64.powi(31).to_bits()));
            let fits = self.here().ins().fcmp(FloatCC::LessThan, size, limit);
            self.guard(fits, Reason::Guard);
        }
        Ok(Operand::new(Kind::Integer, self.here().ins().fcvt_to_sint_sat(I32, x)))
    }

    /// The bounds that an integer is known to lie within.
    pub(super) fn bounds(&self, integer: Value) -> Option<(i32, i32)> {
        let constant = self.constant_integer(integer).map(|value| (value, value));
        constant.or_else(|| {
            self.frame.facts.find(|fact| match fact {
                Fact::Within(value, low, high) if value == integer => Some((low, high)),
                _ => None,
            })
        })
    }

    fn check(&mut self, low: i32, high: i32) -> Translated {
        let [index] = self.integers().ok().filter(|_| low <= high).ok_or(Refusal::Unsuitable)?;
        self.replace(1, Operand::new(Kind::Integer, index));
        if self.bounds(index).is_some_and(|(from, to)| low <= from && to <= high) {
            return Ok(());
        }
        match self.frame.held.get(&(self.frame.top - 2)) {
            // This is how an array parameter is indexed.
            Some(base) if base.kind == Kind::Stack && (low, high) == (0, i32::MAX) => {
                self.guard_index(base.value, index);
            }
            _ => {
                let (start, span) = (self.integer(low), self.integer(high.wrapping_sub(low)));
                let distance = self.here().ins().isub(index, start);
                self.guard_that(IntCC::UnsignedLessThanOrEqual, distance, span, Reason::Guard);
            }
        }
        self.learn(Fact::Within(index, low, high));
        Ok(())
    }
}
