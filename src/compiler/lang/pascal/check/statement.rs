//! Checks and lowers statements.

use super::expression::{converted, fits, mismatch};
use super::{CONSTANT, Checker, TYPE, TYPE_OF_TYPES, described};
use crate::compiler::diagnostic::{Code, Diagnostic, quote};
use crate::compiler::ir::{Builtin, Expr, Place, Stmt, StmtKind, Type, VariableId};
use crate::compiler::lang::Meaning;
use crate::compiler::lang::pascal::{ast, course};
use crate::compiler::lang::syntax::Word;
use crate::compiler::source::Span;

impl<'a> Checker<'a> {
    /// The IR has no blocks, so one statement may give any number.
    pub(super) fn statement(&mut self, statement: &ast::Stmt<'a>) -> Vec<Stmt> {
        let span = statement.span;
        let kind = match &statement.kind {
            ast::StmtKind::List(all) => {
                return all.iter().flat_map(|inner| self.statement(inner)).collect();
            }
            ast::StmtKind::Assign(target, value) => {
                StmtKind::Expr(self.assignment(*target, value, span))
            }
            ast::StmtKind::If(condition, then, otherwise) => StmtKind::If {
                condition: self.condition(condition, "if"),
                then: self.statement(then),
                otherwise: self.statement(otherwise),
            },
            ast::StmtKind::While(condition, body) => StmtKind::Loop {
                init: Vec::new(),
                condition: Some(self.condition(condition, "while")),
                body: self.statement(body),
                step: Vec::new(),
            },
            ast::StmtKind::Repeat(body, until) => StmtKind::Repeat {
                body: self.statement(body),
                until: self.condition(until, "repeat-until"),
            },
            ast::StmtKind::Val(index, target) => StmtKind::Expr(self.val(index, *target, span)),
            ast::StmtKind::WriteLn(values) => StmtKind::Write {
                values: values.iter().map(|value| self.written(value)).collect(),
                newline: true,
            },
        };
        vec![Stmt::new(kind, span)]
    }

    fn assignment(&mut self, name: Word<'a>, source: &ast::Expr<'a>, span: Span) -> Expr {
        let (target, value) = (self.target(name), self.expression(source));
        let Some(target) = target else { return Expr::unknown(span) };
        let wanted = self.ir.program[target].ty;
        if fits(value.ty, wanted) {
            return Expr::assign(Place::Variable(target), converted(value, wanted), span);
        }
        let message = format!("{} must be given {}", quote(name.text), described(wanted));
        // The course's spelling is part of its format.
        let place = format!("in assigment to {}", name.text);
        let error = mismatch(Code::TypeMismatch, message, &place, source, (value.ty, wanted));
        self.ir.report(self.ir.with_declaration(error, Meaning::Variable(target)))
    }

    /// The variable that an assignment changes, or `None` after reporting why there is none.
    fn target(&mut self, name: Word<'a>) -> Option<VariableId> {
        match self.ir.find(name, |_| true) {
            Some(Meaning::Variable(variable)) => return Some(variable),
            Some(meaning) if meaning.is_function() => {
                let message = format!("{} is a function, not a variable", quote(name.text));
                let error = Diagnostic::new(Code::NotAVariable, name.span, message)
                    .help("a function's result can be assigned only in its own body");
                self.ir.report(self.ir.with_declaration(error, meaning))
            }
            Some(meaning) => self.ir.not_a_variable(name, meaning),
            None => self.undeclared(name, is_variable),
        };
        None
    }

    fn condition(&mut self, source: &ast::Expr<'a>, statement: &str) -> Expr {
        let keyword = statement.trim_start_matches("repeat-");
        self.required(source, Type::Bool, &format!("the condition of `{keyword}`"), statement)
    }

    /// An expression that must have a certain type to be `what` it is in a statement.
    fn required(
        &mut self,
        source: &ast::Expr<'a>,
        wanted: Type,
        what: &str,
        statement: &str,
    ) -> Expr {
        let value = self.expression(source);
        if fits(value.ty, wanted) {
            return value;
        }
        let message = format!("{what} must be {}", described(wanted));
        let place = format!("in {statement} statement");
        let error = mismatch(Code::TypeMismatch, message, &place, source, (value.ty, wanted));
        self.ir.report(self.ir.with_declaration_of(error, &value))
    }

    fn val(&mut self, index: &ast::Expr<'a>, name: Word<'a>, span: Span) -> Expr {
        let index = self.required(index, Type::Int, "the index of `paramstr`", "val-paramstr");
        let Some(meaning) = self.ir.find(name, |_| true) else {
            return self.undeclared(name, is_variable);
        };
        let typed = |ty| (described(ty), course::type_name(ty));
        let (found, course_type) = match meaning {
            Meaning::Variable(target) if fits(self.ir.program[target].ty, Type::Int) => {
                let argument = Expr::builtin(Builtin::Argument, vec![index], span);
                return Expr::assign(Place::Variable(target), argument, span);
            }
            Meaning::Variable(target) => typed(self.ir.program[target].ty),
            CONSTANT => typed(Type::Bool),
            TYPE => typed(TYPE_OF_TYPES),
            _ => ("a function", "_function_".to_owned()),
        };
        let error = Diagnostic::new(
            Code::TypeMismatch,
            name.span,
            "`val` needs an `integer` variable",
        )
        .label(format!("this is {found}"))
        .help("read the argument into an `integer` variable, and go on from that")
        .course_text(format!(
            "Incompatible type in val-paramstr statement (got {course_type}, expected _integer_)"
        ));
        self.ir.report(self.ir.with_declaration(error, meaning))
    }

    /// An argument of `writeln`, as an integer or a string.
    fn written(&mut self, source: &ast::Expr<'a>) -> Expr {
        let (value, span) = (self.expression(source), source.span);
        match value.ty {
            Type::Real => Expr::builtin(Builtin::RealToScientific, vec![value], span),
            Type::Bool => Expr::choose(value, Expr::text("TRUE", span), Expr::text("FALSE", span)),
            TYPE_OF_TYPES => {
                let name = source.root;
                let message = format!("{} is a type, so it cannot be written", quote(name.text));
                let error = Diagnostic::new(Code::TypeMismatch, name.span, message)
                    .help(format!("to write the word itself, quote it: `'{}'`", name.text));
                self.ir.report(error.course_text("Cannot write values of type _type_"))
            }
            _ => value,
        }
    }
}

fn is_variable(meaning: Meaning) -> bool {
    matches!(meaning, Meaning::Variable(_))
}
