//! The C for output. Values share a `printf`, as long as printing them later changes nothing.

use super::code::{Code, Precedence};
use super::effects::Effects;
use super::layout::Statement;
use super::{Generator, spelling};
use crate::compiler::ir::Builtin::{self, RealToScientific, RealToStr};
use crate::compiler::ir::{Expr, ExprKind, Notation, Type};

/// What has been gathered for one call of `printf`.
#[derive(Default)]
struct Printf {
    format: String,
    arguments: Vec<Code>,
    effects: Effects,
}

impl Generator<'_> {
    pub(super) fn write(&mut self, values: &[Expr], newline: bool) {
        let mut call = Printf::default();
        for value in values {
            if let Some(text) = literal(value) {
                call.format += &spelling::as_format(&text);
                continue;
            }
            let (ahead, (conversion, code)) = self.nested(|this| this.printable(value));
            if conversion.is_none()
                || code.all_effects.conflicts_with(call.effects | Effects::PRINT)
            {
                self.printf(std::mem::take(&mut call));
            }
            self.block.extend(ahead);
            match conversion {
                Some(conversion) => {
                    call.format += conversion;
                    call.effects = call.effects | code.effects;
                    call.arguments.push(code);
                }
                None => self.block.push(Statement::Expression(code.text)),
            }
        }
        if newline {
            call.format.push('\n');
        }
        self.printf(call);
    }

    /// A conversion and its argument, or else the call that prints what `printf` cannot.
    fn printable(&mut self, value: &Expr) -> (Option<&'static str>, Code) {
        if let ExprKind::Choose(condition, then, otherwise) = &value.kind
            && let [Some(then), Some(otherwise)] = [then, otherwise].map(|arm| literal(arm))
        {
            let [then, otherwise] = [then, otherwise].map(|text| spelling::string(&text));
            let test = self.truth(condition);
            let text = format!("{} ? {then} : {otherwise}", test.within(Precedence::Or));
            return (Some("%s"), Code::new(text, Precedence::Choice, [&test]));
        }
        if let ExprKind::Builtin(builtin @ (RealToStr(_) | RealToScientific), real) = &value.kind {
            let arguments = [self.expr(&real[0]), Code::atom(self.runtime.require("real_text"))];
            return (
                Some("%s"),
                self.helper(formatter(*builtin), &arguments).doing(Effects::FORMAT),
            );
        }
        let code = self.expr(value);
        match value.ty {
            Type::Str => (None, self.helper("write_string", &[code])),
            Type::Char => (None, self.helper("write_char", &[code])),
            _ => (Some("%d"), code),
        }
    }

    fn printf(&mut self, Printf { format, mut arguments, .. }: Printf) {
        if !format.is_empty() {
            arguments.insert(0, Code::atom(spelling::string(&format)));
            let call = self.helper("printf", &arguments);
            self.block.push(Statement::Expression(call.text));
        }
    }
}

/// The helper that writes a real as this builtin does.
pub(super) fn formatter(builtin: Builtin) -> &'static str {
    match builtin {
        RealToStr(Notation::Comma) => "format_comma",
        RealToStr(Notation::Point) => "format_point",
        _ => "format_exponent",
    }
}

/// The text of a constant string or character, unless a NUL would cut it short.
fn literal(expr: &Expr) -> Option<String> {
    let text = match (&expr.kind, expr.ty) {
        (ExprKind::Str(text), _) => text.clone(),
        (&ExprKind::Int(code), Type::Char) => char::from_u32(code as u32)?.into(),
        _ => return None,
    };
    (!text.contains('\0')).then_some(text)
}
