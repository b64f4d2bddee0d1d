//! The three ways to run an instruction, from the simplest to the fastest.
//!
//! `interpreter` defines what every instruction does, faults included. `fused` runs common
//! sequences of instructions as one operation, and `native` compiles hot code. Those two do only
//! what is sure to succeed and leave the rest to the interpreter, so all three agree.

pub(crate) mod fused;
pub(crate) mod interpreter;
#[cfg(feature = "native")]
pub(crate) mod native;

/// How [`Machine::run`](crate::Machine::run) runs a program. Nothing that the program can
/// observe depends on it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// Interprets, and compiles the loops and functions that get hot.
    #[default]
    Auto,
    /// Only interprets, as all engines do without the `native` feature.
    Interpreter,
    /// Compiles each loop and function that it can, as soon as it is reached.
    Native,
}
