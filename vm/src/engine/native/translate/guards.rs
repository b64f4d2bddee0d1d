//! Guards, and the code of the exits that they lead to. `exit.rs` has the other half.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::{CondCode, IntCC};
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{Block, InstBuilder, Value};

use super::Translator;
use super::values::TRUSTED;
use crate::engine::native::exit::{self, Exit, Held, Reason};
use crate::engine::native::kind::Kind;
use crate::engine::native::runtime::Context;

impl Translator<'_, '_> {
    /// Goes on if `condition` is not zero, and otherwise exits.
    pub(super) fn guard(&mut self, condition: Value, reason: Reason) {
        let fails = self.here().ins().icmp_imm_u(IntCC::Equal, condition, 0);
        self.exit_if(fails, reason);
    }

    pub(super) fn exit_if(&mut self, condition: Value, reason: Reason) {
        let exit = match self.ready_exit {
            Some((ready_for, block)) if ready_for == reason => block,
            _ => self.exit_block(reason),
        };
        self.ready_exit = Some((reason, exit));
        let next = self.new_block();
        // Cranelift visits the second target first, and stops moving code out of a loop once it has
        // visited a block outside it.
        self.here().ins().brif(condition, exit, &[], next, &[]);
        self.block = next;
    }

    pub(super) fn guard_that(
        &mut self,
        relation: IntCC,
        left: Value,
        right: Value,
        reason: Reason,
    ) {
        let fails = self.here().ins().icmp(relation.complement(), left, right);
        self.exit_if(fails, reason);
    }

    /// Exits unless there are steps enough to reach the next such test by any path.
    pub(super) fn guard_fuel(&mut self) {
        if let Some(fuel) = self.frame.fuel {
            let needed = self.word(self.findings.longest_path + self.frame.uncounted);
            self.guard_that(IntCC::SignedGreaterThanOrEqual, fuel, needed, Reason::Done);
        }
    }

    /// Ends the current block with an exit.
    pub(super) fn leave(&mut self, reason: Reason) {
        let exit = self.exit_block(reason);
        self.here().ins().jump(exit, &[]);
    }

    /// A block that records the frame as it is now, and returns.
    fn exit_block(&mut self, reason: Reason) -> Block {
        let block = self.new_block();
        self.function.layout.set_cold(block);
        let (mut held, mut words) = (Vec::new(), Vec::new());
        for (position, operand) in self.frame.held.clone() {
            let constant = self.constant_bits(operand.value);
            held.push(Held { position, kind: operand.kind, constant });
            match (constant, operand.kind) {
                (Some(_), _) => {}
                (None, Kind::Integer) => {
                    words.push(self.at(block).ins().uextend(I64, operand.value))
                }
                (None, _) => words.push(operand.value),
            }
        }
        let exits = &mut self.units.exits[self.number];
        let name = exit::name(self.number, exits.len());
        let (top, uncounted, calls) = (self.frame.top, self.frame.uncounted, self.calls.clone());
        exits.push(Exit { reason, pc: self.pc, top, calls, held, uncounted });
        words.push(self.constant(I64, name));
        self.record(block, &words, reason);
        block
    }

    fn record(&mut self, block: Block, words: &[Value], reason: Reason) {
        const RECORDS: i32 = offset_of!(Context, records) as i32;
        const FUEL: i32 = offset_of!(Context, fuel) as i32;
        let context = self.context();
        let fuel = self.frame.fuel.filter(|_| reason != Reason::Callee);
        // The status is negative, and the caller does not look at the other results.
        let results = self.function.signature.returns.clone().into_iter().enumerate();
        let results: Vec<_> = results
            .map(|(index, it)| self.constant(it.value_type, if index == 0 { u64::MAX } else { 0 }))
            .collect();

        let mut code = self.at(block);
        let start = code.ins().load(I64, TRUSTED, context, RECORDS);
        for (offset, word) in (0..).step_by(8).zip(words) {
            code.ins().store(TRUSTED, *word, start, offset);
        }
        let end = code.ins().iadd_imm_u(start, 8 * words.len() as i64);
        code.ins().store(TRUSTED, end, context, RECORDS);
        if let Some(fuel) = fuel {
            code.ins().store(TRUSTED, fuel, context, FUEL);
        }
        code.ins().return_(&results);
    }
}
