//! Moves the machine forwards and backwards.
//!
//! A machine only runs forwards, but given the same input it always does the same. So going back
//! is running again from an earlier copy, with the input on a tape.

mod motion;
mod stops;
mod tape;
mod timeline;
mod watch;

pub(super) use motion::{Arrival, Mover};
pub(super) use stops::{Hit, Stops};
pub(super) use tape::{Position, Tape};
pub(super) use timeline::{Halt, Timeline};
pub(super) use watch::Watch;
