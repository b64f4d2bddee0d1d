//! Ways through the IR for passes that care about only a few kinds of node.

use super::{Expr, ExprKind, Place, Stmt, StmtKind};

impl Expr {
    /// The expressions directly inside this one, in the order of evaluation.
    pub fn operands(&self) -> impl Iterator<Item = &Expr> {
        let (few, many): ([Option<&Expr>; 3], &[Expr]) = match &self.kind {
            ExprKind::Load(Place::Element(at)) => ([Some(&at.array), Some(&at.index), None], &[]),
            ExprKind::Assign(Place::Element(at), value) => {
                ([Some(&at.array), Some(&at.index), Some(value)], &[])
            }
            ExprKind::Assign(_, only) | ExprKind::Unary(_, only) => ([Some(only), None, None], &[]),
            ExprKind::Binary(_, a, b) | ExprKind::Sequence(a, b) => ([Some(a), Some(b), None], &[]),
            ExprKind::Choose(a, b, c) => ([Some(a), Some(b), Some(c)], &[]),
            ExprKind::Call(_, list) | ExprKind::Builtin(_, list) | ExprKind::NewVector(list) => {
                ([None; 3], list)
            }
            ExprKind::Int(_)
            | ExprKind::Real(_)
            | ExprKind::Str(_)
            | ExprKind::Load(Place::Variable(_))
            | ExprKind::Address(_)
            | ExprKind::Fail(_) => ([None; 3], &[]),
        };
        few.into_iter().flatten().chain(many)
    }

    /// Visits it and every expression inside it.
    pub fn visit(&self, visit: &mut impl FnMut(&Expr)) {
        visit(self);
        for operand in self.operands() {
            operand.visit(visit);
        }
    }
}

impl Stmt {
    /// The expressions directly in this statement.
    pub fn expressions(&self) -> &[Expr] {
        match &self.kind {
            StmtKind::Expr(expr)
            | StmtKind::If { condition: expr, .. }
            | StmtKind::Repeat { until: expr, .. } => std::slice::from_ref(expr),
            StmtKind::Declare(_, expr)
            | StmtKind::Loop { condition: expr, .. }
            | StmtKind::Return(expr) => expr.as_slice(),
            StmtKind::Write { values, .. } => values,
            StmtKind::Break | StmtKind::Continue => &[],
        }
    }

    /// The lists of statements directly in this one. Some may be empty.
    pub fn bodies(&self) -> [&[Stmt]; 3] {
        match &self.kind {
            StmtKind::If { then, otherwise, .. } => [then, otherwise, &[]],
            StmtKind::Loop { init, body, step, .. } => [init, body, step],
            StmtKind::Repeat { body, .. } => [body, &[], &[]],
            _ => [&[]; 3],
        }
    }

    /// Visits the statements, and every statement inside them.
    pub fn visit_all(statements: &[Stmt], visit: &mut impl FnMut(&Stmt)) {
        for statement in statements {
            visit(statement);
            for body in statement.bodies() {
                Stmt::visit_all(body, visit);
            }
        }
    }

    /// Visits every expression in the statements, at any depth.
    pub fn visit_expressions(statements: &[Stmt], visit: &mut impl FnMut(&Expr)) {
        Stmt::visit_all(statements, &mut |statement| {
            for expr in statement.expressions() {
                expr.visit(visit);
            }
        });
    }
}
