//! Range analysis: a lowest and a highest value for each integer variable.
//!
//! It flows forward, and the meet is the smallest range that covers both. A test narrows a range:
//! where `i < 10` holds, `i` is at most 9. A counter's range would grow by one in each round of
//! the solver, so at the top of a loop a bound that moves is *widened* to its limit at once.
//!
//! A variable with no range may hold anything, and under `--sanitize` may even be unset.

use super::aliases::Aliases;
use super::dataflow::{Direction, Problem};
use super::known::Known;
use super::uses::Uses;
use crate::compiler::ir::{BinaryOp, Scalar};
use crate::compiler::tac::{Function, Instruction, Op, Operand, Var};

/// Both bounds are included. They have 64 bits so that an overflow of 32 can be seen.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Range {
    pub low: i64,
    pub high: i64,
}

impl Range {
    const ANY: Range = Range { low: i32::MIN as i64, high: i32::MAX as i64 };
    const TRUTH: Range = Range { low: 0, high: 1 };

    pub fn new(low: i32, high: i32) -> Range {
        Range { low: low.into(), high: high.into() }
    }

    pub fn is_within(self, other: Range) -> bool {
        other.low <= self.low && self.high <= other.high
    }

    fn and(self, other: Range) -> Range {
        Range { low: self.low.max(other.low), high: self.high.min(other.high) }
    }

    fn or(self, other: Range) -> Range {
        Range { low: self.low.min(other.low), high: self.high.max(other.high) }
    }
}

pub(crate) type Bounds = Known<Var, Range>;

pub(crate) struct Ranges<'a> {
    pub aliases: &'a Aliases<'a>,
    pub uses: &'a Uses,
}

pub(crate) fn range_of(operand: Operand, bounds: &Bounds) -> Option<Range> {
    match operand {
        Operand::Int(value) => Some(Range::new(value, value)),
        Operand::Var(var) => bounds.get(var),
        _ => None,
    }
}

/// The range of an instruction's result.
fn result_range(instruction: &Instruction, bounds: &Bounds) -> Option<Range> {
    let operand = |index: usize| range_of(instruction.operands[index], bounds);
    let any = |index: usize| operand(index).unwrap_or(Range::ANY);
    let exact = match instruction.op {
        Op::Copy => return operand(0),
        Op::Not => Range::TRUTH,
        Op::Binary(op, _) if op.is_comparison() => Range::TRUTH,
        Op::Binary(op, Scalar::Int) => arithmetic(any(0), op, any(1)),
        Op::Negate(Scalar::Int) => Range { low: -any(0).high, high: -any(0).low },
        _ => return None,
    };
    // What does not fit wraps round, and may then be anything.
    Some(if exact.is_within(Range::ANY) { exact } else { Range::ANY })
}

fn arithmetic(a: Range, op: BinaryOp, b: Range) -> Range {
    // These operations are monotonic in each operand, so the extremes lie at the corners.
    let corners = |apply: fn(i64, i64) -> i64| {
        let (w, x) = (apply(a.low, b.low), apply(a.low, b.high));
        let (y, z) = (apply(a.high, b.low), apply(a.high, b.high));
        Range { low: w.min(x).min(y).min(z), high: w.max(x).max(y).max(z) }
    };
    let largest_remainder = (b.low.abs().max(b.high.abs()) - 1).max(0);
    match op {
        BinaryOp::Add => corners(|x, y| x + y),
        BinaryOp::Subtract => corners(|x, y| x - y),
        BinaryOp::Multiply => corners(|x, y| x * y),
        BinaryOp::Divide if b.low > 0 => corners(|x, y| x / y),
        BinaryOp::Remainder if a.low < 0 => {
            Range { low: -largest_remainder, high: largest_remainder }
        }
        BinaryOp::Remainder | BinaryOp::Modulo => Range { low: 0, high: largest_remainder },
        _ => Range::ANY,
    }
}

