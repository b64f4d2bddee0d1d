//! Checks and lowers calls.

use super::{Checker, conversion_help, described, fits};
use crate::compiler::diagnostic::{Code, Diagnostic, quote};
use crate::compiler::ir::{BinaryOp, Builtin, Expr, ExprKind, StmtKind, Type};
use crate::compiler::lang::Meaning;
use crate::compiler::lang::caju::ast::{self, Call};

impl<'a> Checker<'a> {
    pub(super) fn call_for_value(&mut self, call: &Call<'a>) -> Expr {
        let meaning = match self.call(call) {
            StmtKind::Expr(Expr { kind: ExprKind::Call(id, _), ty: Type::Void, .. }) => {
                Meaning::Function(id)
            }
            StmtKind::Expr(value) => return value,
            _ => Meaning::Predefined("function"),
        };
        self.ir.void_value((call.name, meaning), "vazio", call.span)
    }

    /// A call as a statement, since that is all that `exibir` can be.
    pub(super) fn call(&mut self, call: &Call<'a>) -> StmtKind {
        let value = match self.ir.find(call.name, |_| true) {
            Some(Meaning::Predefined(_)) if call.name.text == "exibir" => return self.write(call),
            Some(Meaning::Predefined(_)) if call.name.text == "ler" => Some(self.read(call)),
            Some(callee @ Meaning::Predefined(_)) => self.quotient(call, callee),
            Some(callee @ Meaning::Function(id)) => {
                let function = &self.functions[id.0];
                let parameters = function.parameters.iter();
                let parameters = parameters.map(|one| (one.name.text, one.ty.meaning()));
                let values = self.arguments(call, callee, parameters.collect());
                values.map(|all| Expr::new(ExprKind::Call(id, all), function.result, call.span))
            }
            found => Some(self.unknown_call(call, found)),
        };
        StmtKind::Expr(value.unwrap_or(Expr::unknown(call.span)))
    }

    /// `div(a | b)`
    fn quotient(&mut self, call: &Call<'a>, callee: Meaning) -> Option<Expr> {
        let values = self.arguments(call, callee, vec![("a", Type::Real), ("b", Type::Real)])?;
        let [dividend, divisor] = values.try_into().ok()?;
        let exact = Expr::binary(BinaryOp::Divide, dividend, divisor, Type::Real, call.span);
        Some(Expr::builtin(Builtin::Truncate, vec![exact], call.span))
    }

    fn unknown_call(&mut self, call: &Call<'a>, found: Option<Meaning>) -> Expr {
        let unknown = match found {
            Some(meaning) => self.ir.not_a_function(call.name, meaning),
            None => self.ir.undeclared(call.name, Meaning::is_function),
        };
        // It may be a misspelt `ler`, so its variables are taken to have values from here on.
        for argument in &call.arguments {
            let value = self.possible_target(argument);
            self.note_write(&value);
        }
        unknown
    }

    /// An argument that, if it is a variable, is not being read.
    pub(super) fn possible_target(&mut self, argument: &ast::Expr<'a>) -> Expr {
        match &argument.kind {
            ast::ExprKind::Variable(variable) => self.variable(variable),
            _ => self.value(argument),
        }
    }

    /// The values for parameters of these names and types, if there are as many.
    fn arguments(
        &mut self,
        call: &Call<'a>,
        callee: Meaning,
        parameters: Vec<(&str, Type)>,
    ) -> Option<Vec<Expr>> {
        let values: Vec<Expr> = call.arguments.iter().map(|one| self.value(one)).collect();
        if values.len() != parameters.len() {
            self.argument_count(call, callee, parameters.iter().map(|&(name, _)| name).collect());
            return None;
        }
        for (position, (value, (_, wanted))) in values.iter().zip(parameters).enumerate() {
            if !fits(value.ty, wanted) {
                let mut error = bad_argument(call, position, &described(wanted), value);
                if let Meaning::Function(id) = callee {
                    let parameter = &self.functions[id.0].parameters[position];
                    error = error.related(parameter.span, "the parameter");
                }
                self.ir.report(error.help(conversion_help(value.ty, wanted)));
            }
        }
        Some(values)
    }

    fn argument_count(&mut self, call: &Call, callee: Meaning, parameters: Vec<&str>) {
        let given = call.arguments.len();
        let error = self.ir.argument_count((call.name, callee), call.span, &parameters, given);
        let fraction = call.arguments.iter().find_map(|argument| match argument.kind {
            ast::ExprKind::Number(digits) if digits.text.contains(',') => Some(digits.text),
            _ => None,
        });
        self.ir.report(match fraction.filter(|_| given < parameters.len()) {
            Some(digits) => {
                error.help(format!("{} is one number; separate arguments with `|`", quote(digits)))
            }
            None => error,
        });
    }
}

/// The error for an argument that is not what is `wanted`. It is placed at the function's name.
pub(super) fn bad_argument(call: &Call, position: usize, wanted: &str, value: &Expr) -> Diagnostic {
    let message =
        format!("argument {} of {} must be {wanted}", position + 1, quote(call.name.text));
    Diagnostic::new(Code::ArgumentType, call.name.span, message)
        .related(call.arguments[position].span, format!("this is {}", described(value.ty)))
}
