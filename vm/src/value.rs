//! A cell's value, as a debugger or a fault shows it.

use std::fmt;

use crate::number;

/// What a cell holds. It is a copy, and stays as it is when the machine goes on.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// What a cell holds before it is written.
    Undefined,
    /// A number that is held as a 32-bit integer.
    Integer(i32),
    /// Any other number. To a program, `Real(3.0)` and `Integer(3)` are the same.
    Real(f64),
    /// A string's text, or the first 64 KiB of a longer one.
    String(String),
    /// The address of a stack cell.
    Stack(i64),
    /// The address of a cell in a heap block.
    Heap {
        /// The block's number.
        block: usize,
        /// The distance from the block's start, which may lie outside it.
        offset: i64,
    },
    /// The address of an instruction.
    Code(usize),
}

impl Value {
    /// The value with its kind, to follow the word "found".
    pub(crate) fn described(&self) -> String {
        match self {
            Value::Undefined => "an undefined value".to_owned(),
            Value::Integer(_) | Value::Real(_) => format!("the number {self}"),
            Value::String(_) => format!("the string {self}"),
            Value::Stack(_) | Value::Heap { .. } | Value::Code(_) => format!("the address {self}"),
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(&match self {
            Value::Undefined => "undefined".to_owned(),
            Value::Integer(value) => value.to_string(),
            Value::Real(value) => number::shortest(*value),
            Value::String(text) => quoted(text),
            Value::Stack(index) => format!("stack[{index}]"),
            Value::Heap { block, offset } => format!("block{block}[{offset}]"),
            Value::Code(pc) => format!("code[{pc}]"),
        })
    }
}

/// A program's text in quotes, short enough for a message and safe to print on a terminal.
pub(crate) fn quoted(text: &str) -> String {
    match text.char_indices().nth(40) {
        Some((end, _)) => format!("{:?}...", &text[..end]),
        None => format!("{text:?}"),
    }
}
