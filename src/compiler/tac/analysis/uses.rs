//! How often each variable is written and read.
//!
//! Most temporaries are written once and read once. They are the inner nodes of the source's
//! expression trees, and on a stack machine they cost nothing: the value waits on the stack. Any
//! other value needs a slot, with a step to store it and a step for each load.

use crate::compiler::ir::BinaryOp;
use crate::compiler::tac::{Function, Kind, Op, Operand, Var};

pub(crate) struct Uses {
    counts: Vec<Counts>,
}

#[derive(Clone, Copy, Default)]
struct Counts {
    is_temporary: bool,
    writes: usize,
    /// Reads by a check are counted apart, since a check leaves its operand on the stack.
    reads: usize,
    checks: usize,
    last_write: usize,
}

impl Uses {
    pub fn new(function: &Function) -> Uses {
        let mut counts = Vec::new();
        for variable in &function.variables {
            counts.push(Counts {
                is_temporary: variable.kind == Kind::Temporary,
                ..Counts::default()
            });
        }
        for (position, instruction) in function.body.iter().enumerate() {
            for var in instruction.reads() {
                if instruction.op.is_check() {
                    counts[var.0].checks += 1;
                } else {
                    counts[var.0].reads += 1;
                }
            }
            if let Some(result) = instruction.result {
                counts[result.0].writes += 1;
                counts[result.0].last_write = position;
            }
        }
        Uses { counts }
    }

    /// Nothing is known of a temporary that was made after the count.
    fn of(&self, var: Var) -> Counts {
        self.counts.get(var.0).copied().unwrap_or_default()
    }

    pub fn reads(&self, var: Var) -> usize {
        self.of(var).reads + self.of(var).checks
    }

    /// Counts a read that a pass has added.
    pub fn add_read(&mut self, var: Var) {
        self.counts[var.0].reads += 1;
    }

    pub fn writes(&self, var: Var) -> usize {
        self.of(var).writes
    }

    /// If it is a temporary with one definition, the position of that. It dominates every use.
    pub fn definition(&self, var: Var) -> Option<usize> {
        let counts = self.of(var);
        (counts.is_temporary && counts.writes == 1).then_some(counts.last_write)
    }

    /// Whether it is an inner node of a tree: a temporary that, but for checks, is read once.
    pub fn is_intermediate(&self, var: Var) -> bool {
        self.definition(var).is_some() && self.of(var).reads == 1
    }

    /// Whether it is an inner node that is not even checked.
    pub fn is_single_use(&self, var: Var) -> bool {
        self.is_intermediate(var) && self.of(var).checks == 0
    }

    /// For each instruction, about how many steps its whole tree takes on the stack machine.
    pub fn tree_costs(&self, function: &Function) -> Vec<f64> {
        let mut costs = vec![0.0; function.body.len()];
        for (position, instruction) in function.body.iter().enumerate() {
            let cost_of = |operand: &Operand| match *operand {
                Operand::Var(var) if self.is_intermediate(var) => costs[self.of(var).last_write],
                Operand::Var(var) if function.is_stack_array(var) => 3.0,
                _ => 1.0,
            };
            let operands: f64 = instruction.operands.iter().map(cost_of).sum();
            costs[position] = match (instruction.op, &instruction.operands[..]) {
                (Op::Load, [_, Operand::Int(_)]) => 2.0,
                (Op::Copy, _) => operands,
                (Op::Negate(_) | Op::Binary(BinaryOp::NotEqual, _), _) => operands + 2.0,
                (Op::Address(_) | Op::Row(_), _) => operands + 3.0,
                _ => operands + 1.0,
            };
        }
        costs
    }
}
