//! The code for statements. Each leaves the stack as it found it.

use cmvm::Instruction::*;
use cmvm::Label;

use super::{Generator, Layout, instructions};
use crate::compiler::ir::{Expr, ExprKind, Stmt, StmtKind, VariableId};
use crate::compiler::source::Span;

/// Where `continue` and `break` go.
#[derive(Clone, Copy)]
pub(super) struct Loop {
    next: Label,
    end: Label,
}

impl Generator<'_> {
    pub(super) fn statements(&mut self, statements: &[Stmt]) {
        for statement in statements {
            self.statement(statement);
        }
    }

    fn statement(&mut self, statement: &Stmt) {
        let span = statement.span;
        match &statement.kind {
            StmtKind::Declare(variable, None) => self.unset(*variable, span),
            StmtKind::Declare(variable, Some(value)) => {
                self.begin_step(span);
                self.unset(*variable, span);
                self.expr(value);
                self.store_slot(*variable);
            }
            StmtKind::Expr(expr) => {
                self.begin_step(span);
                self.effect(expr);
            }
            StmtKind::Write { values, newline } => {
                self.begin_step(span);
                for value in values {
                    self.write(value);
                }
                if *newline {
                    self.emit(Writeln);
                }
            }
            StmtKind::If { condition, then, otherwise } => {
                self.if_else(span, condition, then, otherwise)
            }
            StmtKind::Loop { init, condition, body, step } => {
                self.statements(init);
                self.while_loop(span, condition.as_ref(), body, step);
            }
            StmtKind::Repeat { body, until } => self.repeat_loop(body, until),
            StmtKind::Break => {
                self.begin_step(span);
                self.emit(Jump(self.innermost_loop().end));
            }
            StmtKind::Continue => {
                self.begin_step(span);
                self.emit(Jump(self.innermost_loop().next));
            }
            StmtKind::Return(value) => {
                self.begin_step(span);
                if let Some(value) = value {
                    self.expr(value);
                    self.emit(Storel(Layout::result(self.program, self.function)));
                }
                self.leave();
            }
        }
    }

    fn innermost_loop(&self) -> Loop {
        *self.loops.last().expect("the checker allows `break` and `continue` only in a loop")
    }

    /// ```text
    /// condition; jz else; then; jump endif; else: otherwise; endif:
    /// ```
    fn if_else(&mut self, span: Span, condition: &Expr, then: &[Stmt], otherwise: &[Stmt]) {
        let [other, end] = self.labels(["else", "endif"]);
        self.begin_step(span.to(condition.span));
        if otherwise.is_empty() {
            self.jump_unless(condition, end);
            self.statements(then);
            self.place(end);
            return;
        }
        self.jump_unless(condition, other);
        self.statements(then);
        // A branch that ends in `return`, say, needs no jump over the other.
        let needs_jump = Stmt::all_finish(then);
        if needs_jump {
            self.emit(Jump(end));
        }
        self.place(other);
        self.statements(otherwise);
        if needs_jump {
            self.place(end);
        }
    }

    /// Only a `for` has a step, and a label for `continue` in front of that.
    ///
    /// ```text
    /// top: condition; jz end; body; next: step; jump top; end:
    /// ```
    fn while_loop(&mut self, span: Span, condition: Option<&Expr>, body: &[Stmt], step: &[Stmt]) {
        let [top, next, end] = if step.is_empty() {
            let [top, end] = self.labels(["while", "endwhile"]);
            [top, top, end]
        } else {
            self.labels(["for", "next", "endfor"])
        };
        let header = match condition {
            Some(condition) => span.to(condition.span),
            None => Span { end: span.start, ..span },
        };
        self.place(top);
        if let Some(condition) = condition {
            self.begin_step(header);
            self.jump_unless(condition, end);
        }
        self.loops.push(Loop { next, end });
        self.statements(body);
        self.loops.pop();
        if !step.is_empty() {
            self.place(next);
            self.statements(step);
        }
        self.span = header;
        self.emit(Jump(top));
        self.place(end);
    }

    /// ```text
    /// top: body; until; jz top
    /// ```
    fn repeat_loop(&mut self, body: &[Stmt], until: &Expr) {
        let [top] = self.labels(["repeat"]);
        self.place(top);
        self.statements(body);
        self.begin_step(until.span);
        self.jump_unless(until, top);
    }

    fn jump_unless(&mut self, condition: &Expr, target: Label) {
        self.expr(condition);
        self.span = condition.span;
        self.emit(Jz(target));
    }

    /// Under `--sanitize`, a declaration makes its variable undefined, so that a read is caught.
    fn unset(&mut self, variable: VariableId, span: Span) {
        if self.sanitize {
            self.quote(span);
            self.span = span;
            let ty = self.program[variable].ty;
            self.emit(if ty.length().is_some() { Alloc(ty.cells()) } else { Pushundef });
            self.store_slot(variable);
        }
    }

    fn write(&mut self, value: &Expr) {
        if let ExprKind::Str(text) = &value.kind {
            let code = instructions::write_literal(text, &mut self.listing);
            return self.emit_all(code);
        }
        self.expr(value);
        self.emit(instructions::write(value.ty));
    }
}
