//! Calls and returns: inlined calls, native calls, and calls into the interpreter.
//!
//! The steps left travel as an argument and come back as the status. A caller keeps as many
//! steps as it has instructions, so that it can finish even if its callee uses all the others.

use std::mem::offset_of;
use std::rc::Rc;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{
    AbiParam, ExtFuncData, ExternalName, InstBuilder, Signature, UserExternalName, Value,
};

use super::facts::Zone;
use super::values::Pointer;
use super::{Translated, Translator};
use crate::code::instruction::Instruction;
use crate::dialect::Dialect;
use crate::engine::native::analysis::FlowGraph;
use crate::engine::native::exit::Reason;
use crate::engine::native::kind::{Kind, Operand};
use crate::engine::native::profile::Site;
use crate::engine::native::runtime::{self, Context, MOST_OPERANDS, REFUSED};
use crate::engine::native::unit::{Refusal, Returns, Unit, Version};
use crate::memory::cell::Cell;

/// A unit that has this many instructions inlines no more.
const INLINING_SIZE: usize = 1000;
const INLINING_DEPTH: usize = 4;
/// How many copies of a recursive function may be open at once, its own included.
const RECURSIVE_COPIES: usize = 4;
/// The results must fit in registers, beside the status.
const MOST_RESULTS: usize = 6;

impl Translator<'_, '_> {
    /// `pusha  call`. Returns whether the callee can return to native code.
    pub(super) fn call(&mut self, entry: usize, caller: &FlowGraph) -> Translated<bool> {
        let callee = self.units.graph(entry).ok_or(Refusal::Unsuitable)?;
        let copies = self.inlining.iter().filter(|open| **open == entry).count();
        let is_inlined = callee.is_worth_inlining()
            && !self.is_lone_call()
            && self.size < INLINING_SIZE
            && self.calls.len() < INLINING_DEPTH
            // A recursive function is unrolled in its own unit, not in each of its callers.
            && (copies == 0 || self.inlining[0] == entry && copies < RECURSIVE_COPIES);
        if is_inlined { self.inline(&callee) } else { self.call_version(&callee, caller) }
    }

    /// Whether the unit is there only to let the interpreter call a function.
    fn is_lone_call(&self) -> bool {
        matches!(self.unit, Unit::Region(region) if !region.is_loop)
    }

    fn inline(&mut self, callee: &FlowGraph) -> Translated<bool> {
        let return_pc = self.pc + 2;
        self.advance(callee.entry(), 2);
        self.calls.push((return_pc, self.frame.top));
        self.inlining.push(callee.entry());
        let returns = self.body(callee)?;
        self.inlining.pop();
        self.calls.pop();
        self.pc = return_pc;
        Ok(self.join(returns))
    }

    fn call_version(&mut self, callee: &Rc<FlowGraph>, caller: &FlowGraph) -> Translated<bool> {
        let count = callee.arguments.min(self.frame.top - self.lowest);
        let first = self.frame.top - count;
        let arguments: Vec<_> =
            (first..self.frame.top).map(|position| self.held(position)).collect();
        let omits_first =
            count == callee.arguments && callee.has_result_slot && self.is_zeroed(arguments[0]);
        let dropped = match self.code.get(self.pc + 2) {
            Some(Instruction::Pop(n @ 0..))
                if caller.is_mid_block(self.pc + 2) && self.first_of_top(*n).is_ok() =>
            {
                count.min(*n)
            }
            _ => 0,
        };
        let kinds = arguments.iter().map(|argument| argument.kind).collect();
        let version = Version { entry: callee.entry(), arguments: kinds, omits_first, dropped };
        let number = self.units.version(&version, callee)?;
        let interface = self.units.interfaces[number].clone();

        self.advance(self.pc + 2, 2);
        self.findings.makes_calls = true;
        let reserved = self.findings.longest_path;
        let mut values = Vec::new();
        if interface.takes_fp {
            values.push(self.frame_address(self.frame.top));
        }
        values.extend(self.fuel_left(-reserved));
        values.extend(arguments.iter().skip(omits_first.into()).map(|argument| argument.value));
        let signature = version.signature(&interface, self.units.counts_steps);
        let results = self.call_unit(number, signature, &values);

        // If the callee exits, it is the one to record the arguments.
        self.frame.held.split_off(&first);
        self.frame.fuel = self.frame.fuel.map(|_| results[0]);
        self.frame.uncounted = -reserved;
        let Some(returns) = interface.returns else {
            self.leave(Reason::Callee);
            return Ok(false);
        };
        let zero = self.word(0);
        self.guard_that(IntCC::SignedGreaterThanOrEqual, results[0], zero, Reason::Callee);
        self.take_results(first, &returns, &results[1..]);
        Ok(true)
    }

    /// Whether a result slot holds the zero that a version assumes, so that it need not be passed.
    fn is_zeroed(&mut self, slot: Operand) -> bool {
        if !matches!(slot.kind, Kind::Integer | Kind::Real) {
            return false;
        } else if !self.is_lone_call() {
            return self.constant_bits(slot.value) == Some(0);
        }
        // The interpreter pushed it, so it is no constant here, but it is in other callers.
        let (cell, zero) = (self.boxed(slot), self.constant(I64, slot.kind.cell(0).0));
        self.guard_that(IntCC::Equal, cell, zero, Reason::Done);
        true
    }

