//! The back ends. Each takes the checked IR of any language, and none can fail.

pub(crate) mod c;
mod calls;
pub(crate) mod llvm;
pub(crate) mod names;
mod runtime;
pub(crate) mod stack;
