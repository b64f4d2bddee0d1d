//! Keeps the IR's order of evaluation, with temporaries where C would be free to choose another.

use super::Generator;
use super::code::{Code, Precedence};
use super::effects::Effects;
use super::layout::Statement;
use crate::compiler::ir::{BinaryOp, Expr, Type};

/// An operand, and the place among the statements where it can be saved if later ones need that.
pub(super) struct Operand {
    pub code: Code,
    pub ty: Type,
    pub slot: usize,
}

impl Generator<'_> {
    /// Translates operands so that C may evaluate what is left of them in any order.
    pub(super) fn operands<'e>(&mut self, exprs: impl IntoIterator<Item = &'e Expr>) -> Vec<Code> {
        let operand =
            |expr: &Expr| Operand { code: self.expr(expr), ty: expr.ty, slot: self.slot() };
        let operands: Vec<Operand> = exprs.into_iter().map(operand).collect();
        let mut later = Effects::NONE;
        let mut must_save = vec![false; operands.len()];
        for (Operand { code, .. }, must_save) in operands.iter().zip(&mut must_save).rev() {
            *must_save = code.effects.conflicts_with(later);
            later = later | code.all_effects;
        }
        let first_slot = operands.first().map(|first| first.slot);
        let settle = |(operand, must_save): (Operand, bool)| match must_save {
            true => self.save_in_slot(operand),
            false => operand.code,
        };
        let codes = operands.into_iter().zip(must_save).map(settle).collect();
        if let Some(slot) = first_slot {
            self.drop_slots(slot);
        }
        codes
    }

    pub(super) fn pair(&mut self, left: &Expr, right: &Expr) -> [Code; 2] {
        self.operands([left, right]).try_into().expect("two operands give two codes")
    }

    /// Keeps a place for a statement that may be needed here.
    pub(super) fn slot(&mut self) -> usize {
        self.block.push(Statement::Nothing);
        self.block.len() - 1
    }

    /// Takes back the empty places at the end, from `first` on.
    pub(super) fn drop_slots(&mut self, first: usize) {
        while self.block.len() > first && matches!(self.block.last(), Some(Statement::Nothing)) {
            self.block.pop();
        }
    }

    /// Evaluates it now, and gives the temporary that has its value.
    pub(super) fn save(&mut self, code: Code, ty: Type) -> Code {
        let slot = self.slot();
        self.save_in_slot(Operand { code, ty, slot })
    }

    fn save_in_slot(&mut self, Operand { code, ty, slot }: Operand) -> Code {
        let name = self.temporary();
        self.block[slot] =
            Statement::Declaration(format!("{} = {}", self.typed(ty, &name), code.text));
        Code::atom(name).after(&code)
    }

    /// Finds an element at `slot`, and gives the way to it from then on.
    pub(super) fn save_address(&mut self, Operand { code, ty, slot }: Operand) -> Code {
        let pointer = format!("*{}", self.temporary());
        let declaration = format!("{} = &{}", self.typed(ty, &pointer), code.text);
        self.block[slot] = Statement::Declaration(declaration);
        Code::atom(pointer).after(&code)
    }

    fn temporary(&mut self) -> String {
        self.temporaries += 1;
        self.local_names.claim(&format!("t{}", self.temporaries))
    }

    /// `&&` or `||`. If the right side needs statements, an `if` decides whether they run.
    pub(super) fn short_circuit(&mut self, op: BinaryOp, left: &Expr, right: &Expr) -> Code {
        let left = self.truth(left);
        let (mut then, right_code) = self.nested(|this| this.truth(right));
        if then.is_empty() {
            return Code::infix(&left, op, &right_code);
        }
        let is_and = op == BinaryOp::AndThen;
        let result = self.save(Code::atom((!is_and).to_string()), Type::Bool);
        let as_bool = Code::infix(&right_code, BinaryOp::NotEqual, &Code::atom("0"));
        let value = if right.is_zero_or_one() { &right_code } else { &as_bool };
        then.push(Statement::Expression(format!("{} = {}", result.text, value.text)));
        let condition = if is_and { left.as_condition() } else { Code::prefix("!", &left).text };
        self.block.push(Statement::If { condition, then, otherwise: Vec::new() });
        result.after(&left).after(&right_code)
    }

    /// `?:`, or an `if` when an arm needs statements.
    pub(super) fn choose(&mut self, ty: Type, condition: &Expr, arms: [&Expr; 2]) -> Code {
        let condition = self.truth(condition);
        let [(mut then, first), (mut otherwise, second)] =
            arms.map(|arm| self.nested(|this| this.expr(arm)));
        if then.is_empty() && otherwise.is_empty() {
            let (test, middle) = (condition.within(Precedence::Or), first.within(Precedence::Or));
            let text = format!("{test} ? {middle} : {}", second.within(Precedence::Choice));
            return Code::new(text, Precedence::Choice, [&condition, &first, &second]);
        }
        let (mut name, mut store) = ("(void)0".to_owned(), String::new());
        if ty != Type::Void {
            name = self.temporary();
            store = format!("{name} = ");
            let declaration = self.typed(ty, &name);
            self.block.push(Statement::Declaration(declaration));
        }
        then.push(Statement::Expression(format!("{store}{}", first.text)));
        otherwise.push(Statement::Expression(format!("{store}{}", second.text)));
        self.block.push(Statement::If { condition: condition.as_condition(), then, otherwise });
        Code::atom(name).after(&condition).after(&first).after(&second)
    }

    /// C's comma, or a statement first when the second part needs statements too.
    pub(super) fn sequence(&mut self, first: &Expr, second: &Expr) -> Code {
        let (first, slot) = (self.discarded(first), self.slot());
        let second = self.expr(second);
        self.drop_slots(slot);
        if self.block.len() == slot {
            let text = format!("({}, {})", first.text, second.text);
            return Code::new(text, Precedence::Primary, [&first, &second]);
        }
        let second = second.after(&first);
        self.block[slot] = Statement::Expression(first.text);
        second
    }
}
