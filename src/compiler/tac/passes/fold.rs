//! Does an operation on constants, exactly as the VM would. One that would fault is left to it.

use crate::compiler::ir::{BinaryOp, Builtin, Scalar};
use crate::compiler::tac::{Function, Op, Operand};

pub(super) fn fold(function: &Function, op: Op, operands: &[Operand]) -> Option<Operand> {
    use Operand::{Int, Real};
    let real = f64::from_bits;
    let integer = |exact: i64| match i32::try_from(exact) {
        Ok(value) => Some(Int(value)),
        Err(_) if function.is_sanitized() => None,
        Err(_) => Some(Int(exact as i32)),
    };
    let value = match (op, operands) {
        (Op::Copy, &[constant @ (Int(_) | Real(_))]) => constant,
        (Op::Not, &[Int(a)]) => Int((a == 0).into()),
        (Op::Negate(Scalar::Int), &[Int(a)]) => integer(-i64::from(a))?,
        (Op::Negate(Scalar::Real), &[Real(a)]) => Operand::real(-real(a)),
        (Op::Binary(op, Scalar::Int), &[Int(a), Int(b)]) => {
            integer(on_integers(a.into(), op, b.into())?)?
        }
        (Op::Binary(op, Scalar::Real), &[Real(a), Real(b)]) => on_reals(real(a), op, real(b))?,
        (Op::Builtin(Builtin::IntToReal), &[Int(a)]) => Operand::real(a.into()),
        (Op::Builtin(Builtin::RealToInt), &[Real(a)]) => Int(real(a) as i32),
        (Op::Builtin(Builtin::Truncate), &[Real(a)]) => Operand::real(real(a).trunc()),
        _ => return None,
    };
    // The assembly language has no way to write NaN.
    let is_nan = matches!(value, Real(bits) if real(bits).is_nan());
    if is_nan { None } else { Some(value) }
}

/// The exact result, before it is wrapped to 32 bits.
fn on_integers(a: i64, op: BinaryOp, b: i64) -> Option<i64> {
    match op {
        BinaryOp::Add => Some(a + b),
        BinaryOp::Subtract => Some(a - b),
        BinaryOp::Multiply => Some(a * b),
        BinaryOp::Divide => a.checked_div(b),
        BinaryOp::Remainder => a.checked_rem(b),
        BinaryOp::Modulo => (b > 0).then(|| a.rem_euclid(b)),
        BinaryOp::And => Some((a != 0 && b != 0).into()),
        BinaryOp::Or => Some((a != 0 || b != 0).into()),
        _ => compare(a, op, b).map(i64::from),
    }
}

fn on_reals(a: f64, op: BinaryOp, b: f64) -> Option<Operand> {
    match op {
        BinaryOp::Add => Some(Operand::real(a + b)),
        BinaryOp::Subtract => Some(Operand::real(a - b)),
        BinaryOp::Multiply => Some(Operand::real(a * b)),
        BinaryOp::Divide => Some(Operand::real(a / b)),
        _ => compare(a, op, b).map(|holds| Operand::Int(holds.into())),
    }
}

fn compare<T: PartialOrd>(a: T, op: BinaryOp, b: T) -> Option<bool> {
    match op {
        BinaryOp::Less => Some(a < b),
        BinaryOp::LessEqual => Some(a <= b),
        BinaryOp::Greater => Some(a > b),
        BinaryOp::GreaterEqual => Some(a >= b),
        BinaryOp::Equal => Some(a == b),
        BinaryOp::NotEqual => Some(a != b),
        _ => None,
    }
}
