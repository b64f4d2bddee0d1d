//! The code for expressions. Each leaves its value on top of the stack.

use cmvm::Instruction::*;

use super::instructions::{self, no_result_message, unset_message};
use super::{Generator, Slot};
use crate::compiler::ir::{
    BinaryOp, Element, Expr, ExprKind, FunctionId, Place, Role, Type, UnaryOp, VariableId,
};

impl Generator<'_> {
    pub(super) fn expr(&mut self, expr: &Expr) {
        let outer = std::mem::replace(&mut self.span, expr.span);
        match &expr.kind {
            ExprKind::Int(value) => self.emit(Pushi(*value)),
            ExprKind::Real(value) => self.emit(Pushf(*value)),
            ExprKind::Str(text) => self.emit_text(Pushs, text),
            ExprKind::Load(Place::Variable(variable)) => self.load_variable(*variable),
            ExprKind::Load(Place::Element(element)) => self.load_element(element),
            ExprKind::Assign(place, value) => self.assign_and_keep(place, value),
            ExprKind::Address(variable) => self.address(*variable),
            ExprKind::Unary(op, operand) => self.unary(*op, operand),
            ExprKind::Binary(op, left, right) => self.binary(*op, left, right),
            ExprKind::Choose(condition, then, otherwise) => {
                self.choose(condition, |this| this.expr(then), |this| this.expr(otherwise));
            }
            ExprKind::Sequence(first, second) => {
                self.effect(first);
                self.expr(second);
            }
            ExprKind::Call(function, arguments) => {
                self.call(*function, arguments);
                self.check_set(&self.program[*function].name, no_result_message);
            }
            ExprKind::Builtin(builtin, arguments) => {
                self.exprs(arguments);
                self.emit_all(instructions::builtin(*builtin).iter().copied());
            }
            ExprKind::NewVector(sizes) => self.new_vector(expr, sizes),
            ExprKind::Fail(message) => {
                self.emit_text(Err, message);
                // It is never reached, but both arms of a choice must leave the same stack.
                self.expr(&Expr::zero(expr.ty, expr.span));
            }
        }
        self.span = outer;
    }

    /// Pushes the value of each, from left to right.
    fn exprs(&mut self, exprs: &[Expr]) {
        for expr in exprs {
            self.expr(expr);
        }
    }

    /// Evaluates an expression for its side effects, and leaves no value on the stack.
    pub(super) fn effect(&mut self, expr: &Expr) {
        let outer = std::mem::replace(&mut self.span, expr.span);
        match &expr.kind {
            ExprKind::Assign(place, value) => self.assign(place, value),
            ExprKind::Sequence(first, second) => {
                self.effect(first);
                self.effect(second);
            }
            // A result that is not used may be missing, even under `--sanitize`.
            ExprKind::Call(function, arguments) => {
                self.call(*function, arguments);
                self.discard(expr.ty);
            }
            _ => {
                self.expr(expr);
                self.discard(expr.ty);
            }
        }
        self.span = outer;
    }

    fn discard(&mut self, ty: Type) {
        if ty != Type::Void {
            self.emit(Pop(1));
        }
    }

    pub(super) fn call(&mut self, function: FunctionId, arguments: &[Expr]) {
        match self.program[function].result {
            Type::Void => {}
            _ if self.sanitize => self.emit(Pushundef),
            result => self.expr(&Expr::zero(result, self.span)),
        }
        self.exprs(arguments);
        self.emit_all([Pusha(self.functions[function.0]), Call]);
        self.pop(arguments.len() as i32);
    }

    fn push_slot(&mut self, variable: VariableId) {
        self.emit(match self.slot(variable) {
            Slot::Global(offset) => Pushg(offset),
            Slot::Frame(offset) => Pushl(offset),
        });
    }

    pub(super) fn store_slot(&mut self, variable: VariableId) {
        self.emit(match self.slot(variable) {
            Slot::Global(offset) => Storeg(offset),
            Slot::Frame(offset) => Storel(offset),
        });
    }

    fn is_reference(&self, variable: VariableId) -> bool {
        self.program[variable].role == Role::Reference
    }

    /// Pushes a variable's address. The slot of a `var` parameter holds one already.
    fn address(&mut self, variable: VariableId) {
        if self.is_reference(variable) {
            return self.push_slot(variable);
        }
        match self.slot(variable) {
            Slot::Global(offset) => self.emit_all([Pushgp, Pushi(offset), Padd]),
            Slot::Frame(offset) => self.emit_all([Pushfp, Pushi(offset), Padd]),
        }
    }

    fn load_variable(&mut self, id: VariableId) {
        let variable = &self.program[id];
        if variable.ty.length().is_some() && !self.assembly.layout.arrays_on_heap {
            return self.address(id);
        }
        self.push_slot(id);
        match (variable.role, variable.ty) {
            (Role::Reference, _) => self.emit(Load(0)),
            (Role::Local, Type::Int) => self.check_set(&variable.name, unset_message),
            _ => {}
        }
    }

    fn load_element(&mut self, element: &Element) {
        self.array_and_index(element);
        if let Type::Matrix(_, columns) = element.array.ty {
            // An element of a matrix is a row, and the value of a row is its address.
            return self.emit_all([Pushi(columns as i32), Mul, Padd]);
        }
        self.emit(Loadn);
        self.check_set(self.source.slice(element.span), unset_message);
    }

    /// Pushes the array and the index, and checks the index unless the VM will.
    fn array_and_index(&mut self, element: &Element) {
        self.expr(&element.array);
        self.expr(&element.index);
        self.span = element.span;
        if let Some(length) = element.array.ty.length() {
            self.emit(Check(0, length as i32 - 1));
        } else if !self.is_on_heap(&element.array) {
            // The length of an array parameter is not known, so only a negative index is caught.
            self.emit(Check(0, i32::MAX));
        }
    }

    fn is_on_heap(&self, array: &Expr) -> bool {
        matches!(array.ty, Type::Vector(..)) || self.assembly.layout.arrays_on_heap
    }

    /// Pushes the array and the index of the element that `value` is to be stored in.
    fn target_element(&mut self, element: &Element, value: &Expr) {
        self.array_and_index(element);
        // The VM checks an index into the heap only at the store. If computing the value prints,
        // that is too late, so a load of the element checks the index first.
        if self.is_on_heap(&element.array) && value.has_effect() {
            self.emit_all([Copy(2), Loadn, Pop(1)]);
        }
    }

    fn assign(&mut self, place: &Place, value: &Expr) {
        match place {
            Place::Element(element) => {
                self.target_element(element, value);
                self.expr(value);
                self.emit(Storen);
            }
            Place::Variable(variable) if self.is_reference(*variable) => {
                self.push_slot(*variable);
                self.expr(value);
                self.emit(Store(0));
            }
            Place::Variable(variable) => {
                self.expr(value);
                self.store_slot(*variable);
            }
        }
    }

    /// An assignment whose value is used, as in `x = y = 0`.
    fn assign_and_keep(&mut self, place: &Place, value: &Expr) {
        match place {
            Place::Element(element) => {
                self.target_element(element, value);
                self.emit_all([Padd, Dup(1)]);
                self.expr(value);
                self.emit_all([Store(0), Load(0)]);
            }
            Place::Variable(variable) if self.is_reference(*variable) => {
                self.assign(place, value);
                self.load_variable(*variable);
            }
            Place::Variable(variable) => {
                self.expr(value);
                self.emit(Dup(1));
                self.store_slot(*variable);
            }
        }
    }

    /// Under `--sanitize`, faults if the value on top is undefined.
    fn check_set(&mut self, subject: &str, message: fn(&str) -> String) {
        if self.sanitize {
            self.emit_text(Checkset, &message(subject));
        }
    }

    fn unary(&mut self, op: UnaryOp, operand: &Expr) {
        match (op, operand.ty) {
            (UnaryOp::Not, _) => {
                self.expr(operand);
                self.emit(Not);
            }
            // Subtracting from zero would lose the sign of a zero.
            (UnaryOp::Negate, Type::Real) => {
                self.expr(operand);
                self.emit_all([Pushf(-1.0), Fmul]);
            }
            (UnaryOp::Negate, _) => {
                self.binary(BinaryOp::Subtract, &Expr::int(0, self.span), operand)
            }
        }
    }

    fn binary(&mut self, op: BinaryOp, left: &Expr, right: &Expr) {
        let constant = |value| move |this: &mut Self| this.emit(Pushi(value));
        match op {
            BinaryOp::AndThen => return self.choose(left, |this| this.truth(right), constant(0)),
            BinaryOp::OrElse => return self.choose(left, constant(1), |this| this.truth(right)),
            _ => {}
        }
        self.expr(left);
        self.expr(right);
        self.emit_all(instructions::binary(op, left.ty, self.sanitize));
    }

    /// Pushes 1 if the expression holds, and 0 if not.
    fn truth(&mut self, expr: &Expr) {
        self.expr(expr);
        if !expr.is_zero_or_one() {
            self.emit_all([Not, Not]);
        }
    }

    /// ```text
    /// condition; jz false; then; jump joined; false: otherwise; joined:
    /// ```
    fn choose(
        &mut self,
        condition: &Expr,
        then: impl FnOnce(&mut Self),
        otherwise: impl FnOnce(&mut Self),
    ) {
        let [other, end] = self.labels(["false", "joined"]);
        self.expr(condition);
        self.emit(Jz(other));
        then(self);
        self.emit(Jump(end));
        self.place(other);
        otherwise(self);
        self.place(end);
    }

    fn new_vector(&mut self, vector: &Expr, sizes: &[Expr]) {
        let (scalar, _) = vector.ty.shape();
        self.exprs(sizes);
        self.expr(&Expr::zero(scalar.with_rank(0), vector.span));
        self.emit(Array(sizes.len() as i32));
    }
}
