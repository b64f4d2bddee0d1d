//! Three-address code, and the optimiser that works on it.
//!
//! ```text
//! IR ─► translate ─► three-address code ─► passes ─► stack ─► stack assembly
//!                      graph, analysis
//! ```
//!
//! [`instruction`] and [`code`] are the data. [`graph`] cuts a function into basic blocks,
//! [`analysis`] finds facts about them, and each of the [`passes`] uses those to improve the code.

pub(crate) mod analysis;
mod code;
mod graph;
mod instruction;
mod names;
pub(crate) mod passes;
mod print;
pub(crate) mod stack;
mod translate;

pub(crate) use code::{Checks, Code, Function, Kind, Variable};
pub(crate) use graph::{Block, Graph};
pub(crate) use instruction::{Instruction, Label, Op, Operand, TextId, Var};
pub(crate) use translate::translate;
