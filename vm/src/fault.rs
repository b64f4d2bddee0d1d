//! Why a program stopped before its end, in words that help to debug a code generator.

use std::{fmt, io};

use crate::limits::Limit;
use crate::number::shortest;
use crate::value::{Value, quoted};

/// The result of an instruction. The box keeps the common case small.
pub(crate) type Outcome<T> = Result<T, Box<FaultKind>>;

/// A fault, or a limit that was reached. The machine is left as it was before the instruction.
#[derive(Clone, Debug, PartialEq)]
pub struct Fault {
    pc: usize,
    kind: Box<FaultKind>,
    mnemonic: &'static str,
    hint: Option<String>,
}

/// What went wrong.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum FaultKind {
    /// An integer was divided by zero.
    DivisionByZero,
    /// The result of `addc`, `subc`, `mulc` or `divc` does not fit in 32 bits.
    Overflow,
    /// A `check` failed, or an index lies outside a heap block or a string.
    OutOfRange {
        /// The value or index.
        value: f64,
        /// The lowest allowed.
        low: i64,
        /// The highest allowed; below `low` if the block or string is empty.
        high: i64,
    },
    /// `checkset` met an undefined value. This is its message.
    Unset(String),
    /// `err` ran. This is its message.
    Raised(String),
    /// A read found no more input.
    EndOfInput,
    /// A string, most often one just read, is not the number that it should be.
    BadInput {
        /// What it should be, such as "an integer".
        expected: &'static str,
        /// The start of the string.
        text: String,
    },
    /// The instruction needs more cells than there are.
    Underflow {
        /// How many it needs.
        needed: usize,
        /// How many it may use.
        available: usize,
    },
    /// An operand is of the wrong kind.
    WrongKind {
        /// The kind needed, such as "a string".
        expected: &'static str,
        /// The operand.
        found: Value,
    },
    /// `return` ran outside any call.
    NoCall,
    /// There is no heap block of this number, or no longer.
    NoSuchBlock(i64),
    /// `popst` found no block to remove.
    NoBlocks,
    /// A heap block was to have this negative size.
    NegativeSize(i64),
    /// `modpos` was given this negative divisor.
    NegativeModulus(i32),
    /// `copyarray` was to copy an array or a row into a shorter one.
    TooLong {
        /// The length of the source.
        length: usize,
        /// The length of the target.
        room: usize,
    },
    /// `copyarray` was to copy into an array that contains itself, or the same row many times.
    TangledArray,
    /// A `vms` program used a label that it does not define.
    UndefinedLabel,
    /// A strict program did what EWVM refuses, and other programs may do.
    Strict {
        /// What EWVM demands.
        rule: String,
        /// What to write instead.
        remedy: &'static str,
    },
    /// The reader or the writer failed, with this message.
    Io(io::ErrorKind, String),
    /// The program reached a limit.
    Limit(Limit),
}

impl FaultKind {
    /// The failure of the reader or the writer. `action` follows the word "cannot".
    pub(crate) fn io(action: &str, error: &io::Error) -> Box<FaultKind> {
        FaultKind::Io(error.kind(), format!("cannot {action}: {error}")).into()
    }
}

impl Fault {
    pub(crate) fn new(
        pc: usize,
        mnemonic: &'static str,
        kind: Box<FaultKind>,
        hint: Option<String>,
    ) -> Fault {
        Fault { pc, kind, mnemonic, hint }
    }

    /// The instruction that could not run. It is the program's length if the last of the output
    /// could not be written.
    pub fn pc(&self) -> usize {
        self.pc
    }

    /// What went wrong.
    pub fn kind(&self) -> &FaultKind {
        &self.kind
    }

    /// Whether the program did nothing wrong but reach a limit.
    pub fn is_limit(&self) -> bool {
        matches!(*self.kind, FaultKind::Limit(_))
    }

