//! The C for expressions. What cannot be part of one goes into statements ahead of it.

use super::Generator;
use super::code::{Code, Precedence};
use super::constants::constant;
use super::effects::Effects;
use super::order::Operand;
use super::printing::formatter;
use super::spelling;
use crate::compiler::ir::{
    BinaryOp, Builtin, Element, Expr, ExprKind, Notation, Place, Role, Type, UnaryOp, VariableId,
};
use crate::compiler::source::Span;

/// A deeper expression is cut into temporaries. C promises only 63 levels of parentheses.
const DEEPEST: usize = 24;

impl Generator<'_> {
    pub(super) fn expr(&mut self, expr: &Expr) -> Code {
        let code = self.node(expr).doing(self.effects.of_node(expr));
        if code.depth > DEEPEST && expr.ty != Type::Void { self.save(code, expr.ty) } else { code }
    }

    fn node(&mut self, expr: &Expr) -> Code {
        match &expr.kind {
            ExprKind::Int(value) => Code::atom(self.integer(*value, expr.ty)),
            ExprKind::Real(value) => Code::atom(spelling::real(*value)),
            ExprKind::Str(text) => self.helper("STRING", &[Code::atom(spelling::string(text))]),
            ExprKind::Load(place) => self.place(place),
            ExprKind::Assign(place, value) => self.assign(place, value),
            ExprKind::Address(id) => {
                let is_pointer = self.program[*id].role == Role::Reference;
                Code::atom(format!("{}{}", if is_pointer { "" } else { "&" }, self.name(*id)))
            }
            ExprKind::Unary(op, operand) => self.unary(*op, operand),
            ExprKind::Binary(op, left, right) => self.binary(*op, left, right, expr.span),
            ExprKind::Choose(condition, then, otherwise) => {
                self.choose(expr.ty, condition, [then, otherwise])
            }
            ExprKind::Sequence(first, second) => self.sequence(first, second),
            ExprKind::Call(function, arguments) => {
                let arguments = self.operands(arguments);
                Code::call(&self.function_names[function.0], &arguments)
            }
            ExprKind::Builtin(builtin, arguments) => self.builtin(*builtin, arguments, expr.span),
            ExprKind::NewVector(sizes) => self.new_vector(expr, sizes),
            ExprKind::Fail(message) => {
                let call = self.fail(message, expr.span);
                match expr.ty {
                    Type::Void => call,
                    ty => Code::atom(format!("({}, {})", call.text, self.zero(ty))),
                }
            }
        }
    }

    /// An expression whose value nothing uses.
    pub(super) fn discarded(&mut self, expr: &Expr) -> Code {
        if let ExprKind::Fail(message) = &expr.kind {
            return self.fail(message, expr.span).doing(Effects::FAULT);
        }
        let counting = self.as_counting(expr);
        let code = self.node(expr).doing(self.effects.of_node(expr));
        match (&expr.kind, counting) {
            (_, Some(text)) => Code { text, ..code },
            (ExprKind::Assign(..) | ExprKind::Call(..), _) => code,
            (ExprKind::Builtin(builtin, _), _) if builtin.has_effect() => code,
            _ => Code::prefix("(void)", &code),
        }
    }

    /// An expression of which only its truth is used. Compilers warn of `x && 2`.
    pub(super) fn truth(&mut self, expr: &Expr) -> Code {
        match expr.kind {
            ExprKind::Int(value) => Code::atom(self.integer((value != 0).into(), expr.ty)),
            _ if is_constant_number(expr) => {
                Code::infix(&self.expr(expr), BinaryOp::NotEqual, &Code::atom("0"))
            }
            _ => self.expr(expr),
        }
    }

    /// The opposite of a condition.
    pub(super) fn falsity(&mut self, expr: &Expr) -> Code {
        match &expr.kind {
            ExprKind::Unary(UnaryOp::Not, operand) => self.truth(operand),
            _ => Code::prefix("!", &self.truth(expr)),
        }
    }

    pub(super) fn helper(&mut self, name: &'static str, arguments: &[Code]) -> Code {
        Code::call(self.runtime.require(name), arguments)
    }

    /// The argument that tells a helper which line of the source to blame.
    fn line(&self, span: Span) -> Code {
        Code::atom(self.source.line(span).to_string())
    }

    fn fail(&mut self, message: &str, span: Span) -> Code {
        let format = spelling::string(&spelling::as_format(message));
        self.helper("fail", &[self.line(span), Code::atom(format)])
    }

    pub(super) fn name(&self, variable: VariableId) -> &str {
        &self.variable_names[variable.0]
    }

    /// The effects are those of finding the place, not of reading it.
    fn place(&mut self, place: &Place) -> Code {
        match place {
            Place::Variable(id) if self.program[*id].role == Role::Reference => {
                Code::atom(format!("*{}", self.name(*id)))
            }
            Place::Variable(id) => Code::atom(self.name(*id)),
            Place::Element(element) => self.element(element),
        }
    }

    fn element(&mut self, element: &Element) -> Code {
        let [array, index] = self.pair(&element.array, &element.index);
        let (ty, line) = (element.array.ty, self.line(element.span));
        let index = match (ty.length(), ty.element()) {
            _ if !element.needs_check() => index,
            (Some(length), _) => self
                .helper("at", &[index, Code::atom(length.to_string()), line])
                .doing(Effects::FAULT),
            (None, Some(element_type)) if ty != Type::Slice => {
                let element_type = Code::atom(self.type_name(element_type));
                return self
                    .helper("AT", &[element_type, array, index, line])
                    .doing(Effects::FAULT);
            }
            _ => self.helper("not_negative", &[index, line]).doing(Effects::FAULT),
        };
        let text = format!("{}[{}]", array.within(Precedence::Primary), index.text);
        Code::new(text, Precedence::Primary, [&array, &index])
    }

    pub(super) fn assign(&mut self, place: &Place, value: &Expr) -> Code {
        let (mut target, slot) = (self.place(place), self.slot());
        let mut code = self.expr(value);
        if let Place::Element(element) = place
            && target.effects.conflicts_with(code.all_effects)
        {
            let ty = element.array.ty.element().expect("an element is of an array");
            target = self.save_address(Operand { code: target, ty, slot });
        }
        self.drop_slots(slot);
        if code.effects.assigns_same_as(self.effects.of_store(place)) {
            code = self.save(code, value.ty);
        }
        if let Place::Variable(variable) = place {
            self.note_assignment(*variable);
        }
        let text = format!("{} = {}", target.text, code.text);
        Code::new(text, Precedence::Assignment, [&target, &code])
    }

    fn unary(&mut self, op: UnaryOp, operand: &Expr) -> Code {
        match (op, &operand.kind) {
            (UnaryOp::Not, _) => Code::prefix("!", &self.truth(operand)),
            (_, ExprKind::Int(value)) => Code::atom(self.integer(value.wrapping_neg(), Type::Int)),
            _ if operand.ty == Type::Real => Code::prefix("-", &self.expr(operand)),
            _ => {
                let operand = self.expr(operand);
                self.helper("neg", &[operand])
            }
        }
    }

    fn binary(&mut self, op: BinaryOp, left: &Expr, right: &Expr, span: Span) -> Code {
        use BinaryOp::*;
        if matches!(op, AndThen | OrElse) {
            return self.short_circuit(op, left, right);
        }
        let [a, b] = self.pair(left, right);
        let needs_call =
            || b.effects.is_noticeable() || [left, right].into_iter().any(is_constant_number);
        match (op, left.ty) {
            (Add, Type::Str) => self.helper("concat", &[a, b]),
            (_, Type::Str) => {
                Code::infix(&self.helper("compare_strings", &[a, b]), op, &Code::atom("0"))
            }
            (_, Type::Real) => Code::infix(&a, op, &b),
            _ if self.stays_in_range(left, op, right) => Code::infix(&a, op, &b),
            (Add, _) => self.helper("add", &[a, b]),
            (Subtract, _) => self.helper("sub", &[a, b]),
            (Multiply, _) => self.helper("mul", &[a, b]),
            (And, _) if needs_call() => self.helper("both", &[a, b]),
            (Or, _) if needs_call() => self.helper("either", &[a, b]),
            _ if !op.needs_check(right) => Code::infix(&a, op, &b),
            (Divide, _) => self.helper("divide", &[a, b, self.line(span)]),
            (Remainder, _) => self.helper("rem", &[a, b, self.line(span)]),
            _ => self.helper("mod", &[a, b, self.line(span)]),
        }
    }

    fn builtin(&mut self, builtin: Builtin, arguments: &[Expr], span: Span) -> Code {
        let (codes, line) = (self.operands(arguments), self.line(span));
        let mut call = |name, more: &[Code]| self.helper(name, &[&codes[..], more].concat());
        let form = |points: &str, has_exponent: bool| {
            [
                Code::atom(spelling::string(points)),
                Code::atom(has_exponent.to_string()),
                line.clone(),
            ]
        };
        match (builtin, arguments.first().map(|first| &first.kind)) {
            (Builtin::ReadInt, _) => call("read_int", &[line]),
            (Builtin::ReadReal(Notation::Comma), _) => call("read_real", &form(",.", false)),
            (Builtin::ReadReal(Notation::Point), _) => call("read_real", &form(".", true)),
            (Builtin::ReadWord, _) => call("read_word", &[line]),
            (Builtin::ReadChar, _) => call("read_char", &[line]),
            (Builtin::AtEnd, _) => call("at_end", &[]),
            (Builtin::ArgumentCount, _) => Code::atom(self.runtime.require("argument_count")),
            (Builtin::Argument, _) => call("argument", &[]),
            (Builtin::IntToReal, Some(&ExprKind::Int(value))) => {
                Code::atom(spelling::real(value.into()))
            }
            (Builtin::IntToReal, _) => Code::prefix("(double)", &codes[0]),
            (Builtin::RealToInt, Some(&ExprKind::Real(value))) => {
                Code::atom(self.integer(value as i32, Type::Int))
            }
            (Builtin::RealToInt, _) => call("to_int", &[]),
            (Builtin::Truncate, _) => call("whole_part", &[]),
            (Builtin::IntToStr, _) => call("int_to_string", &[]),
            (Builtin::RealToStr(_) | Builtin::RealToScientific, _) => {
                let format = Code::atom(self.runtime.require(formatter(builtin)));
                self.helper("real_to_string", &[codes[0].clone(), format])
            }
            (Builtin::StrToChars, _) => call("to_chars", &[]),
            (Builtin::CharsToStr, _) => call("to_text", &[]),
            (Builtin::Length, _) => {
                let text = format!("{}.length", codes[0].within(Precedence::Primary));
                Code::new(text, Precedence::Primary, &codes)
            }
            (Builtin::CopyVector, _) => {
                let [size, rank] = self.shape(arguments[0].ty);
                self.helper("copy_vector", &[&codes[..], &[size, rank, line]].concat())
            }
        }
    }

    fn new_vector(&mut self, vector: &Expr, sizes: &[Expr]) -> Code {
        if sizes.iter().all(|size| matches!(size.kind, ExprKind::Int(0))) {
            return Code::atom(self.zero(vector.ty));
        }
        let sizes = self.operands(sizes);
        let list =
            Code::new(format!("(int[]){{{}}}", Code::list(&sizes)), Precedence::Primary, &sizes);
        let [size, rank] = self.shape(vector.ty);
        self.helper("new_vector", &[size, rank, list, self.line(vector.span)])
    }

    /// The size of a vector's innermost elements, and its number of dimensions.
    fn shape(&mut self, vector: Type) -> [Code; 2] {
        let (scalar, rank) = vector.shape();
        [format!("sizeof({})", self.type_name(scalar.with_rank(0))), rank.to_string()]
            .map(Code::atom)
    }
}

fn is_constant_number(expr: &Expr) -> bool {
    !expr.is_zero_or_one() && constant(expr).is_some()
}
