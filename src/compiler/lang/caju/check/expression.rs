//! Checks and lowers expressions. No type converts into another, so each operator simply names
//! the types that it takes.

use super::{Checker, conversion_help, described, fits};
use crate::compiler::diagnostic::{Code, Diagnostic, count, quote};
use crate::compiler::ir::{BinaryOp, Builtin, Expr, ExprKind, Type, UnaryOp};
use crate::compiler::lang::Meaning;
use crate::compiler::lang::caju::ast;
use crate::compiler::lang::syntax::Word;
use crate::compiler::source::Span;

impl<'a> Checker<'a> {
    pub(super) fn value(&mut self, expr: &ast::Expr<'a>) -> Expr {
        let span = expr.span;
        match &expr.kind {
            ast::ExprKind::Number(digits) => number(*digits),
            ast::ExprKind::Boolean(word) => boolean(word.text == "verdadeiro", span),
            ast::ExprKind::Character(literal) => {
                let character = unquote(literal.text).chars().next().unwrap_or_default();
                Expr::new(ExprKind::Int(character as i32), Type::Char, span)
            }
            ast::ExprKind::String(literal) => Expr::builtin(
                Builtin::StrToChars,
                vec![Expr::text(unquote(literal.text), span)],
                span,
            ),
            ast::ExprKind::Variable(variable) => {
                let value = self.variable(variable);
                self.note_read(&value);
                value
            }
            ast::ExprKind::Call(call) => self.call_for_value(call),
            ast::ExprKind::Parenthesized(inner) => self.value(inner),
            ast::ExprKind::Unary(operator, operand) => {
                let operand = self.value(operand);
                self.unary(*operator, operand, span)
            }
            ast::ExprKind::Binary(left, operator, right) => {
                let (left, right) = (self.value(left), self.value(right));
                self.binary(left, *operator, right, span)
            }
        }
    }

    /// A variable, as the expression that reads it.
    pub(super) fn name(&mut self, name: Word<'a>) -> Expr {
        match self.ir.find(name, |_| true) {
            Some(Meaning::Variable(variable)) => self.ir.program.load(variable, name.span),
            // It is both a global and a function, and that has been reported.
            Some(_) if self.global_names.contains(name.text) => Expr::unknown(name.span),
            Some(meaning) => self.ir.not_a_variable(name, meaning),
            None => self.ir.undeclared(name, |meaning| !meaning.is_function()),
        }
    }

    /// A variable, a row or an element, as the expression that reads it.
    pub(super) fn variable(&mut self, variable: &ast::Variable<'a>) -> Expr {
        let mut value = self.name(variable.name);
        let rank = match value.ty {
            Type::Vector(_, rank) => rank as usize,
            Type::Unknown => usize::MAX,
            _ => 0,
        };
        if variable.subscripts.len() > rank {
            value = self.too_many_subscripts(variable, &value, rank);
        }
        for (index, span) in &variable.subscripts {
            let index = self.whole_number(index, "a subscript", variable.name.span);
            value = Expr::element(value, index, *span);
        }
        value
    }

    fn too_many_subscripts(&mut self, variable: &ast::Variable, whole: &Expr, rank: usize) -> Expr {
        let name = quote(variable.name.text);
        let (message, help) = match rank {
            0 => (format!("{name} is not a vector"), "remove the subscript, or declare a `vetor`"),
            _ => (
                format!("{name} has only {}", count(rank, "dimension")),
                "give at most one subscript for each dimension",
            ),
        };
        let error = Diagnostic::new(Code::NotAnArray, variable.subscripts[rank].1, message);
        self.ir.report(self.ir.with_declaration_of(error.help(help), whole))
    }

    /// A subscript or a size, truncated. An error is placed at its `owner`.
    pub(super) fn whole_number(&mut self, expr: &ast::Expr<'a>, what: &str, owner: Span) -> Expr {
        let value = self.value(expr);
        if let ExprKind::Real(constant) = value.kind {
            return Expr::int(constant as i32, value.span);
        }
        if fits(value.ty, Type::Real) {
            return Expr::builtin(Builtin::RealToInt, vec![value], expr.span);
        }
        let error =
            Diagnostic::new(Code::TypeMismatch, owner, format!("{what} must be a `numero`"))
                .related(value.span, format!("this is {}", described(value.ty)));
        self.ir.report(error.help(conversion_help(value.ty, Type::Real)))
    }

