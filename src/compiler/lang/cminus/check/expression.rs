//! Checks and lowers expressions.
//!
//! Every value is an `int`. An array is allowed only before a subscript or as an argument, and a
//! `void` call only as a whole statement.

use super::Checker;
use crate::compiler::diagnostic::{Code, Diagnostic, quote};
use crate::compiler::ir::{BinaryOp, Builtin, Expr, ExprKind, Place, StmtKind, Type, UnaryOp};
use crate::compiler::lang::Meaning;
use crate::compiler::lang::cminus::ast::{self, Brackets};
use crate::compiler::lang::syntax::Word;
use crate::compiler::source::Span;

/// A parameter's name, and whether it takes an array.
type Parameter<'a> = (&'a str, bool);

impl<'a> Checker<'a> {
    pub(super) fn expression_statement(&mut self, expr: &ast::Expr<'a>) -> StmtKind {
        match &expr.kind {
            ast::ExprKind::Call(name, arguments) => self.call(*name, arguments, expr.span),
            ast::ExprKind::Postfix(target, operator) => {
                StmtKind::Expr(self.increment(target, *operator, expr.span))
            }
            _ => StmtKind::Expr(self.value(expr)),
        }
    }

    /// An expression that must be an `int`.
    pub(super) fn value(&mut self, expr: &ast::Expr<'a>) -> Expr {
        let span = expr.span;
        match &expr.kind {
            ast::ExprKind::Number(digits) => self.literal(*digits, i32::MAX as u32),
            ast::ExprKind::Name(name) => self.scalar(*name),
            ast::ExprKind::Element(name, index) => self.element(*name, index, span),
            ast::ExprKind::Call(name, arguments) => self.call_for_value(*name, arguments, span),
            ast::ExprKind::Binary(left, operator, right) => {
                arithmetic(self.value(left), operator.text, self.value(right), span)
            }
            ast::ExprKind::Assign(target, operator, value) => {
                let (target, value) = (self.target(target, *operator), self.value(value));
                match operator.text {
                    "=" => Expr::store(target, value, span),
                    compound => self.update(target, &compound[..1], value, span),
                }
            }
            ast::ExprKind::Prefix(operator, operand) => self.prefix(*operator, operand, span),
            ast::ExprKind::Postfix(target, operator) => {
                // The old value is the new one with the step taken back.
                let back = if operator.text == "++" { "-" } else { "+" };
                arithmetic(self.increment(target, *operator, span), back, Expr::int(1, span), span)
            }
        }
    }

    /// The value of some digits, or `None` after reporting that it is more than `most`.
    pub(super) fn number(&mut self, digits: Word, most: u32) -> Option<u32> {
        let number = digits.text.parse().ok().filter(|&number| number <= most);
        if number.is_none() {
            let message = format!("{} is too large for an `int`", quote(digits.text));
            let error = Diagnostic::new(Code::NumberTooLarge, digits.span, message);
            self.ir.report(error.help("the largest `int` is 2147483647"));
        }
        number
    }

    fn literal(&mut self, digits: Word, most: u32) -> Expr {
        let number = self.number(digits, most);
        number.map_or(Expr::unknown(digits.span), |number| Expr::int(number as i32, digits.span))
    }

    fn prefix(&mut self, operator: Word, operand: &ast::Expr<'a>, span: Span) -> Expr {
        match (operator.text, &operand.kind) {
            ("-", ast::ExprKind::Number(digits)) => {
                let magnitude = self.number(*digits, i32::MIN.unsigned_abs()).unwrap_or(1);
                Expr::int((magnitude as i32).wrapping_neg(), span)
            }
            ("-", _) => Expr::unary(UnaryOp::Negate, self.value(operand), Type::Int, span),
            ("!", _) => Expr::unary(UnaryOp::Not, self.value(operand), Type::Int, span),
            ("+", _) => self.value(operand),
            _ => self.increment(operand, operator, span),
        }
    }

