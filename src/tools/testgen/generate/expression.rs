//! Draws expressions.
//!
//! Whether one is well defined is found out by running it. But code that never runs is compiled
//! all the same, so a constant is never a zero divisor, an index out of range, or an overflow.

use super::Generator;
use super::scope::{Role, input};
use crate::compiler::ir::BinaryOp::{self, *};
use crate::tools::testgen::feature::Feature;
use crate::tools::testgen::model::{Expr, Unary};

const ARITHMETIC: &[BinaryOp] = &[Add, Add, Subtract, Subtract, Multiply, Divide, Remainder];
const COMPARISONS: &[BinaryOp] = &[Less, LessEqual, Greater, GreaterEqual, Equal, NotEqual];

/// Constants at the edges of what an instruction's field or a machine's word holds, and how many
/// constants in 100 are of each kind.
const EDGES: [(Feature, usize, &[i32]); 4] = [
    (Feature::Constant31, 1, &[i32::MAX, i32::MAX, i32::MAX - 1, 1 << 30]),
    (Feature::Constant24, 1, &[(1 << 23) - 1, 1 << 23, (1 << 24) - 1, 1 << 24, (1 << 24) + 1]),
    (Feature::Constant16, 1, &[32767, 32768, 32769, 65535, 65536, 65537, 100_000]),
    (Feature::Constant8, 5, &[127, 128, 255, 256, 1000, 2047, 2048, 4096]),
];

impl Generator {
    /// An expression with at most about `depth` levels of operators.
    pub(super) fn expression(&mut self, depth: usize) -> Expr {
        if depth == 0 || self.random.chance(15) {
            return self.leaf();
        }
        self.special(depth - 1).unwrap_or_else(|| self.arithmetic(depth - 1))
    }

    /// Sometimes, an expression other than arithmetic.
    fn special(&mut self, depth: usize) -> Option<Expr> {
        if self.wants(Feature::Result, 14) {
            self.call(true, depth)
        } else if self.wants(Feature::Array, 15) {
            self.element(depth)
        } else if self.wants(Feature::ComparisonValue, 5) {
            Some(self.test(depth))
        } else if self.wants(Feature::AssignmentValue, 4) {
            self.assignment(depth)
        } else if self.wants(Feature::DeepExpression, 1) {
            self.deep_expression()
        } else if self.wants(Feature::Sign, 6) {
            let operator = self.random.pick(&[Unary::Minus, Unary::Minus, Unary::Plus]);
            let operand = self.expression(depth);
            Some(well_defined(Expr::Unary(operator, Box::new(operand))))
        } else {
            None
        }
    }

    pub(super) fn leaf(&mut self) -> Expr {
        if self.wants(Feature::Input, 2) {
            return input();
        }
        if self.random.chance(65)
            && let Some(name) = self.scalar(false)
        {
            return Expr::Name(name);
        }
        self.constant()
    }

    pub(super) fn constant(&mut self) -> Expr {
        for (feature, percent, values) in EDGES {
            if self.wants(feature, percent) {
                return Expr::Number(self.random.pick(values));
            }
        }
        Expr::Number(match self.random.below(20) {
            1 if self.favoured.has(Feature::LargeValue) => self.random.between(9000, 32767),
            0..4 => self.random.between(10, 99),
            _ => self.random.between(0, 9),
        })
    }

    /// One of those operators that the program uses.
    pub(super) fn operator(&mut self, choices: &[BinaryOp]) -> Option<BinaryOp> {
        let mut weighted = Vec::new();
        for &operator in choices {
            let feature = Feature::of_operator(operator);
            if self.chosen.has(feature) {
                let weight = if self.favoured.has(feature) { 5 } else { 1 };
                weighted.extend(std::iter::repeat_n(operator, weight));
            }
        }
        self.random.pick_any(&weighted)
    }

    fn arithmetic(&mut self, depth: usize) -> Expr {
        let Some(operator) = self.operator(ARITHMETIC) else { return self.leaf() };
        let left = match operator {
            Divide | Remainder if self.wants(Feature::NegativeDivision, 15) => self.negative(),
            _ => self.expression(depth),
        };
        let right = self.right_operand(operator, depth);
        well_defined(Expr::binary(left, operator, right))
    }

    fn right_operand(&mut self, operator: BinaryOp, depth: usize) -> Expr {
        let depth = self.random.below(depth + 1);
        if !matches!(operator, Divide | Remainder) {
            return self.expression(depth);
        }
        let divisor = match self.random.below(5) {
            0 if self.wants(Feature::NegativeDivision, 50) => self.negative(),
            0 | 1 => self.expression(depth),
            _ => Expr::Number(self.random.pick(&[1, 2, 2, 3, 4, 5, 7, 8, 10])),
        };
        if divisor.constant_value() == Some(0) { Expr::Number(2) } else { divisor }
    }

