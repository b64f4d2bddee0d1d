//! Finds what is legal in the source but would draw a C compiler's warning, such as `x == x`.
//!
//! The translation must keep it, so such a program's file turns those few warnings off.

use super::constants::{constant, value_given};
use crate::compiler::ir::{Expr, ExprKind, FunctionId, Place, Program, Stmt, StmtKind, VariableId};

pub(super) fn draws_warnings(program: &Program) -> bool {
    program.function_ids().any(|id| {
        let mut found = first_exit(&program[id].body, id) == Exit::Recursion;
        Stmt::visit_expressions(&program[id].body, &mut |expr| found |= draws_warning(expr));
        found
    })
}

fn draws_warning(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Assign(Place::Variable(target), value) => variable(value) == Some(*target),
        ExprKind::Binary(op, left, right) if op.is_comparison() => {
            let decides_nothing = |side: &Expr| is_truth(side) && is_same_for(expr, side, [0, 1]);
            (are_alike(left, right) && constant(left).is_none())
                || decides_nothing(left)
                || decides_nothing(right)
        }
        ExprKind::Binary(_, left, right) => is_constant_range_test(expr, left, right),
        _ => false,
    }
}

/// Whether its value is always 0 or 1.
fn is_truth(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Assign(_, value) | ExprKind::Sequence(_, value) => is_truth(value),
        _ => expr.is_zero_or_one(),
    }
}

fn variable(expr: &Expr) -> Option<VariableId> {
    match expr.kind {
        ExprKind::Load(Place::Variable(variable)) => Some(variable),
        _ => None,
    }
}

/// Whether two expressions are written the same.
fn are_alike(left: &Expr, right: &Expr) -> bool {
    let is_same_node = match (&left.kind, &right.kind) {
        (ExprKind::Int(a), ExprKind::Int(b)) => a == b,
        (ExprKind::Unary(a, _), ExprKind::Unary(b, _)) => a == b,
        (ExprKind::Binary(a, ..), ExprKind::Binary(b, ..)) => a == b,
        (ExprKind::Load(_), ExprKind::Load(_)) => variable(left) == variable(right),
        _ => false,
    };
    is_same_node && left.operands().zip(right.operands()).all(|(a, b)| are_alike(a, b))
}

/// Whether it is like `x < 1 && x > 5`. Only the values around the two bounds need trying.
fn is_constant_range_test(whole: &Expr, left: &Expr, right: &Expr) -> bool {
    let is_test = |side: &Expr| matches!(side.kind, ExprKind::Binary(op, ..) if op.is_comparison());
    let parts = || left.operands().chain(right.operands());
    let around = |bound: i32| [bound.saturating_sub(1), bound, bound.saturating_add(1)];
    is_test(left)
        && is_test(right)
        && parts().find(|part| variable(part).is_some()).is_some_and(|subject| {
            is_same_for(whole, subject, parts().filter_map(constant).flat_map(around))
        })
}

/// Whether `test` has one known result, whichever of the `values` its `subject` has.
fn is_same_for(test: &Expr, subject: &Expr, values: impl IntoIterator<Item = i32>) -> bool {
    let is_subject = |part: &Expr| {
        std::ptr::eq(part, subject)
            || variable(part).is_some_and(|id| Some(id) == variable(subject))
    };
    let result = |value| value_given(test, &|part| is_subject(part).then_some(value));
    let mut results = values.into_iter().map(result);
    results.next().flatten().is_some_and(|first| results.all(|result| result == Some(first)))
}

/// How a function can leave some statements. A compiler warns if every path is a recursive call,
/// so of two paths the one that is later in this list counts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Exit {
    Recursion,
    End,
    Return,
}

fn first_exit(statements: &[Stmt], function: FunctionId) -> Exit {
    let exit = |statement: &Stmt| {
        let [first, second, _] = statement.bodies().map(|body| first_exit(body, function));
        match &statement.kind {
            _ if statement.expressions().iter().any(|expr| calls(expr, function)) => {
                Exit::Recursion
            }
            StmtKind::Return(_) => Exit::Return,
            StmtKind::If { condition, .. } if condition.always_holds() => first,
            StmtKind::If { .. } => first.max(second),
            StmtKind::Loop { condition: Some(test), .. } if !test.always_holds() => {
                second.max(Exit::End)
            }
            StmtKind::Loop { .. } => second,
            _ => first,
        }
    };
    statements.iter().map(exit).find(|&exit| exit != Exit::End).unwrap_or(Exit::End)
}

fn calls(expr: &Expr, function: FunctionId) -> bool {
    matches!(expr.kind, ExprKind::Call(callee, _) if callee == function)
        || expr.operands().any(|operand| calls(operand, function))
}
