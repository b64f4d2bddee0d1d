//! Finds the integer arithmetic that cannot overflow, and so can be written with C's operators.
//!
//! That is arithmetic on constants, and a step of a loop's counter: inside `while (i < n)`, `i + 1`
//! fits until `i` is assigned. So a counting loop reads `i++`, and a C compiler can optimise it.

use super::Generator;
use super::constants::{apply, constant};
use crate::compiler::ir::{BinaryOp, Expr, ExprKind, Place, VariableId};

/// What the condition of the innermost loop has shown: `variable` can take one `step` of 1.
#[derive(Clone, Copy)]
pub(super) struct Counter {
    variable: VariableId,
    step: BinaryOp,
    /// How many assignments to the variable came before the condition.
    assignments: usize,
}

impl Generator<'_> {
    pub(super) fn counter_of(&self, condition: &Expr) -> Option<Counter> {
        let ExprKind::Binary(op, left, right) = &condition.kind else { return None };
        let step = match (op, &right.kind) {
            (BinaryOp::And | BinaryOp::AndThen, _) => return self.counter_of(left),
            (BinaryOp::Less, _) => BinaryOp::Add,
            (BinaryOp::LessEqual, &ExprKind::Int(high)) if high < i32::MAX => BinaryOp::Add,
            (BinaryOp::Greater, _) => BinaryOp::Subtract,
            (BinaryOp::GreaterEqual, &ExprKind::Int(low)) if low > i32::MIN => BinaryOp::Subtract,
            _ => return None,
        };
        let ExprKind::Load(Place::Variable(variable)) = left.kind else { return None };
        let assignments = self.assignments[variable.0];
        self.effects.is_private(variable).then_some(Counter { variable, step, assignments })
    }

    pub(super) fn note_assignment(&mut self, variable: VariableId) {
        self.assignments[variable.0] += 1;
    }

    pub(super) fn stays_in_range(&self, left: &Expr, op: BinaryOp, right: &Expr) -> bool {
        match (&left.kind, &right.kind) {
            (&ExprKind::Load(Place::Variable(id)), ExprKind::Int(1)) => {
                self.counter.is_some_and(|Counter { variable, step, assignments }| {
                    (variable, step, assignments) == (id, op, self.assignments[id.0])
                })
            }
            _ => {
                matches!(op, BinaryOp::Add | BinaryOp::Subtract | BinaryOp::Multiply)
                    && constant(left).and_then(|left| apply(left, op, constant(right)?)).is_some()
            }
        }
    }

    /// `i++` or `i--`, if that is what the expression does and it cannot overflow.
    pub(super) fn as_counting(&self, expr: &Expr) -> Option<String> {
        let ExprKind::Assign(Place::Variable(target), value) = &expr.kind else { return None };
        let ExprKind::Binary(op, left, right) = &value.kind else { return None };
        let is_own = matches!(left.kind, ExprKind::Load(Place::Variable(id)) if id == *target);
        (is_own && self.stays_in_range(left, *op, right))
            .then(|| format!("{}{}", self.name(*target), op.symbol().repeat(2)))
    }
}
