//! What can be known of a function before it runs.
//!
//! [`dataflow`] is the solver. [`liveness`], [`reaching`], [`available`] and [`ranges`] are problems
//! for it. [`dominators`], [`loops`] and [`frequency`] look only at the shape of the graph.

pub(crate) mod aliases;
pub(crate) mod available;
pub(crate) mod calls;
pub(crate) mod dataflow;
pub(crate) mod dominators;
pub(crate) mod frequency;
pub(crate) mod known;
pub(crate) mod liveness;
pub(crate) mod loops;
pub(crate) mod ranges;
pub(crate) mod reaching;
pub(crate) mod set;
pub(crate) mod uses;
