//! Checks and lowers expressions, and makes every conversion explicit.

use super::{Checker, NULL, described};
use crate::compiler::diagnostic::{Code, Diagnostic, count, quote};
use crate::compiler::ir::{BinaryOp, Builtin, Expr, ExprKind, Notation, Type, UnaryOp, VariableId};
use crate::compiler::lang::lcc::ast::{self, Constant, type_name};
use crate::compiler::lang::syntax::Word;
use crate::compiler::source::Span;

impl Checker<'_> {
    pub(super) fn value(&mut self, expr: &ast::Expr) -> Expr {
        match &expr.kind {
            ast::ExprKind::Constant(kind, word) => constant(*kind, *word),
            ast::ExprKind::Variable(variable) => self.variable(variable),
            ast::ExprKind::Sign(sign, operand) => {
                let operand = self.value(operand);
                self.signed(*sign, operand, expr.span)
            }
            ast::ExprKind::Binary(left, operator, right) => {
                let (left, right) = (self.value(left), self.value(right));
                self.binary(left, *operator, right, expr.span)
            }
        }
    }

    /// A value that must be a number, as `what` of the name or keyword `owner`.
    pub(super) fn number(&mut self, expr: &ast::Expr, what: &str, owner: Word) -> Expr {
        let value = self.value(expr);
        if fits(value.ty, Type::Int) {
            return value;
        }
        let help = match owner.text {
            "if" | "while" | "for" => "write a comparison, such as `s != null`",
            _ => "give an `int` or a `float`",
        };
        let error =
            Diagnostic::new(Code::TypeMismatch, owner.span, format!("{what} must be a number"))
                .related(value.span, format!("this is {}", described(value.ty)))
                .help(help);
        self.ir.report(self.with_origin(error, &value))
    }

    /// A subscript or a size.
    pub(super) fn whole_number(&mut self, expr: &ast::Expr, what: &str, owner: Word) -> Expr {
        convert(self.number(expr, what, owner), Type::Int)
    }

    pub(super) fn variable(&mut self, variable: &ast::Variable) -> Expr {
        let name = variable.name;
        let id = self.names.variables.get(&name.span).copied();
        let mut value = id.map_or(Expr::unknown(name.span), |id| self.subscripted(id, variable));
        for (index, span) in &variable.subscripts {
            value = match self.whole_number(index, "a subscript", name) {
                Expr { ty: Type::Unknown, .. } => Expr::unknown(*span),
                index => Expr::element(value, index, *span),
            };
        }
        value
    }

    /// The value of a variable, if it can take the subscripts that are put on it.
    fn subscripted(&mut self, id: VariableId, variable: &ast::Variable) -> Expr {
        let (name, given) = (variable.name, variable.subscripts.len());
        let value = self.ir.program.load(id, name.span);
        let rank = if let Type::Vector(_, rank) = value.ty { rank as usize } else { 0 };
        if given <= rank {
            return value;
        }
        if self.doubtful.contains(&id) {
            return Expr::unknown(name.span);
        }
        let quoted = quote(name.text);
        let (message, help) = match rank {
            0 => (
                format!("{quoted} is not an array"),
                "remove the subscript, or declare it with a size, or assign it a `new` array"
                    .into(),
            ),
            _ => (
                format!("{quoted} has {}, but {given} subscripts", count(rank, "dimension")),
                format!("use at most {}", count(rank, "subscript")),
            ),
        };
        let last = type_name(self.names.declarations[id.0].base.with_rank(0));
        let error = Diagnostic::new(Code::NotAnArray, name.span, message)
            .label(format!("this is {}", described(value.ty)))
            .help(help)
            .course_text(format!("[]: {last},int"));
        self.ir.report(self.with_origin(error, &value))
    }

    fn signed(&mut self, sign: Word, operand: Expr, span: Span) -> Expr {
        match (operand.ty, &operand.kind) {
            (Type::Unknown, _) => operand,
            (Type::Int | Type::Real, _) if sign.text == "+" => operand,
            (Type::Int, ExprKind::Int(value)) => Expr::int(value.wrapping_neg(), span),
            (ty @ (Type::Int | Type::Real), _) => Expr::unary(UnaryOp::Negate, operand, ty, span),
            (ty, _) => {
                let message = format!("the sign `{}` needs a number", sign.text);
                let error = Diagnostic::new(Code::OperandType, sign.span, message)
                    .related(operand.span, format!("this is {}", described(ty)))
                    .help("remove the sign, or give it a number")
                    .course_text(format!("{}: ,{}", sign.text, type_name(ty)));
                self.ir.report(self.with_origin(error, &operand))
            }
        }
    }

    fn binary(&mut self, left: Expr, operator: Word, right: Expr, span: Span) -> Expr {
        let op = BinaryOp::from_symbol(operator.text).expect("the grammar has no other operator");
        if left.ty == Type::Unknown || right.ty == Type::Unknown {
            return Expr::unknown(span);
        }
        let Some(common) = operand_type(op, left.ty, right.ty) else {
            return self.bad_operands(op, operator, [&left, &right]);
        };
        let [left, right] = [left, right].map(|operand| match (operand.ty, common) {
            // `null` is any array of length 0.
            (NULL, Type::Vector(..)) => Expr::int(0, operand.span),
            (_, Type::Vector(..)) => Expr::builtin(Builtin::Length, vec![operand], span),
            (Type::Int | Type::Real, Type::Str) => text_of(operand),
            _ => convert(operand, common),
        });
        Expr::binary(op, left, right, if op.is_comparison() { Type::Int } else { common }, span)
    }

    fn bad_operands(&mut self, op: BinaryOp, operator: Word, operands: [&Expr; 2]) -> Expr {
        let [left, right] = operands.map(|operand| operand.ty);
        let help = match op {
            BinaryOp::Add => "`+` adds two numbers, or joins a string with a string or a number",
            BinaryOp::Remainder => {
                "give it two `int`s; a `float`, which `/` always gives, truncates when assigned to one"
            }
            BinaryOp::Equal | BinaryOp::NotEqual => {
                "compare two numbers, two strings, or a string or an array with `null`"
            }
            _ if op.is_comparison() => "compare two numbers or two strings",
            _ => "give it two numbers",
        };
        let symbol = operator.text;
        let message =
            format!("`{symbol}` cannot take {} and {}", described(left), described(right));
        let mut error = Diagnostic::new(Code::OperandType, operator.span, message)
            .help(help)
            .course_text(format!("{symbol}: {},{}", type_name(left), type_name(right)));
        for operand in operands {
            error = error.related(operand.span, described(operand.ty));
        }
        if let Some(array) = operands.iter().find(|one| one.ty.element().is_some()) {
            error = self.with_origin(error, array);
        }
        self.ir.report(error)
    }
}

