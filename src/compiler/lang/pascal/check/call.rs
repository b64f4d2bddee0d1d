//! Checks and lowers names and calls. A function's name alone is a call with no arguments.

use super::expression::{converted, fits, mismatch};
use super::{CONSTANT, Checker, TYPE, TYPE_OF_TYPES, described};
use crate::compiler::diagnostic::{Code, Diagnostic, quote};
use crate::compiler::ir::{Builtin, Expr, ExprKind, Place, Role, Type, VariableId};
use crate::compiler::lang::Meaning;
use crate::compiler::lang::pascal::ast;
use crate::compiler::lang::syntax::Word;
use crate::compiler::source::Span;

impl<'a> Checker<'a> {
    /// What a name means in an expression. There a function's own name calls it again.
    fn meaning(&mut self, name: Word<'a>) -> Option<Meaning> {
        let symbol = self.ir.scopes.find(name.text, |_| true)?;
        if Some(self.ir.scopes.symbols[symbol].meaning) != self.result.map(Meaning::Variable) {
            return self.ir.find(name, |_| true);
        }
        let function = Meaning::Function(self.ir.function());
        self.ir.find(name, |meaning| meaning == function).or(Some(function))
    }

    pub(super) fn name(&mut self, name: Word<'a>) -> Expr {
        match self.meaning(name) {
            Some(Meaning::Variable(variable)) => self.ir.program.load(variable, name.span),
            Some(CONSTANT) => {
                let value = name.text.eq_ignore_ascii_case("true").into();
                Expr::new(ExprKind::Int(value), Type::Bool, name.span)
            }
            Some(TYPE) => Expr::zero(TYPE_OF_TYPES, name.span),
            Some(function) => self.apply((name, function), &[], name.span),
            None => self.undeclared(name, |meaning| meaning != TYPE),
        }
    }

    pub(super) fn call(&mut self, name: Word<'a>, arguments: &[ast::Expr<'a>], span: Span) -> Expr {
        match self.meaning(name) {
            Some(callee) if callee.is_function() => {
                return self.apply((name, callee), arguments, span);
            }
            Some(meaning) => self.ir.not_a_function(name, meaning),
            None => self.undeclared(name, Meaning::is_function),
        };
        self.failed_call(arguments, span)
    }

    /// The arguments of a call that is wrong may have errors of their own.
    fn failed_call(&mut self, arguments: &[ast::Expr<'a>], span: Span) -> Expr {
        for argument in arguments {
            self.expression(argument);
        }
        Expr::unknown(span)
    }

    fn apply(
        &mut self,
        (name, callee): (Word, Meaning),
        arguments: &[ast::Expr<'a>],
        span: Span,
    ) -> Expr {
        let parameters = match callee {
            Meaning::Function(id) => self.ir.program[id].parameters.as_slice(),
            _ => &[],
        };
        if arguments.len() != parameters.len() {
            self.ir.report(self.argument_count((name, callee), parameters, arguments.len()));
            return self.failed_call(arguments, span);
        }
        let Meaning::Function(id) = callee else {
            return Expr::builtin(Builtin::ArgumentCount, Vec::new(), span);
        };
        let values = arguments.iter().enumerate().map(|(position, argument)| {
            let parameter = self.ir.program[id].parameters[position];
            self.argument(name, position + 1, argument, parameter)
        });
        Expr::new(ExprKind::Call(id, values.collect()), self.ir.program[id].result, span)
    }

    fn argument_count(
        &self,
        (name, callee): (Word, Meaning),
        parameters: &[VariableId],
        given: usize,
    ) -> Diagnostic {
        let names: Vec<&str> = parameters.iter().map(|&id| &*self.ir.program[id].name).collect();
        let error = self.ir.argument_count((name, callee), name.span, &names, given);
        let error = error.course_text(format!(
            "Wrong number of arguments in call to function {} (got {given}, expected {})",
            name.text,
            names.len()
        ));
        if given > 0 || callee != Meaning::Function(self.ir.function()) {
            return error;
        }
        error
            .note("in an expression, a function's own name is a call and never reads the result")
            .help("work the result out in a variable, and assign that at the end")
    }

    fn argument(
        &mut self,
        callee: Word,
        number: usize,
        source: &ast::Expr<'a>,
        parameter: VariableId,
    ) -> Expr {
        let value = self.expression(source);
        let declared = &self.ir.program[parameter];
        let (wanted, by_reference) = (declared.ty, declared.role == Role::Reference);
        let must_be = |what| format!("argument {number} of {} must be {what}", quote(callee.text));
        let wrong_type = || {
            let place = format!("for argument {number} in call to function {}", callee.text);
            mismatch(
                Code::ArgumentType,
                must_be(described(wanted)),
                &place,
                source,
                (value.ty, wanted),
            )
        };
        let error = match (&value.kind, &source.kind) {
            _ if value.ty == Type::Unknown => return value,
            _ if !by_reference && fits(value.ty, wanted) => return converted(value, wanted),
            _ if !by_reference => wrong_type(),
            // The IR of `+v` is that of `v`, so the source must be a name too.
            (ExprKind::Load(Place::Variable(variable)), ast::ExprKind::Name) => {
                if [value.ty, Type::Unknown].contains(&wanted) {
                    return Expr::new(ExprKind::Address(*variable), value.ty, value.span);
                }
                wrong_type().help("a `var` parameter needs a variable of exactly its own type")
            }
            _ => Diagnostic::new(Code::NotAVariable, source.root.span, must_be("a variable")).help(
                "the function may assign to a `var` parameter, so put the value in a variable",
            ),
        };
        self.ir.report(error.related(declared.span, "the parameter"))
    }
}
