//! What can be seen of the IR before it runs. The back ends and the warnings ask the same questions.

use super::{BinaryOp, Builtin, Element, Expr, ExprKind, Program, Stmt, StmtKind, Type, UnaryOp};

impl Expr {
    /// Whether evaluating it may assign, read or print. A fault does not count.
    pub fn has_effect(&self) -> bool {
        match &self.kind {
            ExprKind::Assign(..) | ExprKind::Call(..) => true,
            ExprKind::Builtin(builtin, _) if builtin.has_effect() => true,
            _ => self.operands().any(Expr::has_effect),
        }
    }

    /// Whether it is a `Bool`, a comparison or a logical operation.
    pub fn is_zero_or_one(&self) -> bool {
        use BinaryOp::{And, AndThen, Or, OrElse};
        match self.kind {
            ExprKind::Binary(op, ..) => {
                op.is_comparison() || matches!(op, And | Or | AndThen | OrElse)
            }
            ExprKind::Unary(op, _) => op == UnaryOp::Not,
            _ => self.ty == Type::Bool,
        }
    }

    /// Whether it is a constant other than 0, like the condition of `while (1)`.
    pub fn always_holds(&self) -> bool {
        matches!(self.kind, ExprKind::Int(value) if value != 0)
    }
}

impl Element {
    /// Whether its index may be out of range, for all that can be seen before the program runs.
    pub fn needs_check(&self) -> bool {
        let (ExprKind::Int(index @ 0..), ty) = (&self.index.kind, self.array.ty) else {
            return true;
        };
        ty != Type::Slice && ty.length().is_none_or(|length| *index as u32 >= length)
    }
}

impl BinaryOp {
    /// Whether it is a division that a processor's own may get wrong with this right operand.
    pub fn needs_check(self, right: &Expr) -> bool {
        match self {
            BinaryOp::Divide | BinaryOp::Remainder if right.ty != Type::Real => {
                !matches!(right.kind, ExprKind::Int(..=-2 | 1..))
            }
            _ => self == BinaryOp::Modulo,
        }
    }
}

impl Program {
    /// Whether it looks at the arguments that it is run with.
    pub fn reads_arguments(&self) -> bool {
        use Builtin::{Argument, ArgumentCount};
        let mut found = false;
        for function in &self.functions {
            Stmt::visit_expressions(&function.body, &mut |expr| {
                found |= matches!(expr.kind, ExprKind::Builtin(Argument | ArgumentCount, _));
            });
        }
        found
    }
}

impl Stmt {
    /// Whether the statement after this one can be reached from it.
    pub fn can_finish(&self) -> bool {
        match &self.kind {
            StmtKind::Break | StmtKind::Continue | StmtKind::Return(_) => false,
            StmtKind::If { then, otherwise, .. } => {
                Stmt::all_finish(then) || Stmt::all_finish(otherwise)
            }
            StmtKind::Loop { condition, body, .. } => {
                !condition.as_ref().is_none_or(Expr::always_holds) || breaks(body)
            }
            _ => true,
        }
    }

    /// Whether the end of a list of statements can be reached.
    pub fn all_finish(statements: &[Stmt]) -> bool {
        statements.iter().all(Stmt::can_finish)
    }
}

/// Whether a loop's body has a `break` of its own.
fn breaks(body: &[Stmt]) -> bool {
    body.iter().any(|statement| match &statement.kind {
        StmtKind::Break => true,
        StmtKind::If { then, otherwise, .. } => breaks(then) || breaks(otherwise),
        _ => false,
    })
}