    /// Any variable, array or not.
    fn variable(&mut self, name: Word<'a>) -> Expr {
        match self.ir.find(name, |_| true) {
            Some(Meaning::Variable(variable)) => self.ir.program.load(variable, name.span),
            Some(Meaning::Predefined(_)) if name.text == "input" => {
                let message = "`input` is a function, not a variable";
                let error = Diagnostic::new(Code::NotAVariable, name.span, message);
                self.ir.report(
                    error.help("to call it, write `input()`").replacing(name.span.after(), "()"),
                )
            }
            Some(meaning) => self.ir.not_a_variable(name, meaning),
            None => self.undeclared(name, |meaning| !meaning.is_function()),
        }
    }

    fn scalar(&mut self, name: Word<'a>) -> Expr {
        let variable = self.variable(name);
        if variable.ty.element().is_none() {
            return variable;
        }
        let message =
            format!("{} is an array, but a single `int` is needed here", quote(name.text));
        let error = Diagnostic::new(Code::ArrayAsValue, name.span, message)
            .help(format!("name one element, as in {}", quote(&format!("{}[0]", name.text))));
        self.ir.report(self.ir.with_declaration_of(error, &variable))
    }

    fn element(&mut self, name: Word<'a>, index: &ast::Expr<'a>, span: Span) -> Expr {
        let (array, index) = (self.variable(name), self.value(index));
        if array.ty == Type::Int {
            let error = Diagnostic::new(
                Code::NotAnArray,
                name.span,
                format!("{} is not an array", quote(name.text)),
            )
            .help("remove the subscript, or declare it with a size");
            return self.ir.report(self.ir.with_declaration_of(error, &array));
        }
        Expr::element(array, index, span)
    }

    /// The variable or element that `operator` changes, as the expression that reads it.
    fn target(&mut self, target: &ast::Expr<'a>, operator: Word) -> Expr {
        if matches!(target.kind, ast::ExprKind::Name(_) | ast::ExprKind::Element(..)) {
            return self.value(target);
        }
        let message = format!("{} needs a variable or an element", quote(operator.text));
        let error =
            Diagnostic::new(Code::NotAVariable, target.span, message).label("this is neither");
        self.ir.report(error.help("put the value in a variable first").course_text(operator.text))
    }

    fn increment(&mut self, target: &ast::Expr<'a>, operator: Word, span: Span) -> Expr {
        let target = self.target(target, operator);
        self.update(target, &operator.text[..1], Expr::int(1, operator.span), span)
    }

    /// `x += y` is `x = x + y`, but a subscript in `x` is evaluated only once.
    fn update(&mut self, mut target: Expr, operator: &str, value: Expr, span: Span) -> Expr {
        let mut keep_index = None;
        if let ExprKind::Load(Place::Element(element)) = &mut target.kind
            && element.index.has_effect()
        {
            let kept = self.ir.temporary("index", Type::Int, span);
            let index = std::mem::replace(&mut element.index, self.ir.program.load(kept, span));
            keep_index = Some(Expr::assign(Place::Variable(kept), index, span));
        }
        let update = Expr::store(target.clone(), arithmetic(target, operator, value, span), span);
        match keep_index {
            Some(first) => Expr::sequence(first, update, span),
            None => update,
        }
    }

