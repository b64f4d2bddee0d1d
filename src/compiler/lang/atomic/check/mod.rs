//! Checks an Atomic syntax tree and lowers it to the IR.
//!
//! Everything is declared before its use, so one pass in source order is enough. Functions and
//! variables have separate name spaces: a look-up says which of the two it wants. This file takes
//! functions, declarations and statements.

mod expression;

use std::collections::HashMap;

use super::ast;
use super::course::Complaint;
use crate::compiler::diagnostic::{Code, Diagnostic, quote};
use crate::compiler::ir::{Expr, FunctionId, Role, Stmt, StmtKind, Type};
use crate::compiler::lang::Analysis;
use crate::compiler::lang::atomic::vocabulary::VOCABULARY;
use crate::compiler::lang::lowering::Lowering;
use crate::compiler::lang::scope::Naming;
use crate::compiler::lang::syntax::Word;
use crate::compiler::source::Span;

struct Checker<'a> {
    ir: Lowering<'a>,
    /// Where each function is first defined, to explain a call that comes too early.
    definitions: HashMap<&'a str, Span>,
}

pub(super) fn program(program: &ast::Program) -> Analysis {
    let names = program.functions.iter().rev().map(|function| function.name);
    let mut checker = Checker {
        ir: Lowering::new(Naming {
            keywords: &["read"],
            ways: VOCABULARY.ways,
            ..Naming::default()
        }),
        definitions: names.map(|name| (name.text, name.span)).collect(),
    };
    for function in &program.functions {
        checker.function(function);
    }
    let entry = checker.function(&program.start);
    checker.ir.finish(entry)
}

impl<'a> Checker<'a> {
    /// Reports an error, with what the original compiler says of it.
    fn report(&mut self, error: Diagnostic, complaint: Complaint, name: Word) -> Expr {
        self.ir.report(error.course_text(complaint.about(name.text)))
    }

    /// The same for any error that a step shared with other languages reports.
    fn shared<T>(
        &mut self,
        complaint: Complaint,
        name: Word,
        step: impl FnOnce(&mut Lowering<'a>) -> T,
    ) -> T {
        let reported = self.ir.diagnostics.len();
        let result = step(&mut self.ir);
        if let Some(error) = self.ir.diagnostics.get_mut(reported) {
            error.course_text = Some(complaint.about(name.text));
        }
        result
    }

    fn function(&mut self, function: &ast::Function<'a>) -> FunctionId {
        let (name, type_name) = (function.name, format!("{}()", function.result_name()));
        let result = if function.is_atom { Type::Int } else { Type::Void };
        let id = self.shared(Complaint::FunctionTwice, name, |ir| {
            ir.declare_function(name, result, type_name)
        });
        self.ir.enter_function(id, function.span);
        let declarations = function.declarations.iter();
        let mut body: Vec<Stmt> = declarations.filter_map(|one| self.declaration(one)).collect();
        body.extend(self.statements(&function.statements));
        body.extend(self.result(function));
        self.ir.leave_function(body, function.end);
        id
    }

    /// The `return` that ends an `atom` function, and no other.
    fn result(&mut self, function: &ast::Function<'a>) -> Option<Stmt> {
        let name = function.name;
        let Some(result) = &function.result else {
            if function.is_atom {
                let message = format!("{} ends without returning a value", quote(name.text));
                let error = Diagnostic::new(Code::MissingResult, function.end, message)
                    .related(name.span, "declared `atom` here")
                    .help("end it with `return` and a value, or make it `void`");
                self.report(error, Complaint::MustReturn, name);
            }
            return None;
        };
        if !function.is_atom {
            let message = format!("{} cannot return a value", quote(name.text));
            let error = Diagnostic::new(Code::UnwantedResult, result.keyword, message)
                .related(name.span, "this has no result")
                .help(match name.text {
                    "start" => "remove the `return`: the program stops at the end of `start`",
                    _ => "remove the `return`, or make the function `atom`",
                });
            self.report(error, Complaint::CannotReturn, name);
        }
        Some(Stmt::new(StmtKind::Return(Some(self.value(&result.value))), result.span))
    }

    /// Every variable starts at 0, so only an initialiser makes a statement.
    fn declaration(&mut self, declaration: &ast::Declaration<'a>) -> Option<Stmt> {
        // The variable is not yet visible in its own initialiser.
        let value = declaration.value.as_ref().map(|value| self.value(value));
        let (name, ty) = (declaration.name, self.type_of(declaration));
        let variable = self.shared(Complaint::VariableTwice, name, |ir| {
            ir.declare_variable(name, ty, Role::Local, declaration.type_name())
        });
        Some(Stmt::new(StmtKind::Declare(variable, Some(value?)), declaration.span))
    }

    fn type_of(&mut self, ast::Declaration { name, sizes, .. }: &ast::Declaration) -> Type {
        let (ty, complaint) = match sizes[..] {
            [] => return Type::Int,
            [(length, _)] => (Type::Array(length as u32), Complaint::ArraySize),
            [(rows, _), (columns, _), ..] => {
                (Type::Matrix(rows as u32, columns as u32), Complaint::MatrixSize)
            }
        };
        if let Some(&(size, span)) = sizes.iter().find(|&&(size, _)| size < 0) {
            let message = format!("{} has a negative size", quote(name.text));
            let error = Diagnostic::new(Code::ArraySize, name.span, message)
                .related(span, format!("this is {size}"))
                .help("give a size from 0 to 2147483647");
            self.report(error, complaint, *name);
        }
        ty
    }

    fn statements(&mut self, statements: &[ast::Stmt<'a>]) -> Vec<Stmt> {
        statements.iter().map(|statement| self.statement(statement)).collect()
    }

    fn statement(&mut self, &ast::Stmt { ref kind, span }: &ast::Stmt<'a>) -> Stmt {
        let print = |value| StmtKind::Write { values: vec![value], newline: false };
        let kind = match kind {
            ast::StmtKind::Assign(target, value) => {
                StmtKind::Expr(Expr::store(self.variable(target), self.value(value), span))
            }
            ast::StmtKind::Call(name) => StmtKind::Expr(self.call(*name, span)),
            ast::StmtKind::If(condition, then, otherwise) => StmtKind::If {
                condition: self.value(condition),
                then: self.statements(&then.statements),
                otherwise: self.statements(otherwise.as_ref().map_or(&[], |it| &it.statements)),
            },
            ast::StmtKind::While(condition, body) => StmtKind::Loop {
                init: Vec::new(),
                condition: Some(self.value(condition)),
                body: self.statements(&body.statements),
                step: Vec::new(),
            },
            ast::StmtKind::Print(value) => print(self.value(value)),
            ast::StmtKind::PrintText(literal) => {
                let text = literal.text[1..literal.text.len() - 1].replace("\\n", "\n");
                print(Expr::text(text, literal.span))
            }
        };
        Stmt::new(kind, span)
    }
}
