//! The motions that go forwards: by instruction, by line, by call, and to a breakpoint.
//!
//! A goal says which instructions to mark, and whether the machine has arrived. That question is
//! also asked wherever a slice happens to end, so its answer depends on the machine's state alone.

use super::{Halt, Reason, Runner};
use crate::tools::debugger::lines::Lines;
use crate::tools::inspect::frames::Frames;

pub(crate) struct Forward {
    goal: Goal,
    /// How many more times the goal is to be reached.
    left: usize,
}

/// A `depth` is that of the call in which the motion stays. Deeper calls are passed over.
pub(super) enum Goal {
    /// The next line, whatever breakpoints lie on the way.
    FirstLine,
    /// A breakpoint or a watch.
    Hit,
    /// The step with this number.
    Step(u64),
    Line,
    /// The next line, and with `after` only one that is further down than that instruction.
    LineInCall {
        depth: usize,
        after: Option<usize>,
    },
    InstructionInCall {
        depth: usize,
    },
    /// The call's return, if it `stops_on_return`, or before that one of the instructions `entries`.
    Return {
        depth: usize,
        stops_on_return: bool,
        entries: Vec<usize>,
    },
}

impl Forward {
    pub(super) fn new(goal: Goal, count: usize) -> Forward {
        Forward { goal, left: count }
    }

    /// Runs until the call at `depth` returns, or reaches one of the instructions `entries`.
    pub(super) fn to_return(
        depth: usize,
        entries: Vec<usize>,
        frames: Frames,
        lines: &Lines,
    ) -> Self {
        // Made-up code is no place to stop: it has only the program's end before it.
        let stops_on_return = depth > 0 && !lines.at(frames.at(depth - 1).pc).is_made_up;
        Forward::new(Goal::Return { depth, stops_on_return, entries }, 1)
    }

    pub(super) fn advance(&mut self, runner: &mut Runner) -> Result<Option<Reason>, Halt> {
        let mut marks_in_call = runner.marks(&self.goal.targets(runner.lines));
        let mut marks_deeper = runner.marks(&[]);
        let until = if let Goal::Step(step) = self.goal { step } else { u64::MAX };
        while runner.has_steps_left() {
            // Mark the return that matters: from the call that is being passed over, if the
            // machine is in one, and otherwise from the motion's own call.
            let calls = runner.timeline.machine().calls();
            let (marks, call) = match self.goal.depth() {
                Some(depth) if calls.len() > depth => (&mut marks_deeper, calls.get(depth)),
                Some(_) => (&mut marks_in_call, calls.last()),
                None => (&mut marks_in_call, None),
            };
            if let Some(mark) = call.and_then(|call| marks.get_mut(call.return_pc())) {
                *mark = true;
            }

            let hits = runner.run(marks, until)?;
            let is_hit = !hits.is_empty();
            match self.goal {
                Goal::Hit if is_hit && self.left > 1 => self.left -= 1,
                Goal::FirstLine => {}
                _ if is_hit => return Ok(Some(Reason::Hit(hits))),
                _ => {}
            }
            if self.goal.is_reached(runner.timeline.frames(), runner.lines) {
                self.left -= 1;
                if self.left == 0 {
                    return Ok(Some(Reason::Arrived));
                }
            }
        }
        Ok(None)
    }
}

impl Goal {
    /// By `pc`, whether the goal may be reached there.
    fn targets(&self, lines: &Lines) -> Vec<bool> {
        match self {
            Goal::Hit | Goal::Step(_) => Vec::new(),
            Goal::FirstLine | Goal::Line | Goal::LineInCall { .. } => lines.stops.clone(),
            Goal::InstructionInCall { .. } => vec![true; lines.stops.len()],
            Goal::Return { entries, .. } => {
                (0..lines.stops.len()).map(|pc| entries.contains(&pc)).collect()
            }
        }
    }

    fn depth(&self) -> Option<usize> {
        match *self {
            Goal::LineInCall { depth, .. }
            | Goal::InstructionInCall { depth }
            | Goal::Return { depth, .. } => Some(depth),
            Goal::FirstLine | Goal::Hit | Goal::Step(_) | Goal::Line => None,
        }
    }

    #[inline]
    fn is_reached(&mut self, frames: Frames, lines: &Lines) -> bool {
        let pc = frames.machine.pc();
        match self {
            Goal::Hit => false,
            Goal::Step(step) => frames.machine.steps() == *step,
            Goal::FirstLine | Goal::Line => lines.is_stop(pc),
            Goal::LineInCall { depth, after } => {
                let present = follow(*depth, frames, lines);
                if present != *depth {
                    (*depth, *after) = (present, None);
                }
                let is_past = |after: usize| pc > after && lines.at(pc).line > lines.at(after).line;
                frames.depth() == *depth && lines.is_stop(pc) && after.is_none_or(is_past)
            }
            Goal::InstructionInCall { depth } => {
                *depth = follow(*depth, frames, lines);
                frames.depth() == *depth
            }
            Goal::Return { depth, stops_on_return, entries } => {
                if frames.depth() < *depth && *stops_on_return {
                    return true;
                }
                *depth = follow(*depth, frames, lines);
                frames.depth() == *depth && entries.contains(&pc)
            }
        }
    }
}

/// The depth of the call in which a motion goes on, if it was in the one at `depth`.
#[inline]
fn follow(depth: usize, frames: Frames, lines: &Lines) -> usize {
    // After a return it goes on in the caller, and passes over that one's next call.
    let mut depth = depth.min(frames.depth());
    // A call that the user did not write is the way into the program, not one to pass over.
    while depth < frames.depth() && lines.at(frames.at(depth).pc).is_made_up {
        depth += 1;
    }
    depth
}
