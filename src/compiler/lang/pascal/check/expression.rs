//! Checks and lowers literals and operators. The one implicit conversion is from integer to real.

use super::{Checker, TYPE_OF_TYPES, described};
use crate::compiler::diagnostic::{Code, Diagnostic, quote};
use crate::compiler::ir::{BinaryOp, Builtin, Expr, ExprKind, Type, UnaryOp};
use crate::compiler::lang::pascal::ast::{self, Operator};
use crate::compiler::lang::pascal::course;

impl<'a> Checker<'a> {
    pub(super) fn expression(&mut self, expr: &ast::Expr<'a>) -> Expr {
        let (text, span) = (expr.root.text, expr.span);
        match &expr.kind {
            ast::ExprKind::Integer => Expr::int(expr.root.wrapped_integer(), span),
            ast::ExprKind::Real => {
                let value = text.parse().expect("Rust reads every real that the grammar allows");
                Expr::real(value, span)
            }
            ast::ExprKind::String => Expr::text(text[1..text.len() - 1].replace("''", "'"), span),
            ast::ExprKind::Name => self.name(expr.root),
            ast::ExprKind::Call(arguments) => self.call(expr.root, arguments, span),
            ast::ExprKind::Unary(operator, operand) => {
                let operand = self.expression(operand);
                self.unary(expr, *operator, operand)
            }
            ast::ExprKind::Binary(operator, left, right) => {
                let operands = [self.expression(left), self.expression(right)];
                self.binary(expr, *operator, operands)
            }
        }
    }

    fn unary(&mut self, expr: &ast::Expr, operator: Operator, operand: Expr) -> Expr {
        let (ty, span) = (operand.ty, expr.span);
        match (operator, ty, &operand.kind) {
            (_, Type::Unknown, _) | (Operator::Plus, Type::Int | Type::Real, _) => operand,
            (Operator::Not, Type::Bool, _) => Expr::unary(UnaryOp::Not, operand, ty, span),
            (Operator::Minus, Type::Int, ExprKind::Int(value)) => {
                Expr::int(value.wrapping_neg(), span)
            }
            (Operator::Minus, Type::Int, _) => Expr::unary(UnaryOp::Negate, operand, ty, span),
            // A subtraction never gives the negative zero that a change of sign would.
            (Operator::Minus, Type::Real, _) => {
                Expr::binary(BinaryOp::Subtract, Expr::zero(ty, span), operand, ty, span)
            }
            _ => self.ir.report(wrong_operands(expr, operator, &[operand])),
        }
    }

    fn binary(&mut self, expr: &ast::Expr, operator: Operator, operands: [Expr; 2]) -> Expr {
        let types = [operands[0].ty, operands[1].ty];
        if types.contains(&Type::Unknown) {
            return Expr::unknown(expr.span);
        }
        let Some(common) = operand_type(operator, types) else {
            return self.ir.report(wrong_operands(expr, operator, &operands));
        };
        let (op, [left, right]) = (operation(operator), operands.map(|it| converted(it, common)));
        let ty = if op.is_comparison() { Type::Bool } else { common };
        Expr::binary(op, left, right, ty, expr.span)
    }
}

/// Whether a value of one type may stand where another is wanted.
pub(super) fn fits(found: Type, wanted: Type) -> bool {
    found == wanted
        || (found, wanted) == (Type::Int, Type::Real)
        || [found, wanted].contains(&Type::Unknown)
}

/// A value that [`fits`], as the type that is wanted.
pub(super) fn converted(value: Expr, wanted: Type) -> Expr {
    let span = value.span;
    match (value.ty, wanted) {
        (Type::Int, Type::Real) => Expr::builtin(Builtin::IntToReal, vec![value], span),
        _ => value,
    }
}

