//! `=` and `==` typed for each other: a condition that assigns, and a statement that does nothing.

use crate::compiler::diagnostic::{Code, Diagnostic};
use crate::compiler::ir::{BinaryOp, Expr, ExprKind, Place, Stmt, StmtKind};
use crate::compiler::source::{Source, Span};

/// `next` is the statement that follows, and `in_heading` says that this one is part of a `for`.
pub(super) fn in_statement(
    statement: &Stmt,
    next: Option<&Stmt>,
    in_heading: bool,
    source: &Source,
) -> Option<Diagnostic> {
    match &statement.kind {
        StmtKind::If { condition, .. } => assignment_as_condition(condition, source),
        // `while (x = input())` reads until a 0 comes, and is meant.
        StmtKind::Loop { condition: Some(condition), .. } if !assigns_a_call(condition) => {
            assignment_as_condition(condition, source)
        }
        // A value that nothing takes is still worked out before the `return` that it is part of.
        StmtKind::Expr(_) if next.is_some_and(|next| next.span.start < statement.span.start) => {
            None
        }
        StmtKind::Expr(expr) => no_effect(expr, in_heading, source),
        _ => None,
    }
}

fn assigns_a_call(condition: &Expr) -> bool {
    matches!(&condition.kind, ExprKind::Assign(_, value) if value.has_effect())
}

fn assignment_as_condition(condition: &Expr, source: &Source) -> Option<Diagnostic> {
    let ExprKind::Assign(_, value) = &condition.kind else { return None };
    // As in C, a second pair of parentheses says that the assignment is meant.
    if source.slice(condition.span).starts_with('(') {
        return None;
    }
    let operator = symbol_before(value, condition, "=", source)?;
    let warning = Diagnostic::new(
        Code::AssignmentAsCondition,
        operator,
        "this condition assigns, and does not compare",
    )
    .note("if that is meant, put the assignment in a second pair of parentheses")
    .help("to compare, write `==`");
    Some(warning.replacing(operator, "=="))
}

fn no_effect(expr: &Expr, in_heading: bool, source: &Source) -> Option<Diagnostic> {
    let warning = || Diagnostic::new(Code::NoEffect, expr.span, "this statement has no effect");
    match &expr.kind {
        ExprKind::Assign(Place::Variable(target), value) => {
            let is_same =
                matches!(value.kind, ExprKind::Load(Place::Variable(id)) if id == *target);
            // Some courses' `for` cannot leave a part out, so `i = i` stands in for nothing there.
            (is_same && !in_heading).then(|| {
                (warning().label("the variable is given the value that it has"))
                    .help("remove it, or correct one of the two names")
            })
        }
        _ if expr.has_effect() => None,
        ExprKind::Binary(BinaryOp::Equal, left, right)
            if matches!(left.kind, ExprKind::Load(_)) =>
        {
            let warning = warning()
                .label("it compares, and nothing uses the result")
                .help("to assign, write `=`");
            Some(match symbol_before(right, expr, "==", source) {
                Some(operator) => warning.replacing(operator, "="),
                None => warning,
            })
        }
        _ => Some(
            warning()
                .label("nothing uses this value")
                .help("assign the value to a variable, or remove the statement"),
        ),
    }
}

/// Where `symbol` stands just before an operand of `whole`. The IR keeps no span for an operator.
fn symbol_before(operand: &Expr, whole: &Expr, symbol: &str, source: &Source) -> Option<Span> {
    let start = whole.span.start as usize;
    let left = source.text().get(start..operand.span.start as usize)?;
    let left =
        left.trim_end_matches(|it: char| it.is_whitespace() || it == '+').strip_suffix(symbol)?;
    Some(Span::new(start + left.len(), start + left.len() + symbol.len()))
}
