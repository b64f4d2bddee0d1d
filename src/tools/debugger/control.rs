//! The debugger as a shell drives it: motions, the program's input, and breakpoints.

use std::io::Write;

use cmvm::{Limits, Machine, Value};

use super::Answer;
use super::data::{Change, Object, changes};
use super::lines::{Lines, Place};
use super::time::{
    Breakpoint, Breakpoints, Cause, Halt, Journey, Motion, Position, Reason, Runner, Tape,
    Timeline, Watch,
};
use crate::compiler::diagnostic::Diagnostic;
use crate::compiler::executable::Executable;
use crate::compiler::ir::Type;
use crate::tools::inspect::Address;
use crate::tools::inspect::frames::{Frame, Frames};

/// A machine larger than this is not copied just to say what a motion changes.
const MOST_BYTES_COMPARED: u64 = 128 << 20;

pub(crate) struct Debugger<'a> {
    pub executable: &'a Executable<'a>,
    /// Whether a stop lists what has changed, which costs a copy of the machine for each motion.
    pub lists_changes: bool,
    lines: Lines<'a>,
    timeline: Timeline<'a>,
    breakpoints: Breakpoints,
    /// The step at which the first line is reached. Going back by lines ends there.
    origin: u64,
    /// The motion that has been started and has not yet stopped.
    moving: Option<Moving<'a>>,
    /// Whether the last motion was a restart, so that no breakpoint has been looked at yet.
    is_fresh: bool,
    /// Whether the last motion ended in a fault.
    has_faulted: bool,
    /// The step at which a line was typed that is to be typed again.
    mistyped: Option<u64>,
}

struct Moving<'a> {
    motion: Motion,
    journey: Journey,
    /// The motion that was asked for, if this one only prepares for it.
    then: Option<(Motion, usize)>,
    /// A copy of the machine from before the motion.
    before: Option<Machine<'a>>,
    /// The call whose result `Finish` reports.
    finishing: Option<Frame>,
    had_cut_string: bool,
}

/// What came of one slice of a motion.
pub(crate) enum Progress {
    Running,
    /// The program is about to read, and has used up its input.
    NeedsInput,
    Stopped(Stop),
}

/// How a motion ended.
pub(crate) struct Stop {
    pub reason: Reason,
    /// What the motion has changed, apart from what a watch reports in `reason`.
    pub changes: Vec<Change>,
    /// After `Finish`, the function's name and its result.
    pub returned: Option<(String, Object)>,
    /// Under `--strict`, that this motion has made the first string which was too long.
    pub warning: Option<Box<Diagnostic>>,
}

impl<'a> Debugger<'a> {
    /// A debugger whose first motion, to the program's first line, has been started.
    ///
    /// It has no clock, so a shell keeps a time limit by [interrupting](Self::interrupt) it.
    pub fn new(executable: &'a Executable<'a>, limits: Limits, arguments: Vec<String>) -> Self {
        let mut debugger = Debugger {
            executable,
            lists_changes: true,
            lines: Lines::new(executable),
            timeline: Timeline::new(executable, limits, arguments),
            breakpoints: Breakpoints::default(),
            origin: 0,
            moving: None,
            is_fresh: true,
            has_faulted: false,
            mistyped: None,
        };
        debugger.start(Motion::Restart, 1);
        debugger
    }

