//! Assembly as text and as data: the instruction set, the assembler, and the program that it makes.
//!
//! Nothing here runs a program. Start with `instruction`, whose table the other files follow.

pub(crate) mod assemble;
pub(crate) mod error;
mod escape;
pub(crate) mod instruction;
pub(crate) mod listing;
pub(crate) mod program;
