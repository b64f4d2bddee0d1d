//! The code for expressions. Each gives the constant or register that has its value.

use super::Generator;
use super::value::{self, Value};
use crate::compiler::ir::{
    BinaryOp, Builtin, Element, Expr, ExprKind, FunctionId, Notation, Place, Type, UnaryOp,
};
use crate::compiler::source::Span;

impl Generator<'_> {
    pub(super) fn expr(&mut self, expr: &Expr) -> Value {
        let ty = expr.ty;
        match &expr.kind {
            ExprKind::Int(value) => value::integer(*value, ty),
            ExprKind::Real(value) => value::real(*value),
            ExprKind::Str(text) => self.string(text),
            ExprKind::Load(place) => self.load(place),
            ExprKind::Assign(place, value) => self.assign(place, value),
            ExprKind::Address(_) => unreachable!("an address is only ever an argument"),
            ExprKind::Unary(op, operand) => self.unary(*op, operand),
            ExprKind::Binary(op @ (BinaryOp::AndThen | BinaryOp::OrElse), left, right) => {
                self.short_circuit(*op, left, right)
            }
            ExprKind::Binary(op, left, right) => self.binary(*op, left, right, expr.span),
            ExprKind::Choose(condition, then, otherwise) => {
                self.choose(ty, condition, then, otherwise)
            }
            ExprKind::Sequence(first, second) => {
                self.expr(first);
                self.expr(second)
            }
            ExprKind::Call(function, arguments) => self.call_function(*function, arguments),
            ExprKind::Builtin(builtin, arguments) => self.builtin(*builtin, arguments, expr.span),
            ExprKind::NewVector(sizes) => self.new_vector(expr, sizes),
            ExprKind::Fail(message) => {
                let message = self.string(message);
                let arguments = [self.typed(message, Type::Str), self.line(expr.span)];
                self.helper("fail", &arguments, Type::Void);
                value::zero(ty)
            }
        }
    }

    pub(super) fn expr_as(&mut self, expr: &Expr, ty: Type) -> String {
        let value = self.expr(expr);
        self.convert(value, ty)
    }

    /// Evaluates an expression, and gives its value with its type in front, as an argument has it.
    pub(super) fn argument(&mut self, expr: &Expr, ty: Type) -> String {
        if let ExprKind::Address(variable) = expr.kind {
            return format!("{}* {}", self.value_type(ty), self.addresses[variable.0]);
        }
        let value = self.expr(expr);
        self.typed(value, ty)
    }

    fn compute(&mut self, ty: Type, instruction: &str) -> Value {
        Value { ty, text: self.body.compute(instruction) }
    }

    fn call(&mut self, function: &str, arguments: &[String], result: Type) -> Value {
        let call = format!("call {} {function}({})", self.value_type(result), arguments.join(", "));
        if result == Type::Void {
            self.body.emit(&call);
            return value::zero(result);
        }
        self.compute(result, &call)
    }

    pub(super) fn helper(
        &mut self,
        name: &'static str,
        arguments: &[String],
        result: Type,
    ) -> Value {
        let name = format!("@{}", self.runtime.require(name));
        self.call(&name, arguments, result)
    }

    fn call_function(&mut self, id: FunctionId, arguments: &[Expr]) -> Value {
        let (program, function) = (self.program, &self.program[id]);
        let pairs = arguments.iter().zip(&function.parameters);
        let arguments: Vec<_> =
            pairs.map(|(value, &id)| self.argument(value, program[id].ty)).collect();
        self.call(&self.function_names[id.0].clone(), &arguments, function.result)
    }

    /// The argument that tells a helper which line of the source to blame.
    fn line(&self, span: Span) -> String {
        format!("i32 {}", self.source.line(span))
    }

    /// The pointer to a place, and the type of what is there.
    fn address(&mut self, place: &Place) -> (String, Type) {
        match place {
            Place::Variable(id) => (self.addresses[id.0].clone(), self.program[*id].ty),
            Place::Element(element) => {
                let ty = element.array.ty.element().expect("an element is of an array");
                (self.element(element, ty), ty)
            }
        }
    }

    fn element(&mut self, element: &Element, ty: Type) -> String {
        let array = self.argument(&element.array, element.array.ty);
        let (index, line) = (self.argument(&element.index, Type::Int), self.line(element.span));
        if let Type::Vector(..) = element.array.ty {
            let (helper, size) = (self.runtime.require("element"), value::size(ty));
            let call = format!("call i8* @{helper}({array}, {index}, i64 {size}, {line})");
            let (bytes, ty) = (self.body.compute(&call), self.stored_type(ty));
            return self.body.compute(&format!("bitcast i8* {bytes} to {ty}*"));
        }
        let length = element.array.ty.length();
        if element.needs_check() {
            let (check, length) = match length {
                Some(length) => ("check_index", Some(format!("i32 {length}"))),
                None => ("check_not_negative", None),
            };
            let arguments: Vec<_> =
                [index.clone()].into_iter().chain(length).chain([line]).collect();
            self.helper(check, &arguments, Type::Void);
        }
        let stored = self.stored_type(element.array.ty);
        self.body.compute(&match length {
            Some(_) => format!("getelementptr {stored}, {array}, i32 0, {index}"),
            None => format!("getelementptr i32, {array}, {index}"),
        })
    }

    fn load(&mut self, place: &Place) -> Value {
        let (address, ty) = self.address(place);
        if ty.length().is_some() {
            return Value { ty, text: address };
        }
        let stored = self.stored_type(ty);
        self.compute(ty, &format!("load {stored}, {stored}* {address}"))
    }

    pub(super) fn assign(&mut self, place: &Place, value: &Expr) -> Value {
        let (address, ty) = self.address(place);
        let value = Value { ty, text: self.expr_as(value, ty) };
        self.store(value.clone(), ty, &address);
        value
    }

    fn unary(&mut self, op: UnaryOp, operand: &Expr) -> Value {
        let Value { ty, text } = self.expr(operand);
        match (op, ty) {
            (UnaryOp::Not, Type::Bool) => self.compute(ty, &format!("xor i1 {text}, true")),
            (UnaryOp::Not, _) => self.compute(Type::Bool, &format!("icmp eq i32 {text}, 0")),
            (UnaryOp::Negate, Type::Real) => self.compute(ty, &format!("fneg double {text}")),
            (UnaryOp::Negate, _) => {
                let operand = self.convert(Value { ty, text }, Type::Int);
                self.compute(Type::Int, &format!("sub i32 0, {operand}"))
            }
        }
    }

    fn binary(&mut self, op: BinaryOp, left: &Expr, right: &Expr, span: Span) -> Value {
        let mut ty = match (op, left.ty) {
            (BinaryOp::And | BinaryOp::Or, _) => Type::Bool,
            (_, Type::Real | Type::Str) => left.ty,
            _ => Type::Int,
        };
        let (mut a, mut b) = (self.argument(left, ty), self.expr_as(right, ty));
        if op.needs_check(right) {
            let name = match op {
                BinaryOp::Divide => "divide",
                BinaryOp::Remainder => "rem",
                _ => "mod",
            };
            return self.helper(name, &[a, format!("i32 {b}"), self.line(span)], ty);
        }
        if ty == Type::Str {
            let both = [a, format!("%String {b}")];
            if op == BinaryOp::Add {
                return self.helper("concat", &both, ty);
            }
            let order = self.helper("compare_strings", &both, Type::Int);
            (ty, a, b) = (Type::Int, self.typed(order, Type::Int), "0".into());
        }
        let result = if op.is_comparison() { Type::Bool } else { ty };
        self.compute(result, &format!("{} {a}, {b}", operation(op, ty == Type::Real)))
    }

    fn short_circuit(&mut self, op: BinaryOp, left: &Expr, right: &Expr) -> Value {
        let is_and = op == BinaryOp::AndThen;
        let [second, end] =
            self.body.labels(if is_and { ["and", "endand"] } else { ["or", "endor"] });
        let (if_true, if_false) = if is_and { (&second, &end) } else { (&end, &second) };
        let decided = self.branch(left, if_true, if_false);
        let arm = self.arm(&second, right, Type::Bool, &end);
        self.body.place(&end);
        self.compute(Type::Bool, &format!("phi i1 [ {}, %{decided} ], {arm}", !is_and))
    }

    fn choose(&mut self, ty: Type, condition: &Expr, then: &Expr, otherwise: &Expr) -> Value {
        let [first, second, end] = self.body.labels(["true", "false", "chosen"]);
        self.branch(condition, &first, &second);
        let arms = [self.arm(&first, then, ty, &end), self.arm(&second, otherwise, ty, &end)];
        self.body.place(&end);
        if ty == Type::Void {
            return value::zero(ty);
        }
        let phi = format!("phi {} {}", self.value_type(ty), arms.join(", "));
        self.compute(ty, &phi)
    }

    /// Writes a block that evaluates `expr` and jumps to `end`, and gives its entry for the `phi`.
    fn arm(&mut self, label: &str, expr: &Expr, ty: Type, end: &str) -> String {
        self.body.place(label);
        format!("[ {}, %{} ]", self.expr_as(expr, ty), self.body.jump(end))
    }

    fn builtin(&mut self, builtin: Builtin, arguments: &[Expr], span: Span) -> Value {
        let mut values: Vec<_> =
            arguments.iter().map(|value| self.argument(value, value.ty)).collect();
        let result = builtin.result();
        let name = match builtin {
            Builtin::IntToReal => {
                return self.compute(result, &format!("sitofp {} to double", values[0]));
            }
            Builtin::Length => {
                return self.compute(result, &format!("extractvalue {}, 1", values[0]));
            }
            Builtin::ArgumentCount => {
                return self.compute(result, "load i32, i32* @argument_count");
            }
            Builtin::ReadInt => "read_int",
            Builtin::ReadReal(Notation::Comma) => "read_with_comma",
            Builtin::ReadReal(Notation::Point) => "read_with_point",
            Builtin::ReadWord => "read_word",
            Builtin::ReadChar => "read_char",
            Builtin::AtEnd => "at_end",
            Builtin::Argument => "argument",
            Builtin::RealToInt => "llvm.fptosi.sat.i32.f64",
            Builtin::Truncate => "whole_part",
            Builtin::IntToStr => "int_to_string",
            Builtin::RealToStr(Notation::Comma) => "with_comma",
            Builtin::RealToStr(Notation::Point) => "with_point",
            Builtin::RealToScientific => "scientific",
            Builtin::StrToChars => "to_chars",
            Builtin::CharsToStr => "to_text",
            Builtin::CopyVector => {
                values.extend(shape(arguments[0].ty));
                "copy_vector"
            }
        };
        let can_fault = builtin.has_effect() && builtin != Builtin::AtEnd;
        if can_fault {
            values.push(self.line(span));
        }
        self.helper(name, &values, result)
    }

    fn new_vector(&mut self, vector: &Expr, sizes: &[Expr]) -> Value {
        if sizes.iter().all(|size| matches!(size.kind, ExprKind::Int(0))) {
            return value::zero(vector.ty);
        }
        let sizes: Vec<_> = sizes.iter().map(|size| self.argument(size, Type::Int)).collect();
        let list = self.body.new_value();
        self.body.allocate(&list, &format!("i32, i32 {}", sizes.len()));
        for (index, size) in sizes.into_iter().enumerate() {
            let address =
                self.body.compute(&format!("getelementptr i32, i32* {list}, i32 {index}"));
            self.body.emit(&format!("store {size}, i32* {address}"));
            self.helper("check_size", &[size, self.line(vector.span)], Type::Void);
        }
        let [size, rank] = shape(vector.ty);
        self.helper("new_vector", &[size, rank, format!("i32* {list}")], vector.ty)
    }
}

