//! Algebraic identities: replace an operation by a cheaper one that always gives the same value.
//!
//! ```text
//! t1 = x * 1                   t1 = x
//! t2 = a / b            ►      t2 = a % b
//! t3 = t2 * b
//! t4 = a - t3                  t4 = t2
//! ```
//!
//! Integers wrap, so the laws of a ring hold for them, and `(x + 1) + 2` is `x + 3`. Under
//! `--sanitize` an overflow is a fault, so there nothing is regrouped. Few laws hold for reals:
//! `x * 0.0` may be NaN, and `x + 0.0` changes `-0.0`.

use super::Log;
use crate::compiler::ir::BinaryOp::{self, *};
use crate::compiler::ir::{Builtin, Scalar};
use crate::compiler::tac::Operand::Int;
use crate::compiler::tac::analysis::aliases::{Aliases, History};
use crate::compiler::tac::analysis::uses::Uses;
use crate::compiler::tac::{Function, Op, Operand};

/// An operation with its operands.
type Form = (Op, Vec<Operand>);

pub(super) fn run(function: &mut Function, aliases: &Aliases, log: &mut Log) {
    let (uses, history) = (Uses::new(function), History::new(function, aliases));
    let mut scan = Scan { function, uses, history, block_start: 0 };
    for position in 0..scan.function.body.len() {
        scan.find_remainder(position, log);
        while let Some((op, operands)) = scan.simpler(position) {
            let (function, old) = (&*scan.function, &scan.function.body[position]);
            log.note(old.span, || {
                let (old, new) = (function.show(old), function.show_operation(op, &operands));
                format!("{old} can be done more simply: {new}")
            });
            for &operand in operands.iter().filter(|it| !old.operands.contains(it)) {
                if let Operand::Var(var) = operand {
                    scan.uses.add_read(var);
                }
            }
            scan.function.body[position].change(op, operands);
        }
        scan.history.record(&scan.function.body[position], position);
        if scan.function.body[position].op.is_label() {
            scan.block_start = position;
        }
    }
    function.drop_deleted();
}

struct Scan<'a> {
    function: &'a mut Function,
    uses: Uses,
    history: History<'a>,
    /// The position of the last label. What stands between there and here has just run.
    block_start: usize,
}

fn integer(op: BinaryOp) -> Op {
    Op::Binary(op, Scalar::Int)
}

fn copy(operand: Operand) -> Option<Form> {
    Some((Op::Copy, vec![operand]))
}

