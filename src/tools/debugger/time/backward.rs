//! Finds the step that a backward motion ends at.
//!
//! A stretch of the past is run again, and the steps at which the motion could end are noted. If
//! there are too few, a longer stretch before that one is tried, and so on back to the start.

use std::collections::VecDeque;
use std::ops::Range;

use cmvm::Instruction;

use super::motion::Landing;
use super::{Halt, Runner};

/// How many times shorter the first stretch is than the longest, and how fast the stretches grow.
const FIRST_STRETCH_DIVISOR: u64 = 2048;
const GROWTH: u64 = 4;

/// What a backward motion looks for. One with a `depth` passes over the calls that are deeper, and
/// also ends at a breakpoint or a watch, as its forward twin does.
#[derive(Clone, Copy)]
pub(super) enum Wanted {
    Hit,
    Line,
    LineInCall {
        depth: usize,
    },
    /// A `call` instruction.
    Call {
        depth: usize,
    },
}

pub(crate) struct Search {
    wanted: Wanted,
    /// How many more of the wanted steps there are to go back over.
    left: usize,
    /// The steps that have not been searched, with those of the present stretch.
    past: Range<u64>,
    /// The length of the last stretch, or 0 before the first.
    length: u64,
    stretch: Option<Stretch>,
}

/// A stretch of steps, from `start` to the end of the unsearched past, as far as it has been run.
struct Stretch {
    start: u64,
    is_entered: bool,
    /// The wanted steps so far, each with its depth of calls.
    found: VecDeque<(u64, usize)>,
    /// The last step so far at which a breakpoint or a watch ends the motion. `found` comes after it.
    hit: Option<u64>,
    least_depth: usize,
}

impl Search {
    pub(super) fn new(wanted: Wanted, count: usize, past: Range<u64>) -> Search {
        Search { wanted, left: count, past, length: 0, stretch: None }
    }

    /// Searches until the runner's slice is used up, or the step to go to is known.
    pub(super) fn advance(&mut self, runner: &mut Runner) -> Result<Option<(u64, Landing)>, Halt> {
        let marks = runner.marks(&self.targets(runner));
        while runner.has_steps_left() {
            if self.past.is_empty() {
                return Ok(Some((self.past.start.min(self.past.end), Landing::Start)));
            }
            let mut stretch = self.stretch.take().unwrap_or_else(|| self.next_stretch(runner));
            if !self.run_through(&mut stretch, &marks, runner)? {
                self.stretch = Some(stretch);
            } else if let Some(end) = self.conclude(stretch) {
                return Ok(Some(end));
            }
        }
        Ok(None)
    }

    /// By `pc`, whether the search must look at that instruction.
    fn targets(&self, runner: &Runner) -> Vec<bool> {
        let mut targets = match self.wanted {
            Wanted::Line | Wanted::LineInCall { .. } => runner.lines.stops.clone(),
            Wanted::Hit | Wanted::Call { .. } => vec![false; runner.lines.stops.len()],
        };
        // Between two calls of the same depth there is a `call`, which shows that the first has returned.
        if self.depth().is_some() {
            let code = runner.timeline.frames().executable.program.instructions();
            for (target, instruction) in targets.iter_mut().zip(code) {
                *target |= *instruction == Instruction::Call;
            }
        }
        targets
    }

    fn depth(&self) -> Option<usize> {
        match self.wanted {
            Wanted::LineInCall { depth } | Wanted::Call { depth } => Some(depth),
            Wanted::Hit | Wanted::Line => None,
        }
    }

    fn next_stretch(&mut self, runner: &Runner) -> Stretch {
        let longest = 8 * runner.timeline.interval();
        self.length = (GROWTH * self.length).clamp(longest / FIRST_STRETCH_DIVISOR, longest);
        Stretch {
            start: self.past.end.saturating_sub(self.length).max(self.past.start),
            is_entered: false,
            found: VecDeque::new(),
            hit: None,
            least_depth: usize::MAX,
        }
    }

    /// Runs on through a stretch while the slice lasts. Returns whether its end has been reached.
    fn run_through(
        &self,
        stretch: &mut Stretch,
        marks: &[bool],
        runner: &mut Runner,
    ) -> Result<bool, Halt> {
        while runner.has_steps_left() {
            let hits = if stretch.is_entered {
                runner.run(marks, self.past.end)?
            } else if let Some(hits) = runner.visit(stretch.start)? {
                stretch.is_entered = true;
                hits
            } else {
                continue;
            };
            if runner.timeline.steps() == self.past.end {
                return Ok(true);
            }
            self.note(stretch, !hits.is_empty(), runner);
        }
        Ok(false)
    }

    /// Notes the present step, if the motion could end at it.
    #[inline]
    fn note(&self, stretch: &mut Stretch, is_hit: bool, runner: &Runner) {
        let frames = runner.timeline.frames();
        let (step, pc, depth) = (frames.machine.steps(), frames.machine.pc(), frames.depth());
        let is_wanted = match self.wanted {
            Wanted::Hit => is_hit,
            Wanted::Line | Wanted::LineInCall { .. } => runner.lines.is_stop(pc),
            Wanted::Call { .. } => {
                frames.executable.program.instructions()[pc] == Instruction::Call
            }
        };
        let Some(deepest) = self.depth() else {
            if is_wanted {
                stretch.found.push_back((step, depth));
            }
            if stretch.found.len() > self.left {
                stretch.found.pop_front();
            }
            return;
        };
        // A step in a call that has since returned is passed over.
        while stretch.found.back().is_some_and(|&(_, found_at)| found_at > depth) {
            stretch.found.pop_back();
        }
        stretch.least_depth = stretch.least_depth.min(depth);
        if is_hit {
            stretch.found.clear();
            stretch.hit = Some(step);
        } else if is_wanted && depth <= deepest {
            stretch.found.push_back((step, depth));
        }
    }

    /// Gives the step to go to, if it lies in this stretch. Otherwise the search moves further back.
    fn conclude(&mut self, stretch: Stretch) -> Option<(u64, Landing)> {
        if let Some(index) = stretch.found.len().checked_sub(self.left) {
            let landing =
                if let Wanted::Hit = self.wanted { Landing::Hits } else { Landing::Arrived };
            return Some((stretch.found[index].0, landing));
        }
        if let Some(step) = stretch.hit {
            return Some((step, Landing::Hits));
        }
        self.left -= stretch.found.len();
        self.past.end = stretch.start;
        if let Wanted::LineInCall { depth } = &mut self.wanted {
            *depth = stretch.least_depth.min(*depth);
        }
        None
    }
}
