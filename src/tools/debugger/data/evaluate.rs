//! Works out an expression from the machine's state, which it never changes.
//!
//! Integers wrap at 32 bits and comparisons give 1 or 0, as in the program itself.

use std::cmp::Ordering;

use cmvm::Value::{self, Integer, Real};

use super::parse::Register;
use super::{Array, Expr, Notation, Object};
use crate::compiler::executable::Executable;
use crate::compiler::ir::{BinaryOp, Role, Type, UnaryOp, VariableId};
use crate::tools::debugger::Answer;
use crate::tools::inspect::Address;
use crate::tools::inspect::frames::{Frame, Frames};

/// What an expression comes to.
pub(crate) enum Evaluated {
    /// It names something in memory.
    Object(Object),
    /// It only computes a value.
    Value(Value),
}

impl Evaluated {
    /// The value, with at most so many `elements` of an array.
    pub fn show_in(&self, notation: Notation, frames: Frames, elements: usize) -> String {
        match self {
            Evaluated::Object(object) => object.show_in(notation, frames, elements),
            Evaluated::Value(value) if notation == Notation::Natural => value.to_string(),
            Evaluated::Value(value) => notation.write(value, Type::Unknown),
        }
    }
}

impl Expr {
    pub fn evaluate(&self, frames: Frames, frame: Frame) -> Answer<Evaluated> {
        Ok(match self.object(frames, frame)? {
            Some(object) => Evaluated::Object(object),
            None => Evaluated::Value(self.value(frames, frame)?),
        })
    }

    /// The arguments and locals that the expression names.
    pub fn locals(&self, executable: &Executable) -> Vec<VariableId> {
        match self {
            Expr::Literal(_) | Expr::Register(_) => Vec::new(),
            &Expr::Variable(id) => match &executable.compilation {
                Some(it) if it.checked.program[id].role != Role::Global => vec![id],
                _ => Vec::new(),
            },
            Expr::Unary(_, operand) => operand.locals(executable),
            Expr::Subscript(left, right) | Expr::Binary(_, left, right) => {
                [left.locals(executable), right.locals(executable)].concat()
            }
        }
    }

    /// Whether the expression is true, which any number but 0 is.
    pub fn holds(&self, frames: Frames, frame: Frame) -> Answer<bool> {
        match self.value(frames, frame)? {
            Integer(value) => Ok(value != 0),
            other => Ok(real(&other)? != 0.0),
        }
    }

    pub fn value(&self, frames: Frames, frame: Frame) -> Answer<Value> {
        let truth = |holds: bool| Integer(holds.into());
        Ok(match self {
            Expr::Literal(value) => value.clone(),
            Expr::Variable(id) => load(frames, Object::variable(frames, frame, *id))?,
            Expr::Subscript(array, index) => load(frames, array.element(index, frames, frame)?)?,
            Expr::Register(Register::Globals) => Value::Stack(0),
            Expr::Register(Register::Frame) => Value::Stack(frame.fp as i64),
            Expr::Register(Register::Top) => Value::Stack(frames.machine.sp() as i64),
            Expr::Register(Register::Counter) => Value::Code(frame.pc),
            Expr::Unary(UnaryOp::Not, operand) => truth(!operand.holds(frames, frame)?),
            Expr::Unary(UnaryOp::Negate, operand) => {
                binary(BinaryOp::Multiply, Integer(-1), operand.value(frames, frame)?)?
            }
            Expr::Binary(BinaryOp::AndThen, left, right) => {
                truth(left.holds(frames, frame)? && right.holds(frames, frame)?)
            }
            Expr::Binary(BinaryOp::OrElse, left, right) => {
                truth(left.holds(frames, frame)? || right.holds(frames, frame)?)
            }
            Expr::Binary(op, left, right) => {
                binary(*op, left.value(frames, frame)?, right.value(frames, frame)?)?
            }
        })
    }

    /// What the expression names in memory, unless it only computes a value.
    pub fn object(&self, frames: Frames, frame: Frame) -> Answer<Option<Object>> {
        Ok(match self {
            Expr::Variable(id) => Some(Object::variable(frames, frame, *id)),
            Expr::Subscript(array, index) => Some(array.element(index, frames, frame)?),
            &Expr::Literal(Value::Heap { block, offset }) => {
                let array =
                    Array::starting_at(frames, Address::Heap { block, offset }, Type::Unknown);
                Some(Object::Array(array.ok_or(format!("there is no block {block}"))?))
            }
            _ => None,
        })
    }

