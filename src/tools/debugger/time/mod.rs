//! Moves the machine forwards and backwards.
//!
//! A machine only runs forwards, but given the same input it always does the same. So going back
//! is running again from an earlier copy, with the input on a tape.

mod backward;
mod breakpoints;
mod forward;
mod motion;
mod runner;
mod tape;
mod timeline;
mod watch;

pub(super) use breakpoints::Breakpoints;
pub(crate) use breakpoints::{Breakpoint, Cause, Hit};
pub(super) use motion::Journey;
pub(crate) use motion::{Motion, Reason};
pub(super) use runner::Runner;
pub(crate) use tape::{Halt, Position, Tape};
pub(super) use timeline::Timeline;
pub(super) use watch::Watch;
