//! Keeps the native engine from costing more than it gains.
//!
//! Nobody knows how long a program has yet to run, so compiling gets a fixed share of the time
//! that it has run so far. And since entering and leaving native code takes time, a hot spot
//! whose code exits almost at once is interpreted for a while. Neither decision shows in anything
//! but speed.

use std::time::Duration;

use web_time::Instant;

/// Most programs have only a few hot spots. So the first few are compiled at once, if they have
/// at most this many instructions between them.
const FREE_ATTEMPTS: u32 = 4;
const FREE_INSTRUCTIONS: usize = 2000;
/// Beyond those, a program may spend one part in this many of its time on compiling.
const SHARE: u32 = 8;
/// About what Cranelift takes for one instruction.
const NANOSECONDS_PER_INSTRUCTION: u128 = 5000;

pub(super) struct Budget {
    started: Instant,
    spent: Duration,
    free_attempts: u32,
    /// These are counted and not timed, or a moment given to another process would use them up.
    free_instructions: usize,
}

impl Budget {
    pub(super) fn new() -> Budget {
        Budget {
            started: Instant::now(),
            spent: Duration::ZERO,
            free_attempts: FREE_ATTEMPTS,
            free_instructions: FREE_INSTRUCTIONS,
        }
    }

    /// How many instructions may be compiled now.
    pub(super) fn allowance(&self) -> usize {
        let earned = (self.started.elapsed() / SHARE).saturating_sub(self.spent);
        self.free_instructions + (earned.as_nanos() / NANOSECONDS_PER_INSTRUCTION) as usize
    }

    pub(super) fn spend(&mut self, time: Duration) {
        self.spent += time;
    }

    /// Pays for an attempt to compile so many instructions.
    pub(super) fn spend_on_attempt(&mut self, instructions: usize, time: Duration) {
        if instructions > self.free_instructions || self.free_attempts == 0 {
            self.spend(time);
        }
        self.free_attempts = self.free_attempts.saturating_sub(1);
        self.free_instructions = match self.free_attempts {
            0 => 0,
            _ => self.free_instructions.saturating_sub(instructions),
        };
    }
}

/// One visit to a hot spot in this many is timed, and this many timings are judged together.
const SAMPLING: u32 = 16;
/// A visit that is briefer than this, on average, would be as quick in the interpreter.
const BRIEFEST_VISIT: Duration = Duration::from_nanos(120);

/// Measures whether a hot spot's code runs long enough to be worth entering.
#[derive(Default)]
pub(super) struct Timing {
    visits: u32,
    sampled: Duration,
    /// How many times in a row it has been found not to be worth entering.
    failures: u32,
}

impl Timing {
    /// Counts a visit, and says whether to time it.
    pub(super) fn wants_sample(&mut self) -> bool {
        self.visits = self.visits.wrapping_add(1);
        self.visits.is_multiple_of(SAMPLING)
    }

    /// Adds a timing, and returns true if that completes a set whose average is too brief.
    pub(super) fn is_too_brief(&mut self, visit: Duration) -> bool {
        self.sampled += visit;
        if !self.visits.is_multiple_of(SAMPLING * SAMPLING) {
            return false;
        }
        let is_too_brief = std::mem::take(&mut self.sampled) < BRIEFEST_VISIT * SAMPLING;
        if !is_too_brief {
            self.failures = 0;
        }
        is_too_brief
    }

    /// How far to set the hot spot's counter back before another attempt. It doubles each time.
    pub(super) fn back_off(&mut self) -> i32 {
        self.failures = (self.failures + 1).min(8);
        4096 << self.failures
    }
}