    pub fn lines(&self) -> &Lines<'a> {
        &self.lines
    }

    pub fn machine(&self) -> &Machine<'a> {
        self.timeline.machine()
    }

    pub fn frames(&self) -> Frames<'_> {
        self.timeline.frames()
    }

    /// How much the program has read and written up to the present step.
    pub fn position(&self) -> Position {
        self.timeline.position()
    }

    /// The record of input and output, which may be handed on to the debugger of a longer program
    /// that begins as this one does.
    pub fn tape(&mut self) -> &mut Tape {
        &mut self.timeline.tape
    }

    /// Gives input that is known beforehand, in pieces of any size. A restart keeps it.
    pub fn give_input(&mut self, bytes: &[u8]) {
        self.timeline.tape.give(bytes);
    }

    /// Says that all the input has been given.
    pub fn end_input(&mut self) {
        self.timeline.tape.end();
    }

    /// Gives a line that the user has typed, or `None` for the end of the input. A restart forgets it.
    pub fn type_line(&mut self, line: Option<&str>) {
        let (step, position) = (self.timeline.steps(), self.position());
        self.timeline.tape.type_line(line, step, position);
    }

    /// Whether the program has faulted on a typed line, which going on will ask for again.
    pub fn will_ask_again(&self) -> bool {
        self.has_faulted && self.mistyped.is_some()
    }

    pub(super) fn store(&mut self, address: Address, value: Value) -> Answer<()> {
        if !self.timeline.store(address, value) {
            return Err(format!("there is no cell {} just now to store that in", address.value()));
        }
        (self.has_faulted, self.mistyped) = (false, None);
        Ok(())
    }

    /// Starts a motion that is to be made `count` times, in place of any that is under way.
    pub fn start(&mut self, motion: Motion, count: usize) {
        let (count, has_ended) = (count.max(1), self.machine().is_finished());
        match motion {
            Motion::Run if has_ended || self.has_faulted => {
                self.begin(Motion::Restart, 1, Some((motion, count)))
            }
            // The end lies outside all calls, so from there the whole run would be passed over.
            Motion::ReverseNext if has_ended => {
                self.begin(Motion::Back, 1, (count > 1).then_some((motion, count - 1)))
            }
            _ if motion.is_forwards() && self.will_ask_again() => {
                self.begin(Motion::Retype, 1, Some((motion, count)))
            }
            _ => self.begin(motion, count, None),
        }
    }

    fn begin(&mut self, motion: Motion, count: usize, then: Option<(Motion, usize)>) {
        if motion == Motion::Restart {
            self.timeline.restart();
            self.mistyped = None;
        }
        let journey = match motion {
            Motion::Run if self.is_fresh && count == 1 => Journey::FromHere,
            Motion::Retype => {
                let now = self.timeline.steps();
                let step = self.mistyped.or(self.timeline.tape.step_to_retype(now));
                self.mistyped = step;
                Journey::to_step(step.unwrap_or(now).min(now))
            }
            _ => Journey::new(motion, count, self.frames(), &self.lines, self.origin),
        };
        let (machine, frames) = (self.timeline.machine(), self.timeline.frames());
        let is_compared = self.lists_changes
            && motion != Motion::Restart
            && machine.peak_memory() <= MOST_BYTES_COMPARED;
        let before = is_compared.then(|| machine.clone());
        let is_finishing = motion == Motion::Finish && count <= frames.depth();
        let finishing = is_finishing.then(|| frames.at(frames.depth() + 1 - count));
        let had_cut_string = machine.first_cut_string().is_some();
        self.moving = Some(Moving { motion, journey, then, before, finishing, had_cut_string });
    }

    /// Runs one slice of the motion, which takes a few milliseconds at most in a usual program.
    pub fn advance(&mut self, output: &mut dyn Write) -> Progress {
        let Some(moving) = &mut self.moving else {
            return Progress::Stopped(self.stop(Reason::Arrived));
        };
        let mut runner = Runner::new(&mut self.timeline, &self.lines, &self.breakpoints, output);
        let reason = match moving.journey.advance(&mut runner) {
            Ok(None) => return Progress::Running,
            Ok(Some(reason)) => reason,
            Err(Halt::NeedsInput) => return Progress::NeedsInput,
            Err(Halt::Ended) => Reason::Ended,
            Err(Halt::Fault(fault)) => Reason::Fault(fault),
        };
        let then = moving.then;
        let stop = self.stop(reason);
        if let (Reason::Arrived, Some((motion, count))) = (&stop.reason, then) {
            self.begin(motion, count, None);
            return Progress::Running;
        }
        Progress::Stopped(stop)
    }

    /// Ends the motion where it is.
    pub fn interrupt(&mut self) -> Stop {
        self.stop(Reason::Interrupted)
    }

    fn stop(&mut self, mut reason: Reason) -> Stop {
        if matches!(reason, Reason::Arrived) && self.machine().is_finished() {
            reason = Reason::Ended;
        }
        let Some(moving) = self.moving.take() else {
            return Stop { reason, changes: Vec::new(), returned: None, warning: None };
        };
        self.is_fresh = moving.motion == Motion::Restart;
        if self.is_fresh {
            self.origin = self.timeline.steps();
        }
        self.has_faulted = matches!(reason, Reason::Fault(_));
        self.forget_mistyped_line(&reason);

        let mut changes = match &moving.before {
            Some(before) => changes(Frames::new(self.executable, before), self.frames()),
            None => Vec::new(),
        };
        let mut returned = None;
        match &reason {
            Reason::Arrived => returned = moving.finishing.and_then(|frame| self.result_of(frame)),
            Reason::Hit(hits) => {
                for hit in hits {
                    if let Cause::Changed { change, .. } = &hit.cause {
                        changes.retain(|other| !other.is_of_same_thing(change));
                    }
                    if hit.is_temporary {
                        self.breakpoints.remove(hit.id);
                    }
                }
            }
            _ => {}
        }
        let warning = self.executable.cut_string_warning(self.machine());
        Stop {
            reason,
            changes,
            returned,
            warning: warning.filter(|_| !moving.had_cut_string).map(Box::new),
        }
    }

    /// Notes a typed line that the program faults on, and forgets it once the machine is back at a
    /// step before it was read.
    fn forget_mistyped_line(&mut self, reason: &Reason) {
        let now = self.timeline.steps();
        if let Reason::Fault(fault) = reason {
            self.mistyped = self.timeline.tape.step_of_line_behind(fault, now);
        } else if let Some(step) = self.mistyped.take_if(|step| now <= *step) {
            self.timeline.forget_after(step);
        }
    }

    /// What a call has left in its caller's cell, just after it returns.
    fn result_of(&self, frame: Frame) -> Option<(String, Object)> {
        let function = &self.executable.compilation.as_ref()?.checked.program[frame.function?];
        if function.result == Type::Void {
            return None;
        }
        let cell = Address::Stack(frame.fp.checked_sub(function.parameters.len() + 1)? as i64);
        Some((function.name.clone(), Object::at(self.frames(), cell, function.result)))
    }

    /// The breakpoints and watches, in the order of their ids.
    pub fn breakpoints(&self) -> &[Breakpoint] {
        self.breakpoints.all()
    }

    pub fn breakpoint_mut(&mut self, id: usize) -> Option<&mut Breakpoint> {
        self.breakpoints.get_mut(id)
    }

    pub fn add_breakpoint(
        &mut self,
        place: Place,
        condition: Option<&str>,
    ) -> Answer<&mut Breakpoint> {
        self.breakpoints.add_at(place, condition, &self.lines)
    }

    /// Watches a variable, an element or a cell, as `frame` sees it.
    pub fn add_watch(
        &mut self,
        text: &str,
        condition: Option<&str>,
        frame: Frame,
    ) -> Answer<&mut Breakpoint> {
        let watch = Watch::new(text, self.lines.scope(frame.pc), self.frames(), frame)?;
        self.breakpoints.add_watch(watch, condition, &self.lines)
    }

    /// Gives a breakpoint or a watch another condition, or none.
    pub fn set_condition(&mut self, id: usize, condition: Option<&str>) -> Answer<&Breakpoint> {
        let breakpoint = self.breakpoints.get_mut(id).ok_or("there is no such breakpoint")?;
        breakpoint.set_condition(condition, &self.lines)?;
        Ok(breakpoint)
    }

    pub fn remove_breakpoint(&mut self, id: usize) -> Option<Breakpoint> {
        self.breakpoints.remove(id)
    }
}
