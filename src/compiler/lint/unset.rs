//! Finds reads of a local that no write can have come before.
//!
//! The walk follows the order of execution and tracks which locals are still unset on every path.
//! A loop is the one difficulty: a read that the first turn may skip can get its value from a
//! write further down, so such a read is judged when the loop ends.

use std::collections::HashMap;

use crate::compiler::diagnostic::{Code, Diagnostic, quote};
use crate::compiler::ir::{BinaryOp, Expr, ExprKind, Place, Program, Stmt, StmtKind, VariableId};
use crate::compiler::source::Span;

pub(super) fn reads_before_writes(program: &Program) -> Vec<Diagnostic> {
    let mut walk = Walk::default();
    for function in &program.functions {
        walk.statements(&function.body);
    }
    let warning = |(id, span): (VariableId, Span)| {
        let message = format!("{} is read before it is given a value", quote(&program[id].name));
        Diagnostic::new(Code::ReadBeforeWrite, span, message)
            .related(program[id].span, "declared here, with no value")
            .help("assign it first")
    };
    walk.found.into_iter().map(warning).collect()
}

#[derive(Default)]
struct Walk {
    /// The unset locals, each with the number of loops that were open at its declaration.
    unset: HashMap<VariableId, usize>,
    /// What has been taken out of `unset`, so that an `else` can put it back.
    written: Vec<(VariableId, usize)>,
    /// How many conditions must hold for control to be here.
    branches: usize,
    loops: Vec<OpenLoop>,
    /// Reads of an unset local so far, for each local.
    reads: HashMap<VariableId, usize>,
    /// The first such read of each.
    found: HashMap<VariableId, Span>,
}

struct OpenLoop {
    /// The value of `branches` in the loop's body.
    branches: usize,
    /// Reads that the first turn may skip, so that a write further down can come before them.
    doubtful_reads: Vec<(VariableId, Span)>,
}

impl Walk {
    fn statements(&mut self, statements: &[Stmt]) {
        for statement in statements {
            self.statement(statement);
        }
    }

    fn statement(&mut self, statement: &Stmt) {
        match &statement.kind {
            StmtKind::Declare(variable, None) => _ = self.unset.insert(*variable, self.loops.len()),
            StmtKind::If { condition, then, otherwise } => {
                self.expression(condition);
                let before = self.written.len();
                self.branch(|walk| walk.statements(then));
                let written_by_then = self.written.split_off(before);
                self.unset.extend(written_by_then.iter().copied());
                self.branch(|walk| walk.statements(otherwise));
                for (variable, _) in written_by_then {
                    self.write(variable);
                }
            }
            StmtKind::Loop { init, condition, body, step } => {
                self.statements(init);
                self.in_loop(|walk| {
                    if let Some(condition) = condition {
                        walk.expression(condition);
                    }
                    walk.statements(body);
                    walk.statements(step);
                });
            }
            StmtKind::Repeat { body, until } => self.in_loop(|walk| {
                walk.statements(body);
                walk.expression(until);
            }),
            _ => {
                for expr in statement.expressions() {
                    self.expression(expr);
                }
            }
        }
    }

    fn branch(&mut self, inside: impl FnOnce(&mut Walk)) {
        self.branches += 1;
        inside(self);
        self.branches -= 1;
    }

    fn in_loop(&mut self, inside: impl FnOnce(&mut Walk)) {
        self.loops.push(OpenLoop { branches: self.branches + 1, doubtful_reads: Vec::new() });
        self.branch(inside);
        for (variable, span) in self.loops.pop().into_iter().flat_map(|open| open.doubtful_reads) {
            if self.unset.contains_key(&variable) {
                self.found.entry(variable).or_insert(span);
            }
        }
    }

    fn expression(&mut self, expr: &Expr) {
        match &expr.kind {
            // A whole array as a value is an argument, and the callee may fill it.
            ExprKind::Load(Place::Variable(array)) if expr.ty.length().is_some() => {
                self.write(*array)
            }
            ExprKind::Address(variable) => self.write(*variable),
            ExprKind::Load(place) => {
                if let Some(variable) = self.place(place) {
                    self.read(variable, expr.span);
                }
            }
            ExprKind::Assign(place, value) => {
                let Some(variable) = self.place(place) else { return self.expression(value) };
                let reads = self.reads.get(&variable).copied();
                self.expression(value);
                // `sum = sum + 1` does not give `sum` its first value.
                if self.reads.get(&variable).copied() == reads {
                    self.write(variable);
                }
            }
            ExprKind::Binary(BinaryOp::AndThen | BinaryOp::OrElse, left, right) => {
                self.expression(left);
                self.branch(|walk| walk.expression(right));
            }
            _ => {
                for operand in expr.operands() {
                    self.expression(operand);
                }
            }
        }
    }

    /// Walks a place's subscripts, and gives the variable that it is, or is an element of.
    fn place(&mut self, place: &Place) -> Option<VariableId> {
        let element = match place {
            Place::Variable(variable) => return Some(*variable),
            Place::Element(element) => element,
        };
        let variable = match &element.array.kind {
            ExprKind::Load(array) => self.place(array),
            _ => None,
        };
        self.expression(&element.index);
        variable
    }

    fn write(&mut self, variable: VariableId) {
        self.written.extend(self.unset.remove_entry(&variable));
    }

    fn read(&mut self, variable: VariableId, span: Span) {
        let Some(&outer_loops) = self.unset.get(&variable) else { return };
        *self.reads.entry(variable).or_default() += 1;
        match self.loops.get_mut(outer_loops) {
            Some(open) if self.branches > open.branches => {
                open.doubtful_reads.push((variable, span))
            }
            _ => _ = self.found.entry(variable).or_insert(span),
        }
    }
}