impl Scan<'_> {
    /// The position at which a temporary was computed, if its operands are still the same.
    fn position_of(&self, operand: Operand, reader: usize) -> Option<usize> {
        let position = self.uses.definition(operand.as_var()?)?;
        let operands = &self.function.body[position].operands;
        let is_current = (self.block_start..reader).contains(&position)
            && operands.iter().all(|&it| self.history.is_unchanged_since(it, position));
        is_current.then_some(position)
    }

    /// The instruction at a position, with any constant on the right if the order does not matter.
    fn form(&self, position: usize) -> Form {
        let instruction = &self.function.body[position];
        match (instruction.op.mirrored(), &instruction.operands[..]) {
            (Some(op), &[constant @ (Int(_) | Operand::Real(_)), other]) => {
                (op, vec![other, constant])
            }
            _ => (instruction.op, instruction.operands.clone()),
        }
    }

    fn simpler(&self, position: usize) -> Option<Form> {
        let (op, operands) = self.form(position);
        let definition = |operand| self.position_of(operand, position).map(|at| self.form(at));
        let (one, zero) = (Operand::real(1.0), Operand::real(0.0));
        match (op, &operands[..]) {
            (Op::Binary(op, Scalar::Int), &[x, y]) => {
                identity(x, op, y).or_else(|| self.combined(definition(x)?, op, y))
            }
            (Op::Binary(Multiply | Divide, Scalar::Real), &[x, y]) if y == one => copy(x),
            (Op::Binary(Subtract, Scalar::Real), &[x, y]) if y == zero => copy(x),
            (Op::Builtin(Builtin::RealToInt), &[x]) => match definition(x)? {
                (Op::Builtin(Builtin::IntToReal), inner) => copy(inner[0]),
                _ => None,
            },
            (Op::Not, &[x]) => match definition(x)? {
                (Op::Binary(Subtract, Scalar::Int), inner) => Some((integer(Equal), inner)),
                (inner_op, inner) => Some((inner_op.opposite()?, inner)),
            },
            // A jump asks only whether its condition is 0.
            (Op::IfFalse(_), &[x]) => match definition(x)? {
                (Op::Binary(NotEqual, Scalar::Int), inner) if inner[1] == Int(0) => {
                    Some((op, vec![inner[0]]))
                }
                (Op::Not, inner) => match definition(inner[0])? {
                    (Op::Not, innermost) => Some((op, innermost)),
                    _ => None,
                },
                _ => None,
            },
            _ => None,
        }
    }

    /// A simpler form of `(inner) op right`.
    fn combined(&self, (inner_op, inner): Form, op: BinaryOp, right: Operand) -> Option<Form> {
        let (Op::Binary(inner_op, kind), &[x, y], Int(b)) = (inner_op, &inner[..], right) else {
            return None;
        };
        let signed =
            |op: BinaryOp, value: i32| if op == Add { value } else { value.wrapping_neg() };
        match (inner_op, y, op) {
            _ if inner_op.is_comparison() && matches!((op, b), (NotEqual, 0) | (Equal, 1)) => {
                Some((Op::Binary(inner_op, kind), inner))
            }
            _ if self.function.is_sanitized() => None,
            (Add | Subtract, Int(a), Add | Subtract) => {
                let sum = signed(inner_op, a).wrapping_add(signed(op, b));
                let op = if sum < 0 { Subtract } else { Add };
                Some((integer(op), vec![x, Int(signed(op, sum))]))
            }
            (Multiply, Int(a), Multiply) => {
                Some((integer(Multiply), vec![x, Int(a.wrapping_mul(b))]))
            }
            _ => None,
        }
    }

    /// C- has no `%`, so its programs write `a - a / b * b`, and `a / b * b == a`. The division
    /// becomes the remainder where it stands, because it may fault.
    fn find_remainder(&mut self, position: usize, log: &mut Log) {
        let (op, operands) = self.form(position);
        let (Op::Binary(op @ (Subtract | Equal | NotEqual), Scalar::Int), &[x, y]) =
            (op, &operands[..])
        else {
            return;
        };
        let mut found = self.rounded_down(y, x, position);
        if op != Subtract {
            found = found.or_else(|| self.rounded_down(x, y, position));
        }
        let Some([division, product]) = found else { return };
        let function = &mut *self.function;
        log.note(function.body[position].span, || {
            let [a, b] =
                [0, 1].map(|side| function.show_operand(function.body[division].operands[side]));
            format!("{a} - {a} / {b} * {b} is the remainder: {a} % {b}")
        });
        let remainder =
            Operand::Var(function.body[division].result.expect("a quotient has a name"));
        function.body[division].op = integer(Remainder);
        function.body[product].delete();
        if op == Subtract {
            function.body[position].change(Op::Copy, vec![remainder]);
        } else {
            function.body[position].change(integer(op), vec![remainder, Int(0)]);
        }
    }

    /// If `value` is `a / b * b` and nothing else reads its parts, the positions of those two.
    fn rounded_down(&self, value: Operand, a: Operand, reader: usize) -> Option<[usize; 2]> {
        let only_use = |operand: Operand, op: BinaryOp| {
            let position = self.position_of(operand, reader)?;
            let instruction = &self.function.body[position];
            let fits = instruction.op == integer(op) && self.uses.is_single_use(operand.as_var()?);
            fits.then(|| (position, instruction.operands[0], instruction.operands[1]))
        };
        let (product, left, right) = only_use(value, Multiply)?;
        for (quotient, factor) in [(left, right), (right, left)] {
            // The smallest integer divided by -1 overflows, but has a remainder.
            let may_overflow = self.function.is_sanitized() && !matches!(factor, Int(1..));
            if let Some((division, dividend, divisor)) = only_use(quotient, Divide)
                && (dividend, divisor) == (a, factor)
                && !may_overflow
            {
                return Some([division, product]);
            }
        }
        None
    }
}

/// A simpler form of `x op y`, for integers.
fn identity(x: Operand, op: BinaryOp, y: Operand) -> Option<Form> {
    match (op, y) {
        (Add | Subtract, Int(0)) | (Multiply | Divide, Int(1)) => copy(x),
        (Multiply | And, Int(0)) | (Remainder | Modulo, Int(1)) => copy(Int(0)),
        (Subtract | Less | Greater | NotEqual, _) if x == y => copy(Int(0)),
        (LessEqual | GreaterEqual | Equal, _) if x == y => copy(Int(1)),
        (Equal, Int(0)) => Some((Op::Not, vec![x])),
        _ => None,
    }
}
