//! Constant folding and propagation: use a variable's value where it is known, and do arithmetic
//! on constants now.
//!
//! ```text
//! n = 10                       n = 10
//! t1 = n * 4            ►      t1 = 40
//! t2 = t1 > 0                  t2 = 1
//! if_false t2 goto L1
//! ```
//!
//! A variable is constant at a point if every path there gives it the same value. Paths through a
//! branch that is never taken do not count, which makes this *conditional* constant propagation.

use super::Log;
use super::fold::fold;
use crate::compiler::ir::Type;
use crate::compiler::tac::analysis::aliases::Aliases;
use crate::compiler::tac::analysis::dataflow::{self, Direction, Problem};
use crate::compiler::tac::analysis::known::Known;
use crate::compiler::tac::{Function, Graph, Instruction, Kind, Op, Operand, Var};

type Values = Known<Var, Operand>;

pub(super) fn run(function: &mut Function, aliases: &Aliases, log: &mut Log) {
    let graph = Graph::new(function);
    dataflow::visit(&Constants { aliases }, function, &graph, |function, position, values| {
        let instruction = &function.body[position];
        let (old, span) = (instruction.op, instruction.span);
        let operands = with_constants(instruction, values);
        let shown = || function.show(instruction);
        match (old, &operands[..], fold(function, old, &operands)) {
            (Op::IfFalse(label), [Operand::Int(0)], _) => {
                log.note(span, || format!("{} always jumps: it is a goto", shown()));
                function.body[position].change(Op::Goto(label), Vec::new());
            }
            (Op::IfFalse(_), [Operand::Int(_)], _) => {
                log.note(span, || format!("{} never jumps: removed", shown()));
                function.body[position].delete();
            }
            (_, _, Some(value)) if old != Op::Copy => {
                log.note(span, || {
                    format!("{} is always {}: folded", shown(), function.show_operand(value))
                });
                function.body[position].change(Op::Copy, vec![value]);
            }
            _ => {
                for (&name, &value) in instruction.operands.iter().zip(&operands) {
                    if name != value {
                        log.note(span, || {
                            let [name, value] = [name, value].map(|it| function.show_operand(it));
                            format!("in {}, {name} is always {value}: propagated", shown())
                        });
                    }
                }
                function.body[position].operands = operands;
            }
        }
    });
    function.drop_deleted();
}

fn with_constants(instruction: &Instruction, values: &Values) -> Vec<Operand> {
    instruction.operands.iter().map(|&operand| value_of(operand, values)).collect()
}

fn value_of(operand: Operand, values: &Values) -> Operand {
    operand.as_var().and_then(|var| values.get(var)).unwrap_or(operand)
}

struct Constants<'a> {
    aliases: &'a Aliases<'a>,
}

impl Problem for Constants<'_> {
    type Facts = Values;
    const DIRECTION: Direction = Direction::Forward;

    fn boundary(&self, function: &Function) -> Values {
        let mut values = Known::nothing();
        for var in function.vars().filter(|&var| function[var].kind == Kind::Local) {
            match function[var].ty {
                _ if function[var].is_pointer => {}
                Type::Int | Type::Bool | Type::Char => values.learn(var, Operand::Int(0)),
                Type::Real => values.learn(var, Operand::real(0.0)),
                _ => {}
            }
        }
        values
    }

    fn transfer(&self, values: &mut Values, function: &Function, position: usize) {
        let instruction = &function.body[position];
        let value = fold(function, instruction.op, &with_constants(instruction, values));
        values.forget_if(|&var, _| self.aliases.may_change(instruction, var));
        if let (Some(result), Some(value)) = (instruction.result, value) {
            values.learn(result, value);
        }
    }

    fn meet(&self, values: &mut Values, other: &Values) {
        values.intersect(other);
    }

    fn assume(
        &self,
        values: &mut Values,
        function: &Function,
        position: usize,
        outcome: bool,
    ) -> bool {
        match value_of(function.body[position].operands[0], values) {
            Operand::Int(condition) => (condition != 0) == outcome,
            _ => true,
        }
    }
}
