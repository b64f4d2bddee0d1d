//! Notices when a run depends on the order in which operands and arguments are evaluated.
//!
//! C- leaves that order open. It matters exactly when one operand writes a place that another reads
//! or writes. So every access gets a time from a counter, and every place keeps the times of its
//! last read and write. While an operand is evaluated, the times of the operands before it are
//! forbidden: an access conflicts if the place was touched at one of those.

use std::ops::Range;

/// When a place was last touched. 0 is never.
#[derive(Clone, Copy, Default)]
pub(super) struct Accesses {
    pub read: u64,
    pub written: u64,
}

#[derive(Clone, Default)]
pub(super) struct Order {
    /// The time of the latest access.
    now: u64,
    /// For each expression that is under way, the times of its operands that are done. They ascend.
    forbidden: Vec<Range<u64>>,
    pub matters: bool,
}

impl Order {
    /// The time that the next access will get.
    pub fn next_time(&self) -> u64 {
        self.now + 1
    }

    /// Starts an operand, whose fellows were evaluated from the time `start` until now.
    pub fn begin_operand(&mut self, start: u64) {
        self.forbidden.push(start..self.next_time());
    }

    pub fn end_operand(&mut self) {
        self.forbidden.pop();
    }

    pub fn read(&mut self, place: &mut Accesses) {
        self.now += 1;
        self.matters |= self.is_forbidden(place.written);
        // A read in an earlier operand must be remembered, in case this operand goes on to write.
        if !self.is_forbidden(place.read) {
            place.read = self.now;
        }
    }

    pub fn write(&mut self, place: &mut Accesses) {
        self.now += 1;
        self.matters |= self.is_forbidden(place.written) || self.is_forbidden(place.read);
        place.written = self.now;
    }

    fn is_forbidden(&self, time: u64) -> bool {
        let index = self.forbidden.partition_point(|times| times.end <= time);
        self.forbidden.get(index).is_some_and(|times| times.contains(&time))
    }
}
