//! Finds what is legal in the source but would draw a C compiler's warning, such as `x == x`.
//!
//! The translation must keep it, so such a program's file turns those few warnings off.

use crate::ir::{BinaryOp, Expr, ExprKind, FunctionId, Place, Program, Stmt, StmtKind, VariableId};

pub(super) fn has_doubtful_code(program: &Program) -> bool {
    program.function_ids().any(|id| {
        let mut found = first_exit(&program[id].body, id) == Exit::Recursion;
        Stmt::visit_expressions(&program[id].body, &mut |expr| found |= is_doubtful(expr));
        found
    })
}

fn is_doubtful(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Assign(Place::Variable(target), value) => variable(value) == Some(*target),
        ExprKind::Binary(op, left, right) if op.is_comparison() => {
            let is_foregone =
                |truth: &Expr| truth.is_zero_or_one() && is_same_for(expr, truth, &[0, 1]);
            are_alike(left, right) || is_foregone(left) || is_foregone(right)
        }
        ExprKind::Binary(_, left, right) => is_foregone_range(expr, left, right),
        _ => false,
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
fn is_foregone_range(whole: &Expr, left: &Expr, right: &Expr) -> bool {
    let parts = || left.operands().chain(right.operands());
    let bounds = parts().filter_map(|part| match part.kind {
        ExprKind::Int(bound) => Some([-1, 0, 1].map(|offset| i64::from(bound) + offset)),
        _ => None,
    });
    let is_test = |side: &Expr| matches!(side.kind, ExprKind::Binary(op, ..) if op.is_comparison());
    is_test(left)
        && is_test(right)
        && parts().find(|part| variable(part).is_some()).is_some_and(|subject| {
            is_same_for(whole, subject, &bounds.flatten().collect::<Vec<_>>())
        })
}

/// Whether `test` has one known result, whichever of the `values` its `subject` has.
fn is_same_for(test: &Expr, subject: &Expr, values: &[i64]) -> bool {
    let mut results = values.iter().map(|&value| evaluate(test, subject, value, 2));
    results.next().flatten().is_some_and(|first| results.all(|result| result == Some(first)))
}

fn evaluate(expr: &Expr, subject: &Expr, value: i64, depth: usize) -> Option<i64> {
    match &expr.kind {
        _ if std::ptr::eq(expr, subject) => Some(value),
        ExprKind::Load(_) if variable(expr)? == variable(subject)? => Some(value),
        ExprKind::Int(constant) => Some((*constant).into()),
        ExprKind::Binary(op, left, right) if depth > 0 => {
            let [a, b] = [left, right].map(|side| evaluate(side, subject, value, depth - 1));
            let (a, b) = (a?, b?);
            Some(i64::from(match op {
                BinaryOp::Less => a < b,
                BinaryOp::LessEqual => a <= b,
                BinaryOp::Greater => a > b,
                BinaryOp::GreaterEqual => a >= b,
                BinaryOp::Equal => a == b,
                BinaryOp::NotEqual => a != b,
                BinaryOp::And | BinaryOp::AndThen => a != 0 && b != 0,
                BinaryOp::Or | BinaryOp::OrElse => a != 0 || b != 0,
                _ => return None,
            }))
        }
        _ => None,
    }
}

/// The best way out of some statements, for a function that should not call itself for ever.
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
