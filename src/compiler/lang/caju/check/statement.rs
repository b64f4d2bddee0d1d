//! Checks and lowers statements.

use super::{Checker, conversion_help, described, fits};
use crate::compiler::diagnostic::{Code, Diagnostic, quote};
use crate::compiler::ir::{BinaryOp, Builtin, Expr, Place, Role, Stmt, StmtKind, Type};
use crate::compiler::lang::caju::ast::{self, type_name};
use crate::compiler::lang::syntax::Word;
use crate::compiler::source::Span;

impl<'a> Checker<'a> {
    /// Names are resolved here, so a block needs no node in the IR: its statements join `output`.
    pub(super) fn statement(&mut self, statement: &ast::Stmt<'a>, output: &mut Vec<Stmt>) {
        let kind = match &statement.kind {
            ast::StmtKind::Block(block) => {
                self.ir.scopes.open(block.span);
                self.block(block, output);
                self.ir.scopes.close();
                return;
            }
            ast::StmtKind::Assign(assignment) => StmtKind::Expr(self.assignment(assignment)),
            ast::StmtKind::Call(call) => self.call(call),
            ast::StmtKind::If(condition, then, otherwise) => StmtKind::If {
                condition: self.condition(condition),
                then: self.body(then),
                otherwise: otherwise.as_ref().map_or(Vec::new(), |otherwise| self.body(otherwise)),
            },
            ast::StmtKind::While(condition, body) => StmtKind::Loop {
                init: Vec::new(),
                condition: Some(self.condition(condition)),
                body: self.loop_body(body),
                step: Vec::new(),
            },
            ast::StmtKind::For(parts) => self.for_loop(parts),
            ast::StmtKind::Each(each) => self.each_loop(each, statement.span),
            ast::StmtKind::Return(keyword, value) => {
                StmtKind::Return(self.return_value(*keyword, value.as_ref()))
            }
        };
        output.push(Stmt::new(kind, statement.span));
    }

    fn body(&mut self, statement: &ast::Stmt<'a>) -> Vec<Stmt> {
        let mut output = Vec::new();
        self.statement(statement, &mut output);
        output
    }

    fn loop_body(&mut self, statement: &ast::Stmt<'a>) -> Vec<Stmt> {
        self.ir.open_loops += 1;
        let body = self.body(statement);
        self.ir.open_loops -= 1;
        body
    }

    fn condition(&mut self, ast::Condition { keyword, test }: &ast::Condition<'a>) -> Expr {
        let test = self.value(test);
        if !fits(test.ty, Type::Bool) {
            let message = format!("the condition of `{}` must be a `booleano`", keyword.text);
            let error = Diagnostic::new(Code::TypeMismatch, keyword.span, message)
                .related(test.span, format!("this is {}", described(test.ty)));
            self.ir.report(error.help("compare it with something, as in `x > 0`"));
        }
        test
    }

    fn assignment(&mut self, assignment: &ast::Assignment<'a>) -> Expr {
        let (target, value) = (self.variable(&assignment.target), self.value(&assignment.value));
        self.note_write(&target);
        if fits(value.ty, target.ty) {
            return store(target, value, assignment.span);
        }
        let message = format!("cannot assign {} to {}", described(value.ty), described(target.ty));
        let error = Diagnostic::new(Code::TypeMismatch, assignment.operator.span, message)
            .related(value.span, format!("this is {}", described(value.ty)))
            .help(conversion_help(value.ty, target.ty));
        self.ir.report(self.ir.with_declaration_of(error, &target))
    }

