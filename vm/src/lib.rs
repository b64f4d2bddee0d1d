//! The Minho teaching VM.

mod assemble;
mod dialect;
mod escape;
mod input;
mod instruction;
mod listing;
mod number;
mod program;

pub use assemble::{AssemblyError, assemble};
pub use dialect::{Dialect, UnknownDialect};
pub use instruction::{Description, Instruction, Label, Text, instruction_set};
pub use listing::Listing;
pub use program::Program;