    /// An expression that is likely to be below zero.
    fn negative(&mut self) -> Expr {
        let amount = match self.random.chance(50) {
            true => Expr::Number(self.random.between(1, 19)),
            false => self.leaf(),
        };
        match self.wants(Feature::Sign, 60) {
            true => Expr::Unary(Unary::Minus, Box::new(amount)),
            false => Expr::binary(Expr::Number(0), Subtract, amount),
        }
    }

    /// `a + (b - (c + ...))`, which uses up the registers of a compiler that never spills them.
    fn deep_expression(&mut self) -> Option<Expr> {
        let mut expr = self.leaf();
        for _ in 0..self.random.pick(&[4, 5, 6, 8, 10, 11]) {
            let operator = self.operator(&[Add, Subtract])?;
            expr = well_defined(Expr::binary(self.leaf(), operator, expr));
        }
        Some(expr)
    }

    pub(super) fn condition(&mut self) -> Expr {
        if self.wants(Feature::IntegerCondition, 10) { self.expression(1) } else { self.test(1) }
    }

    /// A comparison, or a logical operation.
    fn test(&mut self, depth: usize) -> Expr {
        if depth > 0 && self.wants(Feature::Logical, 20) {
            let operator = self.random.pick(&[AndThen, OrElse]);
            let [left, right] = [(); 2].map(|()| match self.random.chance(30) {
                true => self.condition(),
                false => self.test(0),
            });
            return Expr::binary(left, operator, right);
        }
        if depth > 0 && self.wants(Feature::Not, 10) {
            return Expr::Unary(Unary::Not, Box::new(self.condition()));
        }
        let Some(operator) = self.operator(COMPARISONS) else { return self.leaf() };
        let depth = self.random.below(depth + 1);
        let left = self.expression(depth);
        // Only equal operands tell `<` from `<=`, and chance seldom gives them.
        let right = match left {
            Expr::Name(_) | Expr::Number(_) if self.random.chance(20) => left.clone(),
            _ => self.expression(depth),
        };
        Expr::binary(left, operator, right)
    }

    pub(super) fn assignment(&mut self, depth: usize) -> Option<Expr> {
        let target = match self.wants(Feature::Array, 30) {
            true => self.element(depth.min(1))?,
            false => Expr::Name(self.scalar(true)?),
        };
        if self.wants(Feature::Increment, 12) {
            let (by, is_prefix) = (self.random.pick(&[1, -1]), self.random.chance(50));
            return Some(Expr::Increment { target: Box::new(target), by, is_prefix });
        }
        if self.wants(Feature::CompoundAssignment, 20) {
            let operator = self.operator(ARITHMETIC)?;
            let value = self.right_operand(operator, depth);
            return Some(Expr::Assign(Box::new(target), Some(operator), Box::new(value)));
        }
        Some(Expr::assign(target, self.expression(depth)))
    }

    fn element(&mut self, depth: usize) -> Option<Expr> {
        let array = self.array(1)?;
        let length = array.length?;
        let mut index = self.computed_index(length, depth);
        if let Some(value) = index.as_ref().and_then(Expr::constant_value)
            && !(0..length).contains(&value)
        {
            index = None;
        }
        let index = index.unwrap_or_else(|| Expr::Number(self.random.between(0, length - 1)));
        Some(Expr::element(&array.name, index))
    }

    /// Sometimes, an index that is no plain number. It has a fair chance of being in range.
    fn computed_index(&mut self, length: i32, depth: usize) -> Option<Expr> {
        if !self.wants(Feature::ComputedSubscript, 65) {
            return None;
        }
        let below = depth.saturating_sub(1);
        if self.wants(Feature::NestedSubscript, 12) {
            return self.element(below);
        }
        if self.wants(Feature::CallInSubscript, 8) {
            return self.call(true, below);
        }
        let mut counters = self.scope.in_sight();
        counters.retain(|known| matches!(known.role, Role::Counter(bound) if bound <= length));
        match self.random.pick_any(&counters).map(|counter| Expr::Name(counter.name)) {
            Some(counter) if self.wants(Feature::Subtract, 20) => {
                Some(Expr::binary(Expr::Number(length - 1), Subtract, counter))
            }
            Some(counter) => Some(counter),
            None if self.wants(Feature::ComputedSubscript, 25) => Some(self.expression(1)),
            None => None,
        }
    }
}

/// The expression, unless it is a constant that overflows.
fn well_defined(expr: Expr) -> Expr {
    if expr.is_constant() && expr.constant_value().is_none() { Expr::Number(1) } else { expr }
}