/// The type table: the type that both operands are brought to, if the operator takes them.
fn operand_type(op: BinaryOp, left: Type, right: Type) -> Option<Type> {
    use BinaryOp::{Add, Divide, Equal, NotEqual, Remainder};
    use Type::{Int, Real, Str, Vector};
    match (left, op, right) {
        (Int, Remainder, Int) => Some(Int),
        (_, Remainder, _) => None,
        (Int, _, Int) if op != Divide => Some(Int),
        (Int | Real, _, Int | Real) => Some(Real),
        (Str, Add, Str | Int | Real) | (Int | Real, Add, Str) => Some(Str),
        (Str, _, Str) if op.is_comparison() => Some(Str),
        (NULL, Equal | NotEqual, other @ (Str | Vector(..)))
        | (other @ (Str | Vector(..)), Equal | NotEqual, NULL) => Some(other),
        _ => None,
    }
}

/// Whether a value of type `found` may be assigned, passed or returned as a `wanted`, or one of
/// the two has an error that is reported already.
pub(super) fn fits(found: Type, wanted: Type) -> bool {
    use Type::{Int, Real, Str, Unknown, Vector};
    found == wanted
        || matches!(
            (found, wanted),
            (Int | Real, Int | Real) | (NULL, Str | Vector(..)) | (Unknown, _) | (_, Unknown)
        )
}

/// Turns a value into the type that it fits.
pub(super) fn convert(value: Expr, wanted: Type) -> Expr {
    let span = value.span;
    match (value.ty, wanted, &value.kind) {
        (Type::Int, Type::Real, &ExprKind::Int(whole)) => Expr::real(whole.into(), span),
        (Type::Int, Type::Real, _) => Expr::builtin(Builtin::IntToReal, vec![value], span),
        (Type::Real, Type::Int, _) => Expr::builtin(Builtin::RealToInt, vec![value], span),
        (NULL, ..) => Expr::zero(wanted, span),
        _ => value,
    }
}

/// A number as `print` writes it.
pub(super) fn text_of(number: Expr) -> Expr {
    let (span, is_real) = (number.span, number.ty == Type::Real);
    let writer = if is_real { Builtin::RealToStr(Notation::Point) } else { Builtin::IntToStr };
    Expr::builtin(writer, vec![number], span)
}

fn constant(kind: Constant, word: Word) -> Expr {
    let Word { text, span } = word;
    match kind {
        Constant::Int => Expr::int(word.wrapped_integer(), span),
        Constant::Float => Expr::real(text.parse().expect("the grammar checks the form"), span),
        Constant::String => Expr::text(unescape(&text[1..text.len() - 1]), span),
        Constant::Null => Expr::zero(NULL, span),
    }
}

/// Only `\n`, `\t` and `\\` are escapes. Any other backslash stands for itself.
fn unescape(text: &str) -> String {
    let pieces = text.split(r"\\").map(|piece| piece.replace(r"\n", "\n").replace(r"\t", "\t"));
    pieces.collect::<Vec<_>>().join(r"\")
}
