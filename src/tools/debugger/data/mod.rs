//! Reads the program's variables out of the machine, and works out expressions over them.

mod changes;
mod evaluate;
mod object;
mod parse;
mod scope;

pub(super) use changes::changes;
pub(super) use object::{Array, Object, subscripted};
pub(super) use parse::{Expr, REGISTERS};
pub(super) use scope::Scope;
