//! The compiler: from the text of a program to assembly, C or LLVM IR.
//!
//! It is pure. It is handed a source and returns values, and knows nothing of files, of terminals,
//! or of the tools that are built on it. [`executable`] follows the road from end to end.

pub(crate) mod compile;
pub(crate) mod diagnostic;
pub(crate) mod emit;
pub(crate) mod executable;
pub(crate) mod generate;
pub(crate) mod ir;
pub(crate) mod lang;
pub(crate) mod lint;
pub(crate) mod options;
pub(crate) mod source;
pub(crate) mod stack_room;
pub(crate) mod tac;
pub(crate) mod text;
