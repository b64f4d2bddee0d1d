//! Checks and lowers `exibir` and `ler`, which take any number of base values and texts.

use super::Checker;
use super::call::bad_argument;
use super::expression::{boolean, unquote};
use super::statement::store;
use crate::compiler::diagnostic::{Code, Diagnostic};
use crate::compiler::ir::{
    BinaryOp, Builtin, Expr, ExprKind, Notation, Place, Scalar, StmtKind, Type, UnaryOp,
};
use crate::compiler::lang::caju::ast::{self, Call};
use crate::compiler::source::Span;

/// A vector of characters, which holds a text up to its first `'\0'`.
const TEXT: Type = Type::Vector(Scalar::Char, 1);

impl<'a> Checker<'a> {
    /// `exibir` ends the line, unless its last argument is a literal that does so.
    pub(super) fn write(&mut self, call: &Call<'a>) -> StmtKind {
        self.require_arguments(call);
        let newline = !call.arguments.last().is_some_and(|last| match last.kind {
            ast::ExprKind::String(literal) | ast::ExprKind::Character(literal) => {
                unquote(literal.text).ends_with('\n')
            }
            _ => false,
        });
        let values = (0..call.arguments.len()).map(|position| self.printable(call, position));
        StmtKind::Write { values: values.collect(), newline }
    }

    /// An argument of `exibir`, as a character or a string.
    fn printable(&mut self, call: &Call<'a>, position: usize) -> Expr {
        let ast::Expr { kind, span } = &call.arguments[position];
        if let ast::ExprKind::String(literal) = kind {
            return Expr::text(unquote(literal.text).split('\0').next().unwrap_or_default(), *span);
        }
        let value = self.value(&call.arguments[position]);
        match value.ty {
            Type::Real => Expr::builtin(Builtin::RealToStr(Notation::Comma), vec![value], *span),
            Type::Bool => {
                Expr::choose(value, Expr::text("verdadeiro", *span), Expr::text("falso", *span))
            }
            TEXT => Expr::builtin(Builtin::CharsToStr, vec![value], *span),
            Type::Char | Type::Unknown => value,
            _ => self.whole_vector(call, position, &value),
        }
    }

    /// `ler` fills each argument while input lasts, and gives whether it filled them all.
    pub(super) fn read(&mut self, call: &Call<'a>) -> Expr {
        self.require_arguments(call);
        let span = call.span;
        let fill = |position| {
            let at_end = Expr::builtin(Builtin::AtEnd, Vec::new(), span);
            let has_input = Expr::unary(UnaryOp::Not, at_end, Type::Bool, span);
            let filled = Expr::sequence(self.fill(call, position), boolean(true, span), span);
            Expr::binary(BinaryOp::AndThen, has_input, filled, Type::Bool, span)
        };
        all_hold((0..call.arguments.len()).map(fill).collect(), span)
    }

    /// Reads one argument of `ler`.
    fn fill(&mut self, call: &Call<'a>, position: usize) -> Expr {
        let argument = &call.arguments[position];
        let (target, span) = (self.possible_target(argument), argument.span);
        self.note_write(&target);
        let read = |builtin| Expr::builtin(builtin, Vec::new(), span);
        let value = match target.ty {
            Type::Unknown => return target,
            _ if !matches!(argument.kind, ast::ExprKind::Variable(_)) => {
                let message = format!("argument {} of `ler` must be a variable", position + 1);
                let error = Diagnostic::new(Code::NotAVariable, call.name.span, message)
                    .related(span, "nothing can be stored in this")
                    .help("name a variable or an element; to show a prompt, use `exibir`");
                return self.ir.report(error);
            }
            Type::Real => read(Builtin::ReadReal(Notation::Comma)),
            Type::Char => read(Builtin::ReadChar),
            Type::Bool => self.truth_of(read(Builtin::ReadWord)),
            TEXT => Expr::builtin(Builtin::StrToChars, vec![read(Builtin::ReadWord)], span),
            _ => return self.whole_vector(call, position, &target),
        };
        store(target, value, span)
    }

    /// The `booleano` that a word spells. Any other word is a fault.
    fn truth_of(&mut self, word: Expr) -> Expr {
        let span = word.span;
        let kept = self.ir.temporary("word", Type::Str, span);
        let is = |spelling| {
            let word = self.ir.program.load(kept, span);
            Expr::binary(BinaryOp::Equal, word, Expr::text(spelling, span), Type::Bool, span)
        };
        let complaint = "expected `verdadeiro` or `falso` in the input".to_owned();
        let fail = Expr::new(ExprKind::Fail(complaint), Type::Bool, span);
        let otherwise = Expr::choose(is("falso"), boolean(false, span), fail);
        let truth = Expr::choose(is("verdadeiro"), boolean(true, span), otherwise);
        Expr::sequence(Expr::assign(Place::Variable(kept), word, span), truth, span)
    }

    fn require_arguments(&mut self, call: &Call) {
        if call.arguments.is_empty() {
            let message = format!("`{}` takes at least 1 argument", call.name.text);
            let help = match call.name.text {
                "ler" => "name the variables to fill",
                _ => "for an empty line, write `exibir(\"\")`",
            };
            self.ir.report(Diagnostic::new(Code::ArgumentCount, call.span, message).help(help));
        }
    }

    fn whole_vector(&mut self, call: &Call, position: usize, vector: &Expr) -> Expr {
        let error = bad_argument(call, position, "of a base type, or a `caractere[]`", vector);
        self.ir.report(error.help("take one element at a time, in a loop"))
    }
}

/// Joins tests with `e`, by halves, so that any number of them makes a low tree.
fn all_hold(mut tests: Vec<Expr>, span: Span) -> Expr {
    if tests.len() <= 1 {
        return tests.pop().unwrap_or(Expr::unknown(span));
    }
    let second_half = all_hold(tests.split_off(tests.len() / 2), span);
    Expr::binary(BinaryOp::AndThen, all_hold(tests, span), second_half, Type::Bool, span)
}