    fn take_results(&mut self, first: i32, returns: &Returns, results: &[Value]) {
        // Those that were not handed back are about to be popped, so anything will do for them.
        let filler = Operand::new(Kind::Integer, self.integer(0));
        let results =
            returns.kinds.iter().zip(results).map(|(kind, value)| Operand::new(*kind, *value));
        self.frame.top += returns.top;
        self.frame
            .held
            .extend((first..self.frame.top).zip(results.chain(std::iter::repeat(filler))));
        self.frame.facts.overwrite(Zone::Stack);
        self.frame.facts.overwrite(Zone::Heap);
        self.advance(self.pc, 0);
    }

    /// The fuel as it would be with `uncounted` steps still to count.
    pub(super) fn fuel_left(&mut self, uncounted: i64) -> Option<Value> {
        let (fuel, steps) = (self.frame.fuel?, self.frame.uncounted - uncounted);
        Some(if steps == 0 { fuel } else { self.here().ins().iadd_imm_s(fuel, -steps) })
    }

    /// What `return` does to the frame.
    pub(super) fn unwind(&mut self) -> Translated {
        if self.dialect == Dialect::Vms {
            self.pop(self.frame.top - self.fp_position())?;
        }
        self.advance(self.pc, 1);
        Ok(())
    }

    pub(super) fn function_return(&mut self) -> Translated {
        let Unit::Function(version) = self.unit else {
            return Err(Refusal::Unsuitable);
        };
        let top = if self.dialect == Dialect::Vms { 0 } else { self.frame.top };
        let kept = self.lowest..top - version.dropped;
        let known = self.units.interfaces[self.number].returns.clone();
        if kept.len() > MOST_RESULTS || known.as_ref().is_some_and(|known| known.top != top) {
            return Err(Refusal::Unsuitable);
        }
        self.unwind()?;
        // Holding them all leaves the whole frame vacant, as the caller expects.
        let cells: Vec<_> = (self.lowest..top).map(|position| self.held(position)).collect();
        let mut kinds: Vec<_> = cells[..kept.len()].iter().map(|cell| cell.kind).collect();
        for (kind, known) in kinds.iter_mut().zip(known.iter().flat_map(|known| &known.kinds)) {
            *kind = kind.join(*known);
        }
        let mut values = vec![self.fuel_left(0).unwrap_or_else(|| self.word(0))];
        values.extend(cells.iter().zip(&kinds).map(|(cell, kind)| self.widened(*cell, *kind)));
        self.here().ins().return_(&values);
        self.units.interfaces[self.number].returns = Some(Returns { top, kinds });
        Ok(())
    }

    fn call_unit(
        &mut self,
        number: usize,
        signature: Signature,
        arguments: &[Value],
    ) -> Vec<Value> {
        let name = UserExternalName::new(0, number as u32);
        let name = ExternalName::user(self.function.declare_imported_user_function(name));
        let signature = self.function.import_signature(signature);
        let callee = ExtFuncData { name, signature, colocated: true, patchable: false };
        let callee = self.function.import_function(callee);
        let call = self.here().ins().call(callee, arguments);
        self.function.dfg.inst_results(call).to_vec()
    }

    /// Calls one of the functions of `runtime.rs`, which take the context and some words.
    pub(super) fn call_runtime(&mut self, function: *const (), words: &[Value]) -> Value {
        let arguments = [&[self.context()], words].concat();
        let mut signature = Signature::new(self.units.host_convention);
        signature.params = vec![AbiParam::new(I64); arguments.len()];
        signature.returns.push(AbiParam::new(I64));
        let signature = self.function.import_signature(signature);
        let address = self.word(function.expose_provenance() as i64);
        let call = self.here().ins().call_indirect(signature, address, &arguments);
        self.function.dfg.first_result(call)
    }

    /// Has the interpreter compute one instruction, and goes on to the next.
    pub(super) fn interpret(&mut self, instruction: Instruction) -> Translated {
        let effect = instruction.effect().filter(|effect| effect.pops as usize <= MOST_OPERANDS);
        let effect = effect.ok_or(Refusal::Unsuitable)?;
        let (count, context) = (effect.pops as i32, self.context());
        let offsets = (offset_of!(Context, operands) as i32..).step_by(Cell::BYTES as usize);
        for (position, offset) in (self.first_of_top(count)?..self.frame.top).zip(offsets) {
            let operand = self.held(position);
            let cell = self.boxed(operand);
            self.write(Pointer(context, offset), Operand::new(Kind::Any, cell));
        }
        let arguments = [self.word(self.pc as i64), self.word(count.into())];
        let result =
            self.call_runtime(runtime::compute_function(instruction) as *const (), &arguments);
        let refused = self.constant(I64, REFUSED);
        self.guard_that(IntCC::NotEqual, result, refused, Reason::Done);
        if instruction == Instruction::Copyarray {
            self.frame.facts.overwrite(Zone::Heap);
        }
        let guess = if instruction == Instruction::Atoi { Kind::Integer } else { Kind::Any };
        let kind = self.units.profile.seen(Site::Result(self.pc)).unwrap_or(guess);
        self.discard(count);
        if effect.pushes == 0 {
            self.advance(self.pc + 1, 1);
            return Ok(());
        }
        let result = Operand::new(Kind::Any, result);
        self.replace(0, result);
        self.advance(self.pc + 1, 1);
        let value = self.narrowed(result, kind, Reason::Result)?;
        self.replace(1, Operand::new(kind, value));
        Ok(())
    }
}