/// The type in which an operator works on operands of these types, if it can.
fn operand_type(operator: Operator, operands: [Type; 2]) -> Option<Type> {
    let candidates: &[Type] = match operator {
        Operator::Plus | Operator::Minus | Operator::Times => &[Type::Int, Type::Real],
        Operator::Slash => &[Type::Real],
        Operator::Div | Operator::Mod => &[Type::Int],
        Operator::And | Operator::Or => &[Type::Bool],
        _ => &[Type::Int, Type::Real, Type::Bool],
    };
    candidates.iter().copied().find(|&wanted| operands.iter().all(|&found| fits(found, wanted)))
}

fn operation(operator: Operator) -> BinaryOp {
    match operator {
        Operator::Plus => BinaryOp::Add,
        Operator::Minus => BinaryOp::Subtract,
        Operator::Times => BinaryOp::Multiply,
        Operator::Slash | Operator::Div => BinaryOp::Divide,
        Operator::Mod => BinaryOp::Modulo,
        Operator::And => BinaryOp::And,
        Operator::Or => BinaryOp::Or,
        Operator::Equal => BinaryOp::Equal,
        Operator::NotEqual => BinaryOp::NotEqual,
        Operator::Less => BinaryOp::Less,
        Operator::Greater => BinaryOp::Greater,
        Operator::LessEqual => BinaryOp::LessEqual,
        Operator::GreaterEqual => BinaryOp::GreaterEqual,
        Operator::Not => unreachable!("`not` has one operand"),
    }
}

fn wrong_operands(expr: &ast::Expr, operator: Operator, operands: &[Expr]) -> Diagnostic {
    let help = match operator {
        Operator::Plus | Operator::Minus | Operator::Times | Operator::Slash => {
            "it takes only `integer` and `real` values"
        }
        Operator::Div | Operator::Mod => "it takes two `integer` values; `/` divides reals",
        Operator::And | Operator::Or | Operator::Not => {
            "it takes only `boolean` values, and a comparison beside it needs brackets: `(a < b)`"
        }
        _ => "compare two numbers, or two `boolean` values",
    };
    let (root, types) = (expr.root, || operands.iter().map(|operand| operand.ty));
    let found: Vec<&str> = types().map(described).collect();
    let message = format!("{} cannot be applied to {}", quote(root.text), found.join(" and "));
    let course_types: Vec<String> = types().map(course::type_name).collect();
    let noun = if operands.len() == 1 { "type" } else { "types" };
    let course_text =
        format!("Operator {} cannot be applied to {noun} {}", root.text, course_types.join(", "));
    let error = Diagnostic::new(Code::OperandType, root.span, message).help(help);
    let mark =
        |error: Diagnostic, operand: &Expr| error.related(operand.span, described(operand.ty));
    operands.iter().fold(error.course_text(course_text), mark)
}

/// The error for a value of the wrong type. `place` is the course's words for where it stands.
pub(super) fn mismatch(
    code: Code,
    message: String,
    place: &str,
    source: &ast::Expr,
    (found, wanted): (Type, Type),
) -> Diagnostic {
    let verb = match source.kind {
        ast::ExprKind::Call(_) | ast::ExprKind::Unary(..) | ast::ExprKind::Binary(..) => "gives",
        _ => "is",
    };
    let help = match (found, wanted) {
        (TYPE_OF_TYPES, _) => "put a value here",
        (Type::Real, Type::Int) if source.root.text == "/" => "write `div` to divide integers",
        (Type::Real, Type::Int) => "a `real` never becomes an `integer`: use one type for both",
        (_, Type::Bool) => "a number is neither true nor false: compare it, as in `n <> 0`",
        _ => "a `boolean` is not a number: choose between two numbers with `if`",
    };
    let (got, expected) = (course::type_name(found), course::type_name(wanted));
    Diagnostic::new(code, source.root.span, message)
        .label(format!("this {verb} {}", described(found)))
        .help(help)
        .course_text(format!("Incompatible type {place} (got {got}, expected {expected})"))
}
