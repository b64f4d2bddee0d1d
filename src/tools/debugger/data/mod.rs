//! Reads the program's variables out of the machine, and works out expressions over them.

mod changes;
mod evaluate;
mod notation;
mod object;
mod parse;
mod scope;

pub(crate) use changes::Change;
pub(super) use changes::{Difference, changes};
pub(crate) use evaluate::Evaluated;
pub(crate) use notation::Notation;
pub(super) use object::subscripted;
pub(crate) use object::{Array, Object};
pub(crate) use parse::{Expr, REGISTERS};
pub(crate) use scope::Scope;
