//! Three-address instructions, and how they are written.

use std::fmt;

use crate::compiler::source::Span;

pub(crate) struct Code {
    /// Declarations, such as `table: int[10]`.
    pub globals: Vec<(String, Span)>,
    pub functions: Vec<Function>,
    /// The name of the function that runs first.
    pub entry: String,
}

pub(crate) struct Function {
    pub name: String,
    /// Such as `gcd(u: int, v: int): int`.
    pub heading: String,
    pub span: Span,
    pub locals: Vec<(String, Span)>,
    pub body: Vec<(Instruction, Span)>,
}

/// A variable, a temporary or a constant, as it is written.
pub(crate) type Operand = String;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Label(pub usize);

pub(crate) enum Instruction {
    Label(Label),
    Goto(Label),
    IfFalse(Operand, Label),
    Copy {
        result: Operand,
        value: Operand,
    },
    Binary {
        result: Operand,
        left: Operand,
        operator: &'static str,
        right: Operand,
    },
    /// `-`, `!`, `&` and `*` before one operand.
    Unary {
        result: Operand,
        operator: &'static str,
        operand: Operand,
    },
    Load {
        result: Operand,
        array: Operand,
        index: Operand,
    },
    Store {
        array: Operand,
        index: Operand,
        value: Operand,
    },
    StoreThrough {
        pointer: Operand,
        value: Operand,
    },
    Param(Operand),
    Call {
        result: Option<Operand>,
        function: String,
        arguments: usize,
    },
    /// An operation of the run-time system, such as `read` or `writeln`.
    System {
        result: Option<Operand>,
        name: String,
        operands: Vec<Operand>,
    },
    Return(Option<Operand>),
}

impl fmt::Display for Label {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "L{}", self.0)
    }
}

impl fmt::Display for Instruction {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        use Instruction::*;
        if let Call { result: Some(result), .. } | System { result: Some(result), .. } = self {
            write!(out, "{result} = ")?;
        }
        match self {
            Label(label) => write!(out, "{label}:"),
            Goto(label) => write!(out, "goto {label}"),
            IfFalse(condition, label) => write!(out, "if_false {condition} goto {label}"),
            Copy { result, value } => write!(out, "{result} = {value}"),
            Binary { result, left, operator, right } => {
                write!(out, "{result} = {left} {operator} {right}")
            }
            Unary { result, operator, operand } => write!(out, "{result} = {operator}{operand}"),
            Load { result, array, index } => write!(out, "{result} = {array}[{index}]"),
            Store { array, index, value } => write!(out, "{array}[{index}] = {value}"),
            StoreThrough { pointer, value } => write!(out, "*{pointer} = {value}"),
            Param(value) => write!(out, "param {value}"),
            Call { function, arguments, .. } => write!(out, "call {function}, {arguments}"),
            System { name, operands, .. } if operands.is_empty() => write!(out, "{name}"),
            System { name, operands, .. } => write!(out, "{name} {}", operands.join(", ")),
            Return(Some(value)) => write!(out, "return {value}"),
            Return(None) => write!(out, "return"),
        }
    }
}
