//! Keeps the native engine from costing more than it gains.
//!
//! Nobody knows how long a program has yet to run, so compiling gets a fixed share of the time
//! that it has run so far. And since entering and leaving native code has a price, a gate whose
//! code does next to nothing before it exits is given a rest. Neither decision shows in anything
//! but speed.

use std::time::{Duration, Instant};

/// What any program that gets hot may spend on compiling.
const STARTING_CREDIT: Duration = Duration::from_millis(5);
/// Beyond that, it may spend one part in this many of its other time.
const SHARE: u32 = 5;
/// About what Cranelift takes for one instruction.
const NANOSECONDS_PER_INSTRUCTION: u128 = 5000;

pub(super) struct Budget {
    started: Instant,
    spent: Duration,
}

impl Budget {
    pub(super) fn new() -> Budget {
        Budget { started: Instant::now(), spent: Duration::ZERO }
    }

    /// How many instructions may be compiled now.
    pub(super) fn allowance(&self) -> usize {
        let earned = STARTING_CREDIT + self.started.elapsed().saturating_sub(self.spent) / SHARE;
        (earned.saturating_sub(self.spent).as_nanos() / NANOSECONDS_PER_INSTRUCTION) as usize
    }

    pub(super) fn spend(&mut self, time: Duration) {
        self.spent += time;
    }
}

/// One visit to a gate in this many is timed, and this many timings are judged together.
const SAMPLING: u32 = 16;
/// A visit that is briefer than this, on average, would be as quick in the interpreter.
const BRIEFEST_VISIT: Duration = Duration::from_nanos(120);

/// Whether a gate's code is worth entering.
#[derive(Default)]
pub(super) struct Worth {
    visits: u32,
    sampled: Duration,
    rests: u32,
}

impl Worth {
    /// Counts a visit, and says whether to time it.
    pub(super) fn wants_sample(&mut self) -> bool {
        self.visits = self.visits.wrapping_add(1);
        self.visits.is_multiple_of(SAMPLING)
    }

    pub(super) fn is_too_brief(&mut self, visit: Duration) -> bool {
        self.sampled += visit;
        if !self.visits.is_multiple_of(SAMPLING * SAMPLING) {
            return false;
        }
        let is_too_brief = std::mem::take(&mut self.sampled) < BRIEFEST_VISIT * SAMPLING;
        if !is_too_brief {
            self.rests = 0;
        }
        is_too_brief
    }

    /// The heat that the gate must regain before it is tried again: more each time.
    pub(super) fn rest(&mut self) -> i32 {
        self.rests = (self.rests + 1).min(8);
        4096 << self.rests
    }
}
