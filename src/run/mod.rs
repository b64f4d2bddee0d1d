//! What a user is told of a running program: its faults, and its trace.

mod calls;
mod fault;
pub(crate) mod trace;

pub(crate) use fault::explain;