    fn assignments(&mut self, all: &[ast::Assignment<'a>]) -> Vec<Stmt> {
        all.iter().map(|assignment| self.assignment(assignment).into()).collect()
    }

    fn for_loop(&mut self, parts: &ast::For<'a>) -> StmtKind {
        let init = self.assignments(&parts.init);
        let condition = Some(self.condition(&parts.condition));
        // The step is written before the body, but its reads and writes count after it.
        let before_step = self.accesses.len();
        let step = self.assignments(&parts.step);
        let step_accesses = self.accesses.split_off(before_step);
        let body = self.loop_body(&parts.body);
        self.accesses.extend(step_accesses);
        StmtKind::Loop { init, condition, body, step }
    }

    /// `para cada (T x : v) ...` is `para (i := 0; i < length of v; i := i + 1) x := v[i], ...`,
    /// where `x` shares a row instead of copying it.
    fn each_loop(&mut self, each: &ast::Each<'a>, extent: Span) -> StmtKind {
        let (name, span) = (each.variable.name, each.variable.span.to(each.vector.span));
        self.ir.scopes.open(extent);
        let variable = self.declare(name, &each.variable.ty, Role::Local);
        // The loop itself uses the variable, and gives it its value.
        let written = self.name(name);
        self.note_write(&written);
        let vector = self.each_vector(each);
        let mut body = self.loop_body(&each.body);
        self.ir.scopes.close();

        let counter = self.ir.temporary("index", Type::Int, span);
        let index = || self.ir.program.load(counter, span);
        let set_index = |value| vec![Expr::assign(Place::Variable(counter), value, span).into()];
        let length = Expr::builtin(Builtin::Length, vec![vector.clone()], span);
        let element = Expr::element(vector, index(), span);
        body.insert(0, Stmt::new(StmtKind::Declare(variable, Some(element)), span));
        let next = Expr::binary(BinaryOp::Add, index(), Expr::int(1, span), Type::Int, span);
        StmtKind::Loop {
            init: set_index(Expr::int(0, span)),
            condition: Some(Expr::binary(BinaryOp::Less, index(), length, Type::Bool, span)),
            body,
            step: set_index(next),
        }
    }

    fn each_vector(&mut self, ast::Each { variable, vector: name, .. }: &ast::Each<'a>) -> Expr {
        let vector = self.name(*name);
        let error = match vector.ty.element() {
            Some(element) if element != variable.ty.meaning() => {
                let (own, whose) = (quote(variable.name.text), quote(name.text));
                let message = format!("{own} cannot hold the elements of {whose}");
                Diagnostic::new(Code::TypeMismatch, variable.name.span, message)
                    .label(format!("this is {}", described(variable.ty.meaning())))
                    .related(name.span, format!("each element is {}", described(element)))
                    .help(format!("give {own} the type {}", quote(&type_name(element))))
            }
            None if vector.ty != Type::Unknown => {
                let message = format!("{} is not a vector", quote(name.text));
                Diagnostic::new(Code::NotAnArray, name.span, message)
                    .label(format!("this is {}", described(vector.ty)))
                    .help("`para cada` goes through a vector; to count, use `para`")
            }
            _ => return vector,
        };
        self.ir.report(self.ir.with_declaration_of(error, &vector))
    }

    fn return_value(&mut self, keyword: Word, value: Option<&ast::Expr<'a>>) -> Option<Expr> {
        self.has_returned = true;
        let &ast::Function { name, result, .. } = &self.functions[self.ir.function().0];
        let must = || format!("{} must return {}", quote(name.text), described(result));
        let error = match (result, value.map(|value| self.value(value))) {
            (Type::Void, None) => return None,
            (Type::Void, Some(_)) => {
                let message = format!("{} is `vazio`, so it returns no value", quote(name.text));
                Diagnostic::new(Code::UnwantedResult, keyword.span, message)
                    .help("write `retorne.`, or give the function a type")
            }
            (_, None) => Diagnostic::new(Code::MissingResult, keyword.span, must())
                .help("give `retorne` a value, or make the function `vazio`"),
            (_, Some(value)) if fits(value.ty, result) => return Some(value),
            (_, Some(value)) => Diagnostic::new(Code::TypeMismatch, keyword.span, must())
                .related(value.span, format!("this is {}", described(value.ty)))
                .help(conversion_help(value.ty, result)),
        };
        Some(self.ir.report(error.related(name.span, "declared here")))
    }
}

/// Assigns a base value, or copies the elements of a vector.
pub(super) fn store(target: Expr, value: Expr, span: Span) -> Expr {
    match target.ty {
        Type::Vector(..) => Expr::builtin(Builtin::CopyVector, vec![target, value], span),
        _ => Expr::store(target, value, span),
    }
}