/// The size of a vector's innermost elements, and its number of dimensions.
fn shape(vector: Type) -> [String; 2] {
    let (scalar, rank) = vector.shape();
    [format!("i64 {}", value::size(scalar.with_rank(0))), format!("i32 {rank}")]
}

/// With no `nsw` flag, integer arithmetic wraps.
fn operation(op: BinaryOp, is_real: bool) -> &'static str {
    let [integer, real] = match op {
        BinaryOp::Add => ["add", "fadd"],
        BinaryOp::Subtract => ["sub", "fsub"],
        BinaryOp::Multiply => ["mul", "fmul"],
        BinaryOp::Divide => ["sdiv", "fdiv"],
        BinaryOp::Less => ["icmp slt", "fcmp olt"],
        BinaryOp::LessEqual => ["icmp sle", "fcmp ole"],
        BinaryOp::Greater => ["icmp sgt", "fcmp ogt"],
        BinaryOp::GreaterEqual => ["icmp sge", "fcmp oge"],
        BinaryOp::Equal => ["icmp eq", "fcmp oeq"],
        BinaryOp::NotEqual => ["icmp ne", "fcmp une"],
        BinaryOp::Remainder | BinaryOp::Modulo => return "srem",
        BinaryOp::And | BinaryOp::AndThen => return "and",
        BinaryOp::Or | BinaryOp::OrElse => return "or",
    };
    if is_real { real } else { integer }
}