    /// The variable and the subscripts, if that is all the expression is.
    pub fn path(&self, frames: Frames, frame: Frame) -> Option<(VariableId, Vec<usize>)> {
        match self {
            Expr::Variable(id) => Some((*id, Vec::new())),
            Expr::Subscript(array, index) => {
                let (id, mut subscripts) = array.path(frames, frame)?;
                subscripts.push(index.index(frames, frame).ok()?.try_into().ok()?);
                Some((id, subscripts))
            }
            _ => None,
        }
    }

    /// An element of an array, or the cell so many places after an address.
    fn element(&self, index: &Expr, frames: Frames, frame: Frame) -> Answer<Object> {
        let index = index.index(frames, frame)?;
        let value = match self.object(frames, frame)? {
            Some(object @ Object::Array(Array { length, .. })) => {
                let element = index.try_into().ok().and_then(|it| object.element(frames, it));
                return element.ok_or_else(|| match length {
                    0 => "the array has no elements".to_owned(),
                    _ => format!(
                        "the index {index} is out of range: the indices are 0 to {}",
                        length - 1
                    ),
                });
            }
            Some(cell) => load(frames, cell)?,
            None => self.value(frames, frame)?,
        };
        let address =
            Address::of(&value).ok_or_else(|| format!("expected an array, but found {value}"))?;
        Ok(Object::Cell(address.plus(index), Type::Unknown))
    }

    /// A real is cut to a whole number, for a language that has no others.
    fn index(&self, frames: Frames, frame: Frame) -> Answer<i64> {
        Ok(real(&self.value(frames, frame)?)? as i64)
    }
}

#[inline]
fn load(frames: Frames, object: Object) -> Answer<Value> {
    match object {
        Object::Array(array) => array
            .text(frames)
            .map(Value::String)
            .ok_or_else(|| "an array cannot be an operand; choose an element with `[]`".to_owned()),
        Object::Cell(address, ty) => match (address.read(frames.machine), ty) {
            (Value::Undefined, _) | (_, Type::Array(_) | Type::Matrix(..)) => {
                Err("an operand is unset".to_owned())
            }
            // The machine holds a whole real as an integer, but it must divide as a real.
            (Integer(whole), Type::Real) => Ok(Real(whole.into())),
            (value, _) => Ok(value),
        },
    }
}

fn real(value: &Value) -> Answer<f64> {
    match *value {
        Integer(value) => Ok(value.into()),
        Real(value) => Ok(value),
        _ => Err(format!("expected a number, but found {value}")),
    }
}

#[inline]
fn binary(op: BinaryOp, left: Value, right: Value) -> Answer<Value> {
    use BinaryOp::*;
    if op.is_comparison() {
        let order = compare(&left, &right)?;
        return Ok(Integer(i32::from(match op {
            Less => order.is_some_and(Ordering::is_lt),
            LessEqual => order.is_some_and(Ordering::is_le),
            Greater => order.is_some_and(Ordering::is_gt),
            GreaterEqual => order.is_some_and(Ordering::is_ge),
            _ => order.is_some_and(Ordering::is_eq) == (op == Equal),
        })));
    }
    Ok(match (op, &left, &right, Address::of(&left)) {
        (Divide | Remainder | Modulo, Integer(_), Integer(0), _) => {
            return Err("division by zero".into());
        }
        (_, &Integer(i), &Integer(j), _) => Integer(match op {
            Add => i.wrapping_add(j),
            Subtract => i.wrapping_sub(j),
            Multiply => i.wrapping_mul(j),
            Divide => i.wrapping_div(j),
            Remainder => i.wrapping_rem(j),
            _ => i.wrapping_rem_euclid(j),
        }),
        (Add, Value::String(first), Value::String(second), _) => {
            Value::String(first.clone() + second)
        }
        (Add, _, &Integer(cells), Some(address)) => address.plus(cells.into()).value(),
        (Subtract, _, &Integer(cells), Some(address)) => address.plus(-i64::from(cells)).value(),
        _ => {
            let (x, y) = (real(&left)?, real(&right)?);
            Real(match op {
                Add => x + y,
                Subtract => x - y,
                Multiply => x * y,
                Divide => x / y,
                Remainder => x % y,
                _ => x.rem_euclid(y),
            })
        }
    })
}

/// An address on the stack compares as its cell's number, so that `sp > 100` can be asked.
#[inline]
fn compare(left: &Value, right: &Value) -> Answer<Option<Ordering>> {
    let number = |value: &Value| match *value {
        Value::Stack(index) => Ok(index as f64),
        Value::Code(pc) => Ok(pc as f64),
        _ => real(value),
    };
    Ok(match (left, right) {
        (Integer(i), Integer(j)) => Some(i.cmp(j)),
        (Value::String(first), Value::String(second)) => Some(first.cmp(second)),
        (Value::Heap { .. }, Value::Heap { .. }) => (left == right).then_some(Ordering::Equal),
        _ => number(left)?.partial_cmp(&number(right)?),
    })
}