    /// What may help: the remedy for a usual mistake, or a point on which the dialects differ.
    pub fn hint(&self) -> Option<String> {
        self.hint.clone()
    }

    /// The kind's code: `R0001` and up for a fault, `L0001` and up for a limit.
    pub fn code(&self) -> &'static str {
        match *self.kind {
            FaultKind::DivisionByZero => "R0001",
            FaultKind::Overflow => "R0002",
            FaultKind::OutOfRange { .. } => "R0003",
            FaultKind::Unset(_) => "R0004",
            FaultKind::Raised(_) => "R0005",
            FaultKind::EndOfInput => "R0006",
            FaultKind::BadInput { .. } => "R0007",
            FaultKind::Underflow { .. } => "R0008",
            FaultKind::WrongKind { .. } => "R0009",
            FaultKind::NoCall => "R0010",
            FaultKind::NoSuchBlock(_) | FaultKind::NoBlocks => "R0011",
            FaultKind::NegativeSize(_) => "R0012",
            FaultKind::NegativeModulus(_) => "R0013",
            FaultKind::TooLong { .. } | FaultKind::TangledArray => "R0014",
            FaultKind::UndefinedLabel => "R0015",
            FaultKind::Io(..) => "R0016",
            FaultKind::Strict { .. } => "R0017",
            FaultKind::Limit(Limit::Steps(_) | Limit::StepsBetweenReads(_)) => "L0001",
            FaultKind::Limit(Limit::Time(_)) => "L0002",
            FaultKind::Limit(Limit::Memory(_) | Limit::SystemMemory) => "L0003",
            FaultKind::Limit(Limit::Output(_)) => "L0004",
        }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        use FaultKind::*;
        let mnemonic = self.mnemonic;
        match &*self.kind {
            DivisionByZero => write!(out, "division by zero"),
            Overflow => write!(out, "integer overflow: the result does not fit in 32 bits"),
            OutOfRange { value, low, high } => {
                let noun = if mnemonic == "check" { "value" } else { "index" };
                write!(out, "{noun} {} is out of range", shortest(*value))?;
                if low <= high {
                    write!(out, ": expected {low} to {high}")
                } else {
                    write!(out, ": the range is empty")
                }
            }
            Unset(message) | Raised(message) => write!(out, "{}", printable(message)),
            EndOfInput => write!(out, "expected more input, but found the end of input"),
            BadInput { expected, text } => {
                write!(out, "expected {expected}, but found {}", quoted(text))
            }
            Underflow { needed, available } => {
                let values = if *needed == 1 { "value" } else { "values" };
                write!(out, "stack underflow: `{mnemonic}` expected {needed} {values}")?;
                write!(out, ", but found {available}")
            }
            WrongKind { expected, found } => {
                write!(out, "`{mnemonic}` expected {expected}, but found {}", found.described())
            }
            NoCall => write!(out, "`return` expected a call to return from, but found none"),
            NoSuchBlock(number) => write!(out, "heap block {number} does not exist"),
            NoBlocks => write!(out, "`popst` expected a heap block to remove, but found none"),
            NegativeSize(size) => write!(out, "an array cannot have the negative size {size}"),
            NegativeModulus(divisor) => {
                write!(out, "expected a positive divisor for the remainder, but found {divisor}")
            }
            TooLong { length, room } => {
                write!(out, "an array of {length} elements does not fit in one of {room}")
            }
            TangledArray => write!(out, "the array contains itself, or one row many times"),
            UndefinedLabel => write!(out, "`{mnemonic}` names a label that is not defined"),
            Strict { rule, .. } => write!(out, "EWVM's rule: {rule}"),
            Io(_, message) => write!(out, "{message}"),
            Limit(limit) => write!(out, "{limit}"),
        }
    }
}

impl std::error::Error for Fault {}

/// A program's own message on one line, with nothing that a terminal would obey.
fn printable(message: &str) -> String {
    message.trim_end().replace(char::is_control, " ")
}
