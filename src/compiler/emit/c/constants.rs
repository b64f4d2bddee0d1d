//! Works out integer expressions as a C compiler does when it looks for something to warn of.

use crate::compiler::ir::{BinaryOp, Expr, ExprKind, UnaryOp};

/// Looking no deeper keeps the work for each node small.
const DEEPEST: usize = 8;

/// The value of an expression of constants, unless it overflows or faults.
pub(super) fn constant(expr: &Expr) -> Option<i32> {
    value_given(expr, &|_| None)
}

/// The same, where `given` supplies the values of some of its parts.
pub(super) fn value_given(expr: &Expr, given: &impl Fn(&Expr) -> Option<i32>) -> Option<i32> {
    evaluate(expr, given, DEEPEST)
}

fn evaluate(expr: &Expr, given: &impl Fn(&Expr) -> Option<i32>, depth: usize) -> Option<i32> {
    let value = |part: &Expr| evaluate(part, given, depth.checked_sub(1)?);
    given(expr).or_else(|| match &expr.kind {
        ExprKind::Int(constant) => Some(*constant),
        ExprKind::Unary(UnaryOp::Negate, operand) => value(operand)?.checked_neg(),
        ExprKind::Unary(UnaryOp::Not, operand) => Some((value(operand)? == 0).into()),
        ExprKind::Binary(op, left, right) => match (op, value(left)?) {
            (BinaryOp::AndThen, 0) => Some(0),
            (BinaryOp::OrElse, ..=-1 | 1..) => Some(1),
            (_, left) => apply(left, *op, value(right)?),
        },
        _ => None,
    })
}

pub(super) fn apply(a: i32, op: BinaryOp, b: i32) -> Option<i32> {
    let holds = match op {
        BinaryOp::Add => return a.checked_add(b),
        BinaryOp::Subtract => return a.checked_sub(b),
        BinaryOp::Multiply => return a.checked_mul(b),
        BinaryOp::Divide => return a.checked_div(b),
        BinaryOp::Remainder => return a.checked_rem(b),
        BinaryOp::Modulo => return None,
        BinaryOp::Less => a < b,
        BinaryOp::LessEqual => a <= b,
        BinaryOp::Greater => a > b,
        BinaryOp::GreaterEqual => a >= b,
        BinaryOp::Equal => a == b,
        BinaryOp::NotEqual => a != b,
        BinaryOp::And | BinaryOp::AndThen => a != 0 && b != 0,
        BinaryOp::Or | BinaryOp::OrElse => a != 0 || b != 0,
    };
    Some(holds.into())
}
