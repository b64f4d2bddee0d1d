//! The ways to move, and the state of a motion between two of its slices.

use cmvm::Fault;

use super::backward::{Search, Wanted};
use super::forward::{Forward, Goal};
use super::{Halt, Hit, Runner};
use crate::tools::debugger::lines::{Lines, Place};
use crate::tools::inspect::frames::Frames;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Motion {
    /// To the first line of a new run.
    Restart,
    /// As `Continue`, but it starts again if the program has ended or faulted, and it stops at a
    /// breakpoint on the first line.
    Run,
    /// To the next breakpoint or watch.
    Continue,
    /// To the next line, going into calls.
    Step,
    /// To the next line, passing over calls.
    Next,
    /// As `Next`, but only a line further down will do, so that a loop runs to its end.
    Until,
    /// To a place in this call, or else to the call's return.
    UntilPlace(Place),
    /// Until this call returns.
    Finish,
    StepInstruction,
    /// One instruction, or the whole call if it is a `call`.
    NextInstruction,
    /// Undoes a `Step`.
    Back,
    /// Back one line, passing over calls.
    ReverseNext,
    /// Back to the `call` instruction that began this call.
    ReverseFinish,
    /// Undoes a `StepInstruction`.
    BackInstruction,
    /// Back to the last breakpoint or watch.
    ReverseContinue,
    /// Forgets the typed lines that lie ahead, or if there are none, goes back to where the last
    /// line was typed and forgets that one.
    Retype,
    /// To the step with this number, past or future, whatever breakpoints lie on the way.
    ToStep(u64),
}

impl Motion {
    /// Whether it goes on from where the program stands.
    pub fn is_forwards(self) -> bool {
        use Motion::*;
        matches!(
            self,
            Run | Continue
                | Step
                | Next
                | Until
                | UntilPlace(_)
                | Finish
                | StepInstruction
                | NextInstruction
        )
    }
}

/// Why a motion ended.
pub(crate) enum Reason {
    /// It reached its goal.
    Arrived,
    Hit(Vec<Hit>),
    /// There is nothing further back.
    Start,
    /// The program has ended.
    Ended,
    /// The machine stands before the instruction that faults.
    Fault(Fault),
    Interrupted,
}

/// A motion that is under way.
pub(crate) enum Journey {
    /// Stops for a breakpoint on the present instruction, and otherwise goes on to the next one.
    FromHere,
    Forward(Forward),
    /// Looks through the past for the step to go back to.
    Search(Search),
    /// Goes to a step whose number is known.
    Travel {
        step: u64,
        landing: Landing,
    },
}

/// What to report on reaching such a step.
#[derive(Clone, Copy)]
pub(crate) enum Landing {
    Arrived,
    /// The breakpoints and watches that are hit there.
    Hits,
    Start,
}

impl Journey {
    /// `origin` is the step at which the first line is reached.
    pub fn new(
        motion: Motion,
        count: usize,
        frames: Frames,
        lines: &Lines,
        origin: u64,
    ) -> Journey {
        let (now, depth, pc) = (frames.machine.steps(), frames.depth(), frames.machine.pc());
        let forward = |goal| Journey::Forward(Forward::new(goal, count));
        let search = |wanted, count| Journey::Search(Search::new(wanted, count, origin..now));
        match motion {
            Motion::Restart if lines.is_stop(pc) => Journey::to_step(now),
            Motion::Restart => forward(Goal::FirstLine),
            Motion::Run | Motion::Continue => forward(Goal::Hit),
            Motion::Step => forward(Goal::Line),
            Motion::Next => forward(Goal::LineInCall { depth, after: None }),
            Motion::Until => forward(Goal::LineInCall { depth, after: Some(pc) }),
            Motion::UntilPlace(place) => {
                Journey::Forward(Forward::to_return(depth, lines.entries(place), frames, lines))
            }
            Motion::Finish => {
                let depth = (depth + 1).saturating_sub(count);
                Journey::Forward(Forward::to_return(depth, Vec::new(), frames, lines))
            }
            Motion::StepInstruction => {
                Journey::Forward(Forward::new(Goal::Step(now.saturating_add(count as u64)), 1))
            }
            Motion::NextInstruction => forward(Goal::InstructionInCall { depth }),
            Motion::Back => search(Wanted::Line, count),
            Motion::ReverseNext => search(Wanted::LineInCall { depth }, count),
            Motion::ReverseFinish => match depth.checked_sub(count) {
                Some(depth) => search(Wanted::Call { depth }, 1),
                None => search(Wanted::Hit, 1),
            },
            Motion::ReverseContinue => search(Wanted::Hit, count),
            Motion::BackInstruction => match now.checked_sub(count as u64) {
                Some(step) => Journey::to_step(step),
                None => Journey::Travel { step: 0, landing: Landing::Start },
            },
            Motion::ToStep(step) => Journey::to_step(step),
            Motion::Retype => unreachable!("the tape says where that goes"),
        }
    }

    pub fn to_step(step: u64) -> Journey {
        Journey::Travel { step, landing: Landing::Arrived }
    }

    /// Goes on until the runner's slice is used up, which gives `None`, or the motion ends.
    pub fn advance(&mut self, runner: &mut Runner) -> Result<Option<Reason>, Halt> {
        while runner.has_steps_left() {
            match self {
                Journey::FromHere => {
                    let hits = runner.breakpoints_here();
                    if !hits.is_empty() {
                        return Ok(Some(Reason::Hit(hits)));
                    }
                    *self = Journey::Forward(Forward::new(Goal::Hit, 1));
                }
                Journey::Forward(forward) => return forward.advance(runner),
                Journey::Search(search) => {
                    if let Some((step, landing)) = search.advance(runner)? {
                        *self = Journey::Travel { step, landing };
                    }
                }
                Journey::Travel { step, landing } => {
                    let reason = match landing {
                        Landing::Hits => runner.visit(*step)?.map(Reason::Hit),
                        Landing::Arrived => runner.approach(*step)?.then_some(Reason::Arrived),
                        Landing::Start => runner.approach(*step)?.then_some(Reason::Start),
                    };
                    if reason.is_some() {
                        return Ok(reason);
                    }
                }
            }
        }
        Ok(None)
    }
}
