//! Checks and lowers expressions. Every value is an integer, so only names can be wrong.

use super::Checker;
use crate::compiler::diagnostic::{Code, Diagnostic, quote};
use crate::compiler::ir::{BinaryOp, Builtin, Expr, ExprKind, Type, UnaryOp, VariableId};
use crate::compiler::lang::Meaning;
use crate::compiler::lang::atomic::ast;
use crate::compiler::lang::atomic::course::Complaint;
use crate::compiler::lang::syntax::Word;
use crate::compiler::source::Span;

impl<'a> Checker<'a> {
    pub(super) fn value(&mut self, &ast::Expr { ref kind, span }: &ast::Expr<'a>) -> Expr {
        match kind {
            ast::ExprKind::Number(value) => Expr::int(*value, span),
            ast::ExprKind::Variable(variable) => self.variable(variable),
            ast::ExprKind::Call(name) => self.call_for_value(*name, span),
            ast::ExprKind::Read => Expr::builtin(Builtin::ReadInt, Vec::new(), span),
            ast::ExprKind::Not(operand) => {
                Expr::unary(UnaryOp::Not, self.value(operand), Type::Int, span)
            }
            ast::ExprKind::Binary(left, operator, right) => {
                let op = match operator.text {
                    "&&" => BinaryOp::And,
                    "||" => BinaryOp::Or,
                    symbol => BinaryOp::from_symbol(symbol).expect("the grammar has no others"),
                };
                Expr::binary(op, self.value(left), self.value(right), Type::Int, span)
            }
        }
    }

    /// A variable or an element, as the expression that reads it.
    pub(super) fn variable(&mut self, variable: &ast::Variable<'a>) -> Expr {
        let whole = match self.ir.find(variable.name, is_variable) {
            Some(Meaning::Variable(id)) => self.with_dimensions(variable, id),
            _ => self.unknown_variable(variable.name),
        };
        let subscript = |array, index| Expr::element(array, self.value(index), variable.span);
        variable.subscripts.iter().fold(whole, subscript)
    }

    /// The variable itself, if this use gives it one subscript for each dimension.
    fn with_dimensions(&mut self, used: &ast::Variable, id: VariableId) -> Expr {
        let name = used.name;
        let (dimensions, what, example) = match self.ir.program[id].ty {
            Type::Array(_) => (1, "an array", "[i]"),
            Type::Matrix(..) => (2, "a matrix", "[i][j]"),
            _ => (0, "a single `atom`", ""),
        };
        let (code, complaint, problem) = match used.subscripts.len() {
            given if given == dimensions => return self.ir.program.load(id, name.span),
            0 => (Code::ArrayAsValue, Complaint::NoSubscript, "but a single `atom` is needed here"),
            1 => (Code::NotAnArray, Complaint::NotAnArray, "not an array"),
            _ => (Code::NotAnArray, Complaint::NotAMatrix, "not a matrix"),
        };
        let message = format!("{} is {what}, {problem}", quote(name.text));
        let error = Diagnostic::new(code, name.span, message)
            .help(format!("write it as {}", quote(&format!("{}{example}", name.text))));
        self.report(self.ir.with_declaration(error, Meaning::Variable(id)), complaint, name)
    }

    fn unknown_variable(&mut self, name: Word<'a>) -> Expr {
        self.shared(Complaint::UnknownVariable, name, |ir| match ir.find(name, |_| true) {
            Some(function) => ir.not_a_variable(name, function),
            None => ir.undeclared(name, is_variable),
        })
    }

    pub(super) fn call(&mut self, name: Word<'a>, span: Span) -> Expr {
        if let Some(Meaning::Function(id)) = self.ir.find(name, Meaning::is_function) {
            return Expr::new(ExprKind::Call(id, Vec::new()), self.ir.program[id].result, span);
        }
        let later = self.definitions.get(name.text).copied();
        self.shared(Complaint::UnknownFunction, name, |ir| match ir.find(name, is_variable) {
            Some(variable) if later.is_none() => ir.not_a_function(name, variable),
            _ => ir.used_too_early(name, later, Meaning::is_function),
        })
    }

    fn call_for_value(&mut self, name: Word<'a>, span: Span) -> Expr {
        match self.call(name, span) {
            Expr { kind: ExprKind::Call(id, _), ty: Type::Void, .. } => {
                self.shared(Complaint::MustReturn, name, |ir| {
                    ir.void_value((name, Meaning::Function(id)), "void", name.span)
                })
            }
            call => call,
        }
    }
}

fn is_variable(meaning: Meaning) -> bool {
    !meaning.is_function()
}