    fn unary(&mut self, operator: Word, operand: Expr, span: Span) -> Expr {
        let (op, ty) = match operator.text {
            "-" => (UnaryOp::Negate, Type::Real),
            _ => (UnaryOp::Not, Type::Bool),
        };
        match operand.kind {
            _ if operand.ty == Type::Unknown => Expr::unknown(span),
            _ if operand.ty != ty => {
                let message = format!("`{}` takes {}", operator.text, described(ty));
                let error = Diagnostic::new(Code::OperandType, operator.span, message)
                    .related(operand.span, format!("this is {}", described(operand.ty)));
                self.ir.report(error.help(match (op, operand.ty) {
                    (UnaryOp::Not, _) => "`nao` binds tightest, so write `nao (a = b)`".into(),
                    (_, Type::Bool) => "to negate a `booleano`, write `nao`".into(),
                    (_, found) => conversion_help(found, ty),
                }))
            }
            ExprKind::Real(constant) if constant != 0.0 => Expr::real(-constant, span),
            _ => Expr::unary(op, operand, ty, span),
        }
    }

    fn binary(&mut self, left: Expr, operator: Word, right: Expr, span: Span) -> Expr {
        let op = match operator.text {
            "e" => BinaryOp::AndThen,
            "ou" => BinaryOp::OrElse,
            "=" => BinaryOp::Equal,
            symbol => BinaryOp::from_symbol(symbol).expect("the grammar has no other operators"),
        };
        let (allowed, wanted): (&[Type], _) = match op {
            BinaryOp::AndThen | BinaryOp::OrElse => (&[Type::Bool], "two `booleano`"),
            BinaryOp::Equal => {
                (&[Type::Real, Type::Char, Type::Bool], "two values of one base type")
            }
            _ if op.is_comparison() => {
                (&[Type::Real, Type::Char], "two `numero` or two `caractere`")
            }
            _ => (&[Type::Real], "two `numero`"),
        };
        if left.ty == Type::Unknown || right.ty == Type::Unknown {
            return Expr::unknown(span);
        }
        if left.ty == right.ty && allowed.contains(&left.ty) {
            let ty = if op.is_comparison() { Type::Bool } else { left.ty };
            return Expr::binary(op, left, right, ty, span);
        }
        let message = format!("`{}` takes {wanted}", operator.text);
        let error = Diagnostic::new(Code::OperandType, operator.span, message)
            .related(left.span, described(left.ty))
            .related(right.span, described(right.ty));
        self.ir.report(error.help(operand_help(&left, op, &right)))
    }
}

fn operand_help(left: &Expr, op: BinaryOp, right: &Expr) -> &'static str {
    let has_vector = left.ty.element().or(right.ty.element()).is_some();
    match left.kind {
        ExprKind::Binary(first, ..) if first.is_comparison() && op.is_comparison() => {
            "comparisons do not chain: write `a < b e b < c`"
        }
        _ if has_vector && op == BinaryOp::Add => {
            "work on one element at a time; to write texts together, use `exibir(a | b)`"
        }
        _ if has_vector => "work on one element at a time: text in double quotes is a vector too",
        _ => "change an operand: no type converts into another",
    }
}

fn number(digits: Word) -> Expr {
    let value = digits.text.replace(',', ".").parse().expect("the grammar allows only digits");
    Expr::real(value, digits.span)
}

pub(super) fn boolean(value: bool, span: Span) -> Expr {
    Expr::new(ExprKind::Int(value.into()), Type::Bool, span)
}

/// The characters that a character or string literal stands for.
pub(super) fn unquote(literal: &str) -> String {
    let mut characters = literal[1..literal.len() - 1].chars();
    let next = || match characters.next()? {
        '\\' => characters.next().map(|escape| match escape {
            'n' => '\n',
            't' => '\t',
            'r' => '\r',
            '0' => '\0',
            itself => itself,
        }),
        plain => Some(plain),
    };
    std::iter::from_fn(next).collect()
}
