//! Runs the machine for one slice, from one marked instruction to the next.
//!
//! Between marks the machine runs at full speed. Only at a mark does anyone ask whether a
//! breakpoint is hit or a motion has reached its goal.

use std::io::Write;

use super::breakpoints::Lookahead;
use super::{Breakpoints, Halt, Hit, Timeline};
use crate::tools::debugger::lines::Lines;

/// The steps after which a slice ends at the next chance.
const SLICE: u64 = 1 << 16;

pub(crate) struct Runner<'r, 'a> {
    pub(super) timeline: &'r mut Timeline<'a>,
    pub(super) lines: &'r Lines<'a>,
    breakpoints: &'r Breakpoints,
    output: &'r mut dyn Write,
    /// The timeline's count of work at which this slice ends.
    end: u64,
}

impl<'r, 'a> Runner<'r, 'a> {
    pub fn new(
        timeline: &'r mut Timeline<'a>,
        lines: &'r Lines<'a>,
        breakpoints: &'r Breakpoints,
        output: &'r mut dyn Write,
    ) -> Self {
        let end = timeline.work() + SLICE;
        Runner { timeline, lines, breakpoints, output, end }
    }

    pub(super) fn has_steps_left(&self) -> bool {
        self.timeline.work() < self.end
    }

    /// By `pc`, whether the instruction is one of a motion's `targets`, or a breakpoint or a watch
    /// may be hit there.
    pub(super) fn marks(&self, targets: &[bool]) -> Vec<bool> {
        let mut marks = targets.to_vec();
        marks.resize(self.lines.stops.len(), false);
        self.breakpoints.mark(&mut marks);
        marks
    }

    /// Runs towards the next mark or the step `until`, and gives what is hit where it pauses. It
    /// may pause sooner, at any instruction.
    #[inline]
    pub(super) fn run(&mut self, marks: &[bool], until: u64) -> Result<Vec<Hit>, Halt> {
        let lookahead = self.breakpoints.look_ahead(self.timeline.frames());
        let until = if lookahead.is_empty() { until } else { self.timeline.steps() + 1 };
        self.timeline.run(marks, until, self.output)?;
        Ok(self.breakpoints.hits(self.timeline.frames(), lookahead))
    }

    /// The breakpoints on the next instruction whose conditions hold.
    pub(super) fn breakpoints_here(&self) -> Vec<Hit> {
        self.breakpoints.hits(self.timeline.frames(), Lookahead::default())
    }

    /// Goes towards a step. Returns whether it is there yet.
    pub(super) fn approach(&mut self, step: u64) -> Result<bool, Halt> {
        self.timeline.approach(step, self.output)
    }

    /// Goes towards a past step. Once it is there, it gives what is hit on arriving.
    pub(super) fn visit(&mut self, step: u64) -> Result<Option<Vec<Hit>>, Halt> {
        // A watch is hit by the instruction before, so that one has to run again.
        if !self.approach(step.saturating_sub(1))? {
            return Ok(None);
        }
        Ok(Some(if step == 0 { self.breakpoints_here() } else { self.run(&[], step)? }))
    }
}
