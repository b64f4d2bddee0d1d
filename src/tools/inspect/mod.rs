//! What a user is told of a running program: its faults, its frames, and its trace.

mod address;
pub(crate) mod calls;
mod fault;
pub(crate) mod frames;
pub(crate) mod trace;

pub(crate) use address::Address;
pub(crate) use fault::explain;
