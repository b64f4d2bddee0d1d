//! The Tiny Machine of Louden's *Compiler Construction*, the usual target of a C- course.
//!
//! It has eight registers, of which the last is the program counter, and one memory each for
//! instructions and data. [`load()`] reads its code, and a [`Machine`] runs it.

mod fault;
mod instruction;
mod load;
mod machine;

pub(crate) use fault::Fault;
pub(crate) use load::{TOO_BIG, load};
pub(crate) use machine::Machine;

/// The size of each memory in the textbook's simulator.
pub(crate) const DEFAULT_WORDS: usize = 1024;