/// What is left of `a` where `a op b` holds.
fn narrowed(a: Range, op: BinaryOp, b: Range) -> Range {
    let is_one_value = b.low == b.high;
    a.and(match op {
        BinaryOp::Less => Range { high: b.high - 1, ..a },
        BinaryOp::LessEqual => Range { high: b.high, ..a },
        BinaryOp::Greater => Range { low: b.low + 1, ..a },
        BinaryOp::GreaterEqual => Range { low: b.low, ..a },
        BinaryOp::Equal => b,
        BinaryOp::NotEqual if is_one_value && a.low == b.low => Range { low: a.low + 1, ..a },
        BinaryOp::NotEqual if is_one_value && a.high == b.low => Range { high: a.high - 1, ..a },
        _ => a,
    })
}

impl Ranges<'_> {
    /// Learns about `left` that the comparison holds. It gives `false` if it cannot.
    fn learn_that(&self, left: Operand, op: Op, right: Operand, bounds: &mut Bounds) -> bool {
        let Op::Binary(op, Scalar::Int) = op else { return true };
        let any = |operand| range_of(operand, bounds).unwrap_or(Range::ANY);
        let range = narrowed(any(left), op, any(right));
        self.record(left, range, bounds);
        range.low <= range.high
    }

    /// A temporary that is read only once is not worth remembering after that.
    fn record(&self, operand: Operand, range: Range, bounds: &mut Bounds) {
        if let Operand::Var(var) = operand
            && !self.uses.is_single_use(var)
            && range.low <= range.high
        {
            bounds.learn(var, range);
        }
    }
}

impl Problem for Ranges<'_> {
    type Facts = Bounds;
    const DIRECTION: Direction = Direction::Forward;

    fn boundary(&self, _: &Function) -> Bounds {
        Known::nothing()
    }

    fn transfer(&self, bounds: &mut Bounds, function: &Function, position: usize) {
        let instruction = &function.body[position];
        if instruction.op.is_check() {
            let operand = instruction.operands[0];
            let mut range = range_of(operand, bounds).unwrap_or(Range::ANY);
            if let Op::Check(low, high) = instruction.op {
                range = range.and(Range::new(low, high));
            }
            return self.record(operand, range, bounds);
        }
        let range = result_range(instruction, bounds);
        bounds.forget_if(|&var, _| {
            let is_used_up =
                self.uses.is_intermediate(var) && instruction.reads().any(|it| it == var);
            is_used_up || self.aliases.may_change(instruction, var)
        });
        if let (Some(result), Some(range)) = (instruction.result, range) {
            bounds.learn(result, range);
        }
    }

    fn meet(&self, bounds: &mut Bounds, other: &Bounds) {
        bounds.merge(other, |ours, theirs| Some(ours.or(theirs)));
    }

    fn widen(&self, bounds: &mut Bounds, other: &Bounds) {
        bounds.merge(other, |ours, theirs| {
            // A counter that runs down most often stops at 0 or just under, so those are tried first.
            let low = match theirs.low {
                low if low >= ours.low => ours.low,
                0.. => 0,
                -1 => -1,
                _ => Range::ANY.low,
            };
            let high = if theirs.high > ours.high { Range::ANY.high } else { ours.high };
            Some(Range { low, high })
        });
    }

    fn assume(
        &self,
        bounds: &mut Bounds,
        function: &Function,
        position: usize,
        outcome: bool,
    ) -> bool {
        let condition = function.body[position].operands[0];
        let versus_zero = |op, operand| (Op::Binary(op, Scalar::Int), operand, Operand::Int(0));
        // The comparison is the instruction just before the jump.
        let test = position.checked_sub(1).map(|before| &function.body[before]).filter(|test| {
            test.result.is_some_and(|it| {
                Operand::Var(it) == condition && !test.operands.contains(&condition)
            })
        });
        let (op, left, right) = match test.map(|test| (test.op, &test.operands[..])) {
            Some((op @ Op::Binary(relation, _), &[left, right])) if relation.is_comparison() => {
                (op, left, right)
            }
            Some((Op::Not, &[operand])) => versus_zero(BinaryOp::Equal, operand),
            _ => versus_zero(BinaryOp::NotEqual, condition),
        };
        let Some(op) = (if outcome { Some(op) } else { op.opposite() }) else { return true };
        self.learn_that(left, op, right, bounds)
            && op.mirrored().is_none_or(|mirrored| self.learn_that(right, mirrored, left, bounds))
    }
}
