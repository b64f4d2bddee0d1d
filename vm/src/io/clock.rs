//! Watches the time limit.
//!
//! Reading the clock costs as much as dozens of instructions, so it is read only after a
//! millisecond or so of work. A step is one unit of work, and an instruction that may be slow adds
//! one more for each cell or byte that it touches.

use std::time::Duration;

use web_time::Instant;

use crate::fault::{FaultKind, Outcome};
use crate::limits::Limit;

#[derive(Clone, Debug)]
pub(crate) struct Clock {
    limit: Option<Duration>,
    started: Option<Instant>,
    work: u64,
}

impl Clock {
    /// The work between two looks at the clock.
    pub(crate) const INTERVAL: u64 = 1 << 20;

    pub(crate) fn new(limit: Option<Duration>) -> Clock {
        Clock { limit, started: None, work: Self::INTERVAL }
    }

    #[inline]
    pub(crate) fn charge(&mut self, work: u64) {
        self.work = self.work.saturating_add(work);
    }

    #[inline]
    pub(crate) fn check(&mut self) -> Outcome<()> {
        match self.limit {
            Some(limit) if self.work >= Self::INTERVAL => {
                if self.started.get_or_insert_with(Instant::now).elapsed() > limit {
                    return Err(FaultKind::Limit(Limit::Time(limit)).into());
                }
                self.work = 0;
                Ok(())
            }
            _ => Ok(()),
        }
    }
}
