//! The three-address code for expressions. Its checks are those of the plain stack code, in the
//! same order and with the same spans, so that the two fault alike.

use super::Translator;
use crate::compiler::emit::stack::instructions::{no_result_message, unset_message};
use crate::compiler::ir::{
    BinaryOp, Element, Expr, ExprKind, FunctionId, Place, Role, Scalar, Type, UnaryOp, VariableId,
};
use crate::compiler::source::Span;
use crate::compiler::tac::{Checks, Op, Operand};

impl Translator<'_> {
    /// Emits the code for an expression, and gives the operand that holds its value.
    pub(super) fn expr(&mut self, expr: &Expr) -> Operand {
        let (ty, span) = (expr.ty, expr.span);
        let constant = |value: i32| move |_: &mut Self| Operand::Int(value);
        match &expr.kind {
            ExprKind::Int(value) => Operand::Int(*value),
            ExprKind::Real(value) => Operand::real(*value),
            ExprKind::Str(text) => Operand::Text(self.text(text.clone())),
            ExprKind::Load(Place::Variable(id)) => self.load_variable(*id, span),
            ExprKind::Load(Place::Element(element)) => self.load_element(element, ty, span),
            ExprKind::Address(id) => self.address(*id, span),
            ExprKind::Assign(place, value) => self.assign(place, value, span),
            ExprKind::Unary(op, operand) => {
                let op = match op {
                    UnaryOp::Not => Op::Not,
                    UnaryOp::Negate => Op::Negate(kind_of(operand)),
                };
                let operand = self.expr(operand);
                self.compute(op, vec![operand], ty, span)
            }
            ExprKind::Binary(BinaryOp::AndThen, left, right) => {
                self.choose(left, |this| this.truth(right), constant(0), ty, span)
            }
            ExprKind::Binary(BinaryOp::OrElse, left, right) => {
                self.choose(left, constant(1), |this| this.truth(right), ty, span)
            }
            ExprKind::Binary(op, left, right) => {
                let operands = vec![self.operand(left, right.has_effect()), self.expr(right)];
                self.compute(Op::Binary(*op, kind_of(left)), operands, ty, span)
            }
            ExprKind::Choose(condition, then, otherwise) => self.choose(
                condition,
                |this| this.expr(then),
                |this| this.expr(otherwise),
                ty,
                span,
            ),
            ExprKind::Sequence(first, second) => {
                self.effect(first);
                self.expr(second)
            }
            ExprKind::Call(function, arguments) => {
                let result = self.call(*function, arguments, span);
                self.check_set(result, &self.program[*function].name, no_result_message, span);
                result
            }
            ExprKind::Builtin(builtin, arguments) => {
                let operands = self.operands(arguments);
                self.compute(Op::Builtin(*builtin), operands, ty, span)
            }
            ExprKind::NewVector(sizes) => {
                let sizes = self.operands(sizes);
                self.compute(Op::NewVector(ty.shape().0), sizes, ty, span)
            }
            ExprKind::Fail(message) => {
                let message = Operand::Text(self.text(message.clone()));
                self.compute(Op::Fail, vec![message], ty, span)
            }
        }
    }

    /// Emits the code for an expression whose value is not used, and so may be missing.
    pub(super) fn effect(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Sequence(first, second) => {
                self.effect(first);
                self.effect(second);
            }
            ExprKind::Call(function, arguments) => _ = self.call(*function, arguments, expr.span),
            _ => _ = self.expr(expr),
        }
    }

    /// Evaluates them from left to right.
    fn operands(&mut self, exprs: &[Expr]) -> Vec<Operand> {
        let last_effect = (1..exprs.len()).rfind(|&index| exprs[index].has_effect()).unwrap_or(0);
        let mut operands = Vec::new();
        for (index, expr) in exprs.iter().enumerate() {
            operands.push(self.operand(expr, index < last_effect));
        }
        operands
    }

    /// In `x + f()` the call may change `x`. So if a side effect follows, a variable is copied.
    fn operand(&mut self, expr: &Expr, effect_follows: bool) -> Operand {
        let value = self.expr(expr);
        let may_be_variable = matches!(
            expr.kind,
            ExprKind::Load(Place::Variable(_)) | ExprKind::Assign(..) | ExprKind::Sequence(..)
        );
        let is_fixed_address = matches!(expr.ty, Type::Array(_) | Type::Matrix(..) | Type::Slice);
        if effect_follows && may_be_variable && !is_fixed_address {
            return self.compute(Op::Copy, vec![value], expr.ty, expr.span);
        }
        value
    }

    fn load_variable(&mut self, id: VariableId, span: Span) -> Operand {
        let (variable, value) = (&self.program[id], Operand::Var(self.var(id)));
        if variable.role == Role::Reference {
            return self.compute(Op::LoadThrough, vec![value], variable.ty, span);
        }
        if variable.role == Role::Local && variable.ty == Type::Int {
            self.check_set(value, &variable.name, unset_message, span);
        }
        value
    }

    fn address(&mut self, id: VariableId, span: Span) -> Operand {
        let var = self.var(id);
        if self.function[var].is_pointer {
            return Operand::Var(var);
        }
        let address = self.function.temporary_like(var);
        self.function.variables[address.0].is_pointer = true;
        self.emit(Op::Address(var), Some(address), Vec::new(), span);
        Operand::Var(address)
    }

    fn load_element(&mut self, element: &Element, ty: Type, span: Span) -> Operand {
        let operands = self.array_and_index(element, false);
        let span = self.span_of_access(element, span);
        if let Type::Matrix(_, columns) = element.array.ty {
            return self.compute(Op::Row(columns as i32), operands, ty, span);
        }
        let value = self.compute(Op::Load, operands, ty, span);
        self.check_set(value, self.source.slice(element.span), unset_message, span);
        value
    }

    /// Evaluates the array and the index, and checks the index unless the access itself will.
    fn array_and_index(&mut self, element: &Element, effect_follows: bool) -> Vec<Operand> {
        let array = self.operand(&element.array, effect_follows || element.index.has_effect());
        let index = self.operand(&element.index, effect_follows);
        if self.checks == Checks::Hidden {
            return vec![array, index];
        }
        let (ty, span) = (element.array.ty, element.span);
        let is_on_heap = matches!(ty, Type::Vector(..)) || self.checks == Checks::All;
        if let Some(length) = ty.length() {
            self.emit(Op::Check(0, length as i32 - 1), None, vec![index], span);
        } else if !is_on_heap {
            self.emit(Op::Check(0, i32::MAX), None, vec![index], span);
        } else if effect_follows {
            // The store would find a bad index only after the side effect, so a load goes first.
            let element_type = ty.element().expect("an element is of an array");
            self.compute(Op::Load, vec![array, index], element_type, span);
        }
        vec![array, index]
    }

    /// Code that is to run points at the element, as the message of a fault there must.
    fn span_of_access(&self, element: &Element, whole: Span) -> Span {
        if self.checks == Checks::Hidden { whole } else { element.span }
    }

    fn check_set(
        &mut self,
        value: Operand,
        subject: &str,
        message: fn(&str) -> String,
        span: Span,
    ) {
        if self.checks == Checks::All {
            let message = self.text(message(subject));
            self.emit(Op::CheckSet(message), None, vec![value], span);
        }
    }

    pub(super) fn assign(&mut self, place: &Place, value: &Expr, span: Span) -> Operand {
        match place {
            Place::Element(element) => {
                let mut operands = self.array_and_index(element, value.has_effect());
                let value = self.expr(value);
                operands.push(value);
                self.emit(Op::Store, None, operands, self.span_of_access(element, span));
                value
            }
            Place::Variable(id) => {
                let (var, value) = (self.var(*id), self.expr(value));
                if self.function[var].is_pointer {
                    self.emit(Op::StoreThrough, None, vec![Operand::Var(var), value], span);
                } else {
                    self.emit(Op::Copy, Some(var), vec![value], span);
                }
                value
            }
        }
    }

    fn call(&mut self, function: FunctionId, arguments: &[Expr], span: Span) -> Operand {
        let operands = self.operands(arguments);
        let result =
            self.compute(Op::Call(function), operands, self.program[function].result, span);
        let call = self.function.body.last_mut().expect("the call was just emitted");
        call.argument_spans = arguments.iter().map(|argument| argument.span).collect();
        result
    }

    /// 1 if the expression holds, and 0 if not.
    fn truth(&mut self, expr: &Expr) -> Operand {
        let value = self.expr(expr);
        if expr.is_zero_or_one() {
            return value;
        }
        let op = Op::Binary(BinaryOp::NotEqual, Scalar::Int);
        self.compute(op, vec![value, Operand::Int(0)], Type::Bool, expr.span)
    }

    /// ```text
    /// if_false condition goto other; t = then; goto end; other: t = otherwise; end:
    /// ```
    fn choose(
        &mut self,
        condition: &Expr,
        then: impl FnOnce(&mut Self) -> Operand,
        otherwise: impl FnOnce(&mut Self) -> Operand,
        ty: Type,
        span: Span,
    ) -> Operand {
        let [other, end] = [self.function.new_label(), self.function.new_label()];
        self.jump_unless(condition, other);
        let value = then(self);
        let result = self.function.new_temporary(ty);
        self.emit(Op::Copy, Some(result), vec![value], span);
        self.jump(end, span);
        self.place(other, span);
        let value = otherwise(self);
        self.emit(Op::Copy, Some(result), vec![value], span);
        self.place(end, span);
        Operand::Var(result)
    }
}

/// The kind of arithmetic that an operand takes. Truth values and characters are integers.
fn kind_of(operand: &Expr) -> Scalar {
    match operand.ty {
        Type::Real => Scalar::Real,
        Type::Str => Scalar::Str,
        _ => Scalar::Int,
    }
}
