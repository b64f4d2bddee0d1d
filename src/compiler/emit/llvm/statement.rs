//! The code for statements, with each line of the source as a comment over its own.

use super::{Generator, value};
use crate::compiler::ir::{Expr, Place, Stmt, StmtKind, Type};
use crate::compiler::source::Span;

/// Where `continue` and `break` go.
#[derive(Clone)]
pub(super) struct Loop {
    next: String,
    end: String,
}

impl Generator<'_> {
    /// What follows a `return` or a `break` is left out, as it would be in no block.
    pub(super) fn statements(&mut self, statements: &[Stmt]) {
        for statement in statements {
            if self.body.is_open() && !matches!(statement.kind, StmtKind::Declare(_, None)) {
                self.quote(statement.span);
                self.statement(&statement.kind);
            }
        }
    }

    fn statement(&mut self, statement: &StmtKind) {
        match statement {
            StmtKind::Declare(_, None) => {}
            StmtKind::Declare(variable, Some(value)) => {
                self.assign(&Place::Variable(*variable), value);
            }
            StmtKind::Expr(expr) => _ = self.expr(expr),
            StmtKind::Write { values, newline } => {
                for value in values {
                    self.write(value);
                }
                if *newline {
                    self.helper("write_newline", &[], Type::Void);
                }
            }
            StmtKind::If { condition, then, otherwise } => self.if_else(condition, then, otherwise),
            StmtKind::Loop { init, condition, body, step } => {
                self.statements(init);
                self.while_loop(condition.as_ref(), body, step);
            }
            StmtKind::Repeat { body, until } => self.repeat_loop(body, until),
            StmtKind::Break => _ = self.body.jump(&self.innermost_loop().end),
            StmtKind::Continue => _ = self.body.jump(&self.innermost_loop().next),
            StmtKind::Return(value) => self.leave(value.as_ref()),
        }
    }

    fn innermost_loop(&self) -> Loop {
        self.loops.last().expect("the checker allows `break` and `continue` only in a loop").clone()
    }

    fn if_else(&mut self, condition: &Expr, then: &[Stmt], otherwise: &[Stmt]) {
        let [first, second, end] = self.body.labels(["then", "else", "endif"]);
        self.branch(condition, &first, if otherwise.is_empty() { &end } else { &second });
        self.body.place(&first);
        self.statements(then);
        if !otherwise.is_empty() {
            self.body.jump(&end);
            self.body.place(&second);
            self.statements(otherwise);
        }
        self.body.place(&end);
    }

    fn while_loop(&mut self, condition: Option<&Expr>, body: &[Stmt], step: &[Stmt]) {
        let [top, inside, next, end] = self.body.labels(["loop", "body", "next", "endloop"]);
        self.body.place(&top);
        if let Some(condition) = condition {
            self.branch(condition, &inside, &end);
            self.body.place(&inside);
        }
        let next = if step.is_empty() { &top } else { &next };
        self.loops.push(Loop { next: next.clone(), end: end.clone() });
        self.statements(body);
        self.loops.pop();
        if !step.is_empty() {
            self.body.place(next);
            self.statements(step);
        }
        self.body.jump(&top);
        self.body.place(&end);
    }

    fn repeat_loop(&mut self, body: &[Stmt], until: &Expr) {
        let [top, test, end] = self.body.labels(["repeat", "until", "endrepeat"]);
        self.body.place(&top);
        self.statements(body);
        self.body.place(&test);
        self.quote(until.span);
        self.branch(until, &end, &top);
        self.body.place(&end);
    }

    /// Ends the block with a choice of two others, and gives its label.
    pub(super) fn branch(&mut self, condition: &Expr, then: &str, otherwise: &str) -> String {
        let condition = self.expr_as(condition, Type::Bool);
        self.body.branch(&condition, then, otherwise)
    }

    pub(super) fn leave(&mut self, value: Option<&Expr>) {
        let value = value.map_or(value::zero(self.result), |value| self.expr(value));
        let result = match self.result {
            Type::Void => "void".into(),
            ty => self.typed(value, ty),
        };
        self.body.terminate(&format!("ret {result}"));
    }

    fn write(&mut self, value: &Expr) {
        let (helper, ty) = match value.ty {
            Type::Str => ("write_string", Type::Str),
            Type::Char => ("write_char", Type::Char),
            _ => ("write_int", Type::Int),
        };
        let value = self.argument(value, ty);
        self.helper(helper, &[value], Type::Void);
    }

    fn quote(&mut self, span: Span) {
        const WIDEST: usize = 90;
        let line = self.source.line(span);
        if line != self.quoted_line {
            self.quoted_line = line;
            let text = self.source.excerpt(line, WIDEST).replace(char::is_control, " ");
            self.body.emit(&format!("; {line}: {text}"));
        }
    }
}
