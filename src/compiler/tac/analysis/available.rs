//! Available expressions: those that every path has computed, with no operand changed since.
//!
//! It flows forward, and the meet is intersection: `OUT[B] = gen(B) ∪ (IN[B] − kill(B))`.
//!
//! To reuse an expression, a pass must also know which variable holds its value. With that, the
//! analysis can number values as well: once `t3 = i + 1` is known to repeat `t1 = i + 1`, it reads
//! `a[t3]` as `a[t1]`, and so finds that whole trees are the same.

use super::aliases::Aliases;
use super::dataflow::{Direction, Problem};
use super::known::Known;
use crate::compiler::tac::{Function, Instruction, Kind, Op, Operand, Var};

/// An operation with up to two operands. `Copy` of `x` stands for the value of `x` itself.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Expression {
    pub op: Op,
    /// Those that the operation does not have are 0.
    pub operands: [Operand; 2],
}

/// Where the value of an expression is, and the position of the instruction that put it there.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Holder {
    pub operand: Operand,
    pub origin: usize,
}

pub(crate) type Expressions = Known<Expression, Option<Holder>>;

pub(crate) struct Available<'a> {
    pub aliases: &'a Aliases<'a>,
    /// Whether to follow holders and checks. Without them this is exactly the textbook's problem.
    pub numbers_values: bool,
}

impl Expression {
    fn value_of(var: Var) -> Expression {
        Expression { op: Op::Copy, operands: [Operand::Var(var), Operand::Int(0)] }
    }

    /// The expression, with each operand replaced by the oldest name for the same value.
    pub fn new(op: Op, operands: &[Operand], known: &Expressions) -> Expression {
        let mut expression = Expression { op, operands: [Operand::Int(0); 2] };
        for (place, &operand) in expression.operands.iter_mut().zip(operands) {
            *place = oldest_name(operand, known);
        }
        expression
    }

    /// Where its value already is. `b + a` serves for `a + b`.
    pub fn holder(self, known: &Expressions) -> Option<Holder> {
        let [left, right] = self.operands;
        let mirrored =
            || known.get(Expression { op: self.op.mirrored()?, operands: [right, left] });
        known.get(self).or_else(mirrored).flatten()
    }
}

fn oldest_name(operand: Operand, known: &Expressions) -> Operand {
    let holder = operand.as_var().and_then(|var| known.get(Expression::value_of(var))?);
    holder.map_or(operand, |holder| holder.operand)
}

impl Available<'_> {
    fn changes(&self, instruction: &Instruction, operand: Operand) -> bool {
        operand.as_var().is_some_and(|var| self.aliases.may_change(instruction, var))
    }

    fn kills(&self, instruction: &Instruction, expression: &Expression) -> bool {
        let written = self.aliases.written_by(instruction);
        instruction.result.is_some_and(|result| expression.operands.contains(&Operand::Var(result)))
            || written.overlaps(self.aliases.read_by(expression.op, &expression.operands))
    }

    /// What the instruction at `origin` makes available, and where that value then is.
    fn generated(
        &self,
        function: &Function,
        origin: usize,
        known: &Expressions,
    ) -> Option<(Expression, Option<Holder>)> {
        let instruction = &function.body[origin];
        let held_in = |operand| Some(Holder { operand, origin });
        let expression = |op, operands| Expression::new(op, operands, known);
        let (op, operands) = (instruction.op, &instruction.operands[..]);
        // The new value of `result` is one that `operand` has too.
        let same_as = |result, operand| {
            let is_kept = !self.changes(instruction, operand);
            is_kept.then_some((Expression::value_of(result), held_in(operand)))
        };
        match (op, instruction.result) {
            (_, Some(result)) if op.is_expression() => {
                let computed = expression(op, operands);
                let earlier = computed.holder(known).and_then(|it| same_as(result, it.operand));
                // `i = i + 1` kills its own expression.
                if earlier.is_some() || self.kills(instruction, &computed) {
                    return earlier;
                }
                Some((computed, held_in(Operand::Var(result))))
            }
            _ if !self.numbers_values => None,
            (Op::Copy, Some(result)) if function[result].kind == Kind::Temporary => {
                same_as(result, oldest_name(operands[0], known))
            }
            (Op::Check(..), _) => Some((expression(op, operands), None)),
            // After `a[i] = v`, the value of `a[i]` is in `v`.
            (Op::Store, _) => Some((expression(Op::Load, &operands[..2]), held_in(operands[2]))),
            (Op::StoreThrough, _) => {
                Some((expression(Op::LoadThrough, &operands[..1]), held_in(operands[1])))
            }
            _ => None,
        }
    }
}

impl Problem for Available<'_> {
    type Facts = Expressions;
    const DIRECTION: Direction = Direction::Forward;

    fn boundary(&self, _: &Function) -> Expressions {
        Known::nothing()
    }

    fn transfer(&self, known: &mut Expressions, function: &Function, position: usize) {
        let instruction = &function.body[position];
        let generated = self.generated(function, position, known);
        if instruction.result.is_some() || instruction.op.has_effect() {
            known.forget_if(|expression, holder| {
                self.kills(instruction, expression)
                    || holder.is_some_and(|holder| self.changes(instruction, holder.operand))
            });
        }
        match generated {
            Some((expression, holder)) if self.numbers_values => known.learn(expression, holder),
            Some((expression, _)) => known.learn_without_limit(expression, None),
            None => {}
        }
    }

    fn meet(&self, known: &mut Expressions, other: &Expressions) {
        let operand = |holder: Option<Holder>| holder.map(|holder| holder.operand);
        known.merge(other, |ours, theirs| (operand(ours) == operand(theirs)).then_some(ours));
    }
}