    fn call_for_value(&mut self, name: Word<'a>, arguments: &[ast::Expr<'a>], span: Span) -> Expr {
        let meaning = match self.call(name, arguments, span) {
            StmtKind::Expr(Expr { kind: ExprKind::Call(id, _), ty: Type::Void, .. }) => {
                Meaning::Function(id)
            }
            StmtKind::Expr(call) => return call,
            _ => Meaning::Predefined("function"),
        };
        self.ir.void_value((name, meaning), "void", span)
    }

    /// A call as a statement, since that is all that `output` can be.
    fn call(&mut self, name: Word<'a>, arguments: &[ast::Expr<'a>], span: Span) -> StmtKind {
        let callee = match self.ir.find(name, |_| true).or_else(|| self.early_main(name)) {
            Some(meaning) if meaning.is_function() => meaning,
            found => {
                let unknown = match found {
                    Some(meaning) => self.ir.not_a_function(name, meaning),
                    None => self.undeclared(name, Meaning::is_function),
                };
                for argument in arguments {
                    self.any_argument(argument);
                }
                return StmtKind::Expr(unknown);
            }
        };
        if let Meaning::Function(id) = callee
            && self.headings[&id].body.is_none()
        {
            self.first_calls.entry(id).or_insert(name.span);
        }
        let parameters: Vec<Parameter> = match callee {
            Meaning::Function(id) => (self.headings[&id].parameters.iter())
                .map(|parameter| {
                    (parameter.name.text, !matches!(parameter.brackets, Brackets::None))
                })
                .collect(),
            _ if name.text == "output" => vec![("x", false)],
            _ => Vec::new(),
        };
        let values: Vec<Expr> =
            arguments.iter().map(|argument| self.any_argument(argument)).collect();
        if values.len() != parameters.len() {
            let names: Vec<&str> = parameters.iter().map(|(name, _)| *name).collect();
            let mut error = self.ir.argument_count((name, callee), span, &names, values.len());
            if name.text == "input" && matches!(callee, Meaning::Predefined(_)) {
                error = input_with_argument(error, arguments, span);
            }
            return StmtKind::Expr(self.ir.report(error));
        }
        for (position, (value, parameter)) in values.iter().zip(parameters).enumerate() {
            self.argument_fits((name, callee), position, value, parameter);
        }
        match callee {
            Meaning::Function(id) => StmtKind::Expr(Expr::new(
                ExprKind::Call(id, values),
                self.ir.program[id].result,
                span,
            )),
            _ if name.text == "output" => StmtKind::Write { values, newline: true },
            _ => StmtKind::Expr(Expr::builtin(Builtin::ReadInt, values, span)),
        }
    }

    fn any_argument(&mut self, argument: &ast::Expr<'a>) -> Expr {
        match argument.kind {
            ast::ExprKind::Name(name) => self.variable(name),
            _ => self.value(argument),
        }
    }

    fn argument_fits(
        &mut self,
        (name, callee): (Word, Meaning),
        position: usize,
        value: &Expr,
        (_, wants_array): Parameter,
    ) {
        if value.ty == Type::Unknown || value.ty.element().is_some() == wants_array {
            return;
        }
        let (wanted, found, help) = match wants_array {
            true => ("an array", "an `int`", "pass the name of an array, with no subscript"),
            false => {
                ("an `int`", "an array", "pass one element, or declare the parameter with `[]`")
            }
        };
        let message = format!("argument {} of {} must be {wanted}", position + 1, quote(name.text));
        let mut error = Diagnostic::new(Code::ArgumentType, value.span, message)
            .label(format!("this is {found}"));
        if let Meaning::Function(id) = callee {
            error = error.related(self.headings[&id].parameters[position].span, "the parameter");
        }
        self.ir.report(error.help(help).course_text(name.text));
    }
}

/// `input(x)` is how other languages read into `x`.
fn input_with_argument(error: Diagnostic, arguments: &[ast::Expr], call: Span) -> Diagnostic {
    let help = |target| {
        format!("it returns what it reads, so write {}", quote(&format!("{target} = input()")))
    };
    match arguments {
        [ast::Expr { kind: ast::ExprKind::Name(target), .. }] => {
            error.help(help(target.text)).replacing(call, &format!("{} = input()", target.text))
        }
        _ => error.help(help("x")),
    }
}

fn arithmetic(left: Expr, operator: &str, right: Expr, span: Span) -> Expr {
    let op = BinaryOp::from_symbol(operator).expect("the grammar has no other operators");
    let ty = if left.ty == Type::Unknown { left.ty } else { right.ty };
    Expr::binary(op, left, right, ty, span)
}
