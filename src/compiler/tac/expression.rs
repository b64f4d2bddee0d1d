//! The three-address code for expressions.

use super::Generator;
use super::code::{Instruction, Operand};
use super::names::{builtin_name, element_name, operator};
use crate::compiler::ir::{BinaryOp, Expr, ExprKind, FunctionId, Place, Type, UnaryOp};
use crate::compiler::source::Span;

impl Generator<'_> {
    /// Emits the code for an expression, and gives the operand that holds its value.
    pub(super) fn expr(&mut self, expr: &Expr) -> Operand {
        let span = expr.span;
        match &expr.kind {
            ExprKind::Int(value) => value.to_string(),
            ExprKind::Real(value) => format!("{value:?}"),
            ExprKind::Str(text) => serde_json::Value::from(text.as_str()).to_string(),
            ExprKind::Load(Place::Variable(id)) if self.is_reference(*id) => {
                self.unary("*", self.name(*id), span)
            }
            ExprKind::Load(Place::Variable(id)) => self.name(*id),
            ExprKind::Address(id) if self.is_reference(*id) => self.name(*id),
            ExprKind::Address(id) => self.unary("&", self.name(*id), span),
            ExprKind::Load(Place::Element(element)) => {
                let [array, index] = self.operands([&element.array, &element.index]);
                self.compute(span, |result| Instruction::Load { result, array, index })
            }
            ExprKind::Assign(place, value) => self.assign(place, value, span),
            ExprKind::Unary(op, operand) => {
                let operand = self.expr(operand);
                self.unary(if *op == UnaryOp::Not { "!" } else { "-" }, operand, span)
            }
            ExprKind::Binary(BinaryOp::AndThen, left, right) => {
                self.choose(left, |this| this.truth(right), |_| "0".into(), span)
            }
            ExprKind::Binary(BinaryOp::OrElse, left, right) => {
                self.choose(left, |_| "1".into(), |this| this.truth(right), span)
            }
            ExprKind::Binary(op, left, right) => {
                let ([left, right], operator) = (self.operands([left, right]), operator(*op));
                self.compute(span, |result| Instruction::Binary { result, left, operator, right })
            }
            ExprKind::Choose(condition, then, otherwise) => {
                self.choose(condition, |this| this.expr(then), |this| this.expr(otherwise), span)
            }
            ExprKind::Sequence(first, second) => {
                self.expr(first);
                self.expr(second)
            }
            ExprKind::Call(function, arguments) => self.call(*function, arguments, span),
            ExprKind::Builtin(builtin, arguments) => {
                let operands = self.operand_list(&arguments.iter().collect::<Vec<_>>());
                self.system(builtin_name(*builtin), operands, expr.ty, span)
            }
            ExprKind::NewVector(sizes) => {
                let (scalar, _) = expr.ty.shape();
                let sizes = self.operand_list(&sizes.iter().collect::<Vec<_>>());
                self.system(&format!("new_{}", element_name(scalar)), sizes, expr.ty, span)
            }
            ExprKind::Fail(message) => {
                let message =
                    self.expr(&Expr::new(ExprKind::Str(message.clone()), Type::Str, span));
                self.system("fail", vec![message], expr.ty, span)
            }
        }
    }

    fn operands<const N: usize>(&mut self, exprs: [&Expr; N]) -> [Operand; N] {
        self.operand_list(&exprs).try_into().expect("there is an operand for each expression")
    }

    /// Evaluates left to right. A variable is copied if something later might change it.
    fn operand_list(&mut self, exprs: &[&Expr]) -> Vec<Operand> {
        let last_effect = (1..exprs.len()).rfind(|&index| exprs[index].has_effect()).unwrap_or(0);
        let operand = |(index, expr): (usize, &&Expr)| {
            let value = self.expr(expr);
            let may_change = matches!(
                expr.kind,
                ExprKind::Load(Place::Variable(_)) | ExprKind::Assign(..) | ExprKind::Sequence(..)
            ) && !matches!(
                expr.ty,
                Type::Array(_) | Type::Matrix(..) | Type::Slice
            );
            match may_change && index < last_effect {
                true => self.compute(expr.span, |result| Instruction::Copy { result, value }),
                false => value,
            }
        };
        exprs.iter().enumerate().map(operand).collect()
    }

    pub(super) fn assign(&mut self, place: &Place, value: &Expr, span: Span) -> Operand {
        let (instruction, value) = match place {
            Place::Element(element) => {
                let [array, index, value] = self.operands([&element.array, &element.index, value]);
                (Instruction::Store { array, index, value: value.clone() }, value)
            }
            Place::Variable(id) => {
                let (name, value) = (self.name(*id), self.expr(value));
                match self.is_reference(*id) {
                    true => {
                        (Instruction::StoreThrough { pointer: name, value: value.clone() }, value)
                    }
                    false => (Instruction::Copy { result: name, value: value.clone() }, value),
                }
            }
        };
        self.emit(instruction, span);
        value
    }

    fn call(&mut self, function: FunctionId, arguments: &[Expr], span: Span) -> Operand {
        let operands = self.operand_list(&arguments.iter().collect::<Vec<_>>());
        for (operand, argument) in operands.into_iter().zip(arguments) {
            self.emit(Instruction::Param(operand), argument.span);
        }
        let result = self.result_for(self.program[function].result);
        let function = self.names.functions[function.0].clone();
        self.emit(
            Instruction::Call { result: result.clone(), function, arguments: arguments.len() },
            span,
        );
        result.unwrap_or_default()
    }

    pub(super) fn system(
        &mut self,
        name: &str,
        operands: Vec<Operand>,
        ty: Type,
        span: Span,
    ) -> Operand {
        let result = self.result_for(ty);
        self.emit(
            Instruction::System { result: result.clone(), name: name.to_owned(), operands },
            span,
        );
        result.unwrap_or_default()
    }

    fn truth(&mut self, expr: &Expr) -> Operand {
        let left = self.expr(expr);
        if expr.is_zero_or_one() {
            return left;
        }
        self.compute(expr.span, |result| Instruction::Binary {
            result,
            left,
            operator: "!=",
            right: "0".into(),
        })
    }

    fn choose(
        &mut self,
        condition: &Expr,
        then: impl FnOnce(&mut Self) -> Operand,
        otherwise: impl FnOnce(&mut Self) -> Operand,
        span: Span,
    ) -> Operand {
        let [other, end] = [self.label(), self.label()];
        self.unless(condition, other);
        let value = then(self);
        let result = self.compute(span, |result| Instruction::Copy { result, value });
        self.emit(Instruction::Goto(end), span);
        self.emit(Instruction::Label(other), span);
        let value = otherwise(self);
        self.emit(Instruction::Copy { result: result.clone(), value }, span);
        self.emit(Instruction::Label(end), span);
        result
    }

    fn unary(&mut self, operator: &'static str, operand: Operand, span: Span) -> Operand {
        self.compute(span, |result| Instruction::Unary { result, operator, operand })
    }

    /// Emits an instruction whose result is a new temporary, and gives that.
    fn compute(&mut self, span: Span, instruction: impl FnOnce(Operand) -> Instruction) -> Operand {
        let result = self.temporary();
        self.emit(instruction(result.clone()), span);
        result
    }
}
