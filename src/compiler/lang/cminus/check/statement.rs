//! Checks and lowers statements.

use super::Checker;
use crate::compiler::diagnostic::{Code, Diagnostic, quote};
use crate::compiler::ir::{Expr, Stmt, StmtKind, Type};
use crate::compiler::lang::cminus::ast;
use crate::compiler::lang::syntax::Word;

impl<'a> Checker<'a> {
    pub(super) fn statements(&mut self, statements: &[ast::Stmt<'a>]) -> Vec<Stmt> {
        let mut output = Vec::with_capacity(statements.len());
        for statement in statements {
            self.statement(statement, &mut output);
        }
        output
    }

    fn body(&mut self, statement: &ast::Stmt<'a>) -> Vec<Stmt> {
        self.statements(std::slice::from_ref(statement))
    }

    fn loop_body(&mut self, statement: &ast::Stmt<'a>) -> Vec<Stmt> {
        self.ir.open_loops += 1;
        let body = self.body(statement);
        self.ir.open_loops -= 1;
        body
    }

    /// Names are resolved here, so a block needs no node in the IR: its statements join `output`.
    fn statement(&mut self, statement: &ast::Stmt<'a>, output: &mut Vec<Stmt>) {
        let kind = match &statement.kind {
            ast::StmtKind::Empty => return,
            ast::StmtKind::Variables(all) => {
                for variable in all {
                    self.local(variable, output);
                }
                return;
            }
            ast::StmtKind::Block(block) => {
                self.ir.scopes.open(block.span);
                for inner in &block.statements {
                    self.statement(inner, output);
                }
                self.ir.scopes.close();
                return;
            }
            ast::StmtKind::Expr(expr) => self.expression_statement(expr),
            ast::StmtKind::If(condition, then, otherwise) => StmtKind::If {
                condition: self.value(condition),
                then: self.body(then),
                otherwise: otherwise.as_ref().map_or(Vec::new(), |otherwise| self.body(otherwise)),
            },
            ast::StmtKind::While(condition, body) => StmtKind::Loop {
                init: Vec::new(),
                condition: Some(self.value(condition)),
                body: self.loop_body(body),
                step: Vec::new(),
            },
            ast::StmtKind::For(parts) => {
                self.ir.scopes.open(statement.span);
                let kind = StmtKind::Loop {
                    init: self.statements(&parts.init),
                    condition: parts.condition.as_ref().map(|condition| self.value(condition)),
                    step: self.statements(&parts.step),
                    body: self.loop_body(&parts.body),
                };
                self.ir.scopes.close();
                kind
            }
            ast::StmtKind::Return(keyword, value) => {
                StmtKind::Return(self.return_value(*keyword, value.as_ref()))
            }
            ast::StmtKind::Break(keyword) => self.ir.loop_jump(*keyword, StmtKind::Break),
            ast::StmtKind::Continue(keyword) => self.ir.loop_jump(*keyword, StmtKind::Continue),
        };
        output.push(Stmt::new(kind, statement.span));
    }

    fn return_value(&mut self, keyword: Word, value: Option<&ast::Expr<'a>>) -> Option<Expr> {
        self.has_returned = true;
        let function = &self.ir.program[self.ir.function()];
        let (name, heading) = (function.name.clone(), function.span);
        let error = match (function.result, value) {
            (Type::Void, None) => return None,
            (Type::Void, Some(value)) => {
                self.expression_statement(value);
                let message = format!("{} is `void`, so it cannot return a value", quote(&name));
                Diagnostic::new(Code::UnwantedResult, keyword.span, message)
                    .related(heading, "declared `void` here")
                    .help(match name.as_str() {
                        "main" => "write `return;`: a C- program has no exit status",
                        _ => "write `return;`, or make the function `int`",
                    })
            }
            (_, None) => Diagnostic::new(
                Code::MissingResult,
                keyword.span,
                format!("{} must return a value", quote(&name)),
            )
            .related(heading, "declared `int` here")
            .help("give `return` a value, or make the function `void`"),
            (_, Some(value)) => return Some(self.value(value)),
        };
        Some(self.ir.report(error.course_text(name)))
    }
}
