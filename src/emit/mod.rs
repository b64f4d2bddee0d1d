//! The back ends. Each takes the checked IR of any language, and none can fail.

pub(crate) mod stack;
pub(crate) mod tac;
