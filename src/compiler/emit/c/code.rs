//! A C expression as text, with what is needed to put it inside another.

use super::effects::Effects;
use crate::compiler::ir::BinaryOp;

/// How tightly an expression holds together, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Precedence {
    Assignment,
    Choice,
    Or,
    And,
    Comparison,
    Sum,
    Product,
    Prefix,
    Primary,
}

#[derive(Clone, Debug)]
pub(super) struct Code {
    pub text: String,
    pub precedence: Precedence,
    /// How many operators and calls are nested in the text.
    pub depth: usize,
    /// What the text does.
    pub effects: Effects,
    /// The same, with what the statements do that were written ahead of it.
    pub all_effects: Effects,
}

impl Code {
    /// A name or a constant.
    pub fn atom(text: impl Into<String>) -> Code {
        let text = text.into();
        let is_prefixed = text.starts_with(['-', '*', '&']);
        Code::new(text, if is_prefixed { Precedence::Prefix } else { Precedence::Primary }, [])
    }

    /// `parts` are the expressions that `text` is made of.
    pub fn new<'c>(
        text: String,
        precedence: Precedence,
        parts: impl IntoIterator<Item = &'c Code>,
    ) -> Code {
        let (effects, all_effects) = (Effects::NONE, Effects::NONE);
        let mut code = Code { text, precedence, depth: 0, effects, all_effects };
        for part in parts {
            code.depth = code.depth.max(part.depth + 1);
            code.effects = code.effects | part.effects;
            code.all_effects = code.all_effects | part.all_effects;
        }
        code
    }

    pub fn call(function: &str, arguments: &[Code]) -> Code {
        Code::new(format!("{function}({})", Code::list(arguments)), Precedence::Primary, arguments)
    }

    pub fn list(items: &[Code]) -> String {
        items.iter().map(|item| item.text.as_str()).collect::<Vec<_>>().join(", ")
    }

    pub fn prefix(operator: &str, operand: &Code) -> Code {
        let would_merge = operator == "-" && operand.text.starts_with('-');
        let text =
            operand.within(if would_merge { Precedence::Primary } else { Precedence::Prefix });
        Code::new(format!("{operator}{text}"), Precedence::Prefix, [operand])
    }

    /// It has the parentheses that C needs, and those that `-Wall` asks for.
    pub fn infix(left: &Code, op: BinaryOp, right: &Code) -> Code {
        use {BinaryOp as Op, Precedence::*};
        let [precedence, for_left, for_right] = match op {
            Op::Multiply | Op::Divide | Op::Remainder | Op::Modulo => [Product, Product, Prefix],
            Op::Add | Op::Subtract => [Sum, Sum, Product],
            Op::And | Op::AndThen => [And, And, Comparison],
            Op::Or | Op::OrElse if left.precedence == Or => [Or, Or, Comparison],
            Op::Or | Op::OrElse => [Or, Comparison, Comparison],
            _ if left.text.starts_with('!') => [Comparison, Primary, Sum],
            _ => [Comparison, Sum, Sum],
        };
        let text = format!("{} {} {}", left.within(for_left), op.symbol(), right.within(for_right));
        Code::new(text, precedence, [left, right])
    }

    /// The text for a place that needs at least this precedence.
    pub fn within(&self, needed: Precedence) -> String {
        if self.precedence < needed { format!("({})", self.text) } else { self.text.clone() }
    }

    /// The text for a condition, where an assignment has parentheses to show that it is meant.
    pub fn as_condition(&self) -> String {
        self.within(Precedence::Choice)
    }

    pub fn doing(self, effects: Effects) -> Code {
        Code { effects: self.effects | effects, all_effects: self.all_effects | effects, ..self }
    }

    /// Counts what `earlier` did in statements ahead of this expression.
    pub fn after(self, earlier: &Code) -> Code {
        Code { all_effects: self.all_effects | earlier.all_effects, ..self }
    }
}
