//! One run of a program, in which any past step can be visited again.
//!
//! Copies of the machine are kept as it runs. When there are too many, the one that would be
//! missed least goes, so they lie thick near the present and thin far from it. A short way back
//! is then quick however long the run, and a long way back leaves new copies behind it.

use std::time::{Duration, Instant};

use cmvm::{Fault, Limits, Machine};

use super::{Position, Tape};
use crate::compiler::executable::Executable;
use crate::tools::debugger::terminal::is_interrupted;
use crate::tools::inspect::frames::Frames;

/// The steps between two looks at the keyboard, the clock and the checkpoints.
const STRIDE: u64 = 1 << 16;
/// The fewest steps between two checkpoints.
const INTERVAL: u64 = 1 << 20;
const MOST_CHECKPOINTS: usize = 64;
/// The memory for all checkpoints. A machine that is larger gets just one.
const MOST_BYTES: u64 = 256 << 20;

pub(crate) struct Timeline<'a, 't> {
    executable: &'a Executable<'a>,
    pub tape: &'a mut Tape<'t>,
    now: Moment<'a>,
    /// In order. The first is the start.
    checkpoints: Vec<Moment<'a>>,
    time_limit: Option<Duration>,
    /// When the command began, and how long the tape had waited by then.
    began: (Instant, Duration),
}

#[derive(Clone)]
struct Moment<'a> {
    machine: Machine<'a>,
    position: Position,
}

/// Why the machine did not get where it was going.
pub(crate) enum Halt {
    Ended,
    Fault(Fault),
    Interrupted,
    TimedOut(Duration),
}

impl<'a, 't> Timeline<'a, 't> {
    pub fn new(
        executable: &'a Executable<'a>,
        tape: &'a mut Tape<'t>,
        limits: Limits,
        arguments: Vec<String>,
    ) -> Self {
        // The machine's own clock would count the time that the user spends thinking.
        let machine = Machine::new(&executable.program, Limits { time: None, ..limits });
        let now =
            Moment { machine: machine.with_arguments(arguments), position: Position::default() };
        let (checkpoints, began) = (vec![now.clone()], (Instant::now(), tape.waited()));
        Timeline { executable, tape, now, checkpoints, time_limit: limits.time, began }
    }

    pub fn machine(&self) -> &Machine<'a> {
        &self.now.machine
    }

    pub fn frames(&self) -> Frames<'_> {
        Frames::new(self.executable, self.machine())
    }

    pub fn steps(&self) -> u64 {
        self.machine().steps()
    }

    pub fn position(&self) -> Position {
        self.now.position
    }

    /// Starts the clock: the time limit is for each command.
    pub fn begin_command(&mut self) {
        self.began = (Instant::now(), self.tape.waited());
    }

    /// Goes to the start, and forgets that there has been a run.
    pub fn restart(&mut self) {
        self.checkpoints.truncate(1);
        self.now = self.checkpoints[0].clone();
        self.tape.erase_from(self.now.position);
    }

    /// Runs at least one instruction, and on to a marked one, the step `until` or the end.
    #[inline]
    pub fn run(&mut self, marks: &[bool], until: u64) -> Result<(), Halt> {
        if self.machine().is_finished() {
            return Err(Halt::Ended);
        }
        loop {
            let pause = (self.steps() + 1).next_multiple_of(STRIDE);
            let steps = pause.min(until) - self.steps();
            let Moment { machine, position } = &mut self.now;
            self.tape.run((machine, position), marks, steps).map_err(|fault| {
                if is_interrupted() { Halt::Interrupted } else { Halt::Fault(fault) }
            })?;
            if self.steps() < pause {
                return Ok(());
            }
            self.pause()?;
            let machine = self.machine();
            if pause == until || machine.is_finished() || marks.get(machine.pc()) == Some(&true) {
                return Ok(());
            }
        }
    }

    /// Goes to a step that the run has reached before.
    pub fn travel(&mut self, step: u64) -> Result<(), Halt> {
        let nearest = &self.checkpoints[self.checkpoints_up_to(step) - 1];
        if !(nearest.machine.steps()..=step).contains(&self.steps()) {
            // The present is dropped first, so that it and the copy are never both in memory.
            self.now = self.checkpoints[0].clone();
            self.now = nearest.clone();
        }
        if self.steps() < step { self.run(&[], step) } else { Ok(()) }
    }

    /// The steps between two checkpoints. They take far longer to run than a copy takes to make.
    pub fn interval(&self) -> u64 {
        INTERVAL.max(self.machine().peak_memory())
    }

    fn checkpoints_up_to(&self, step: u64) -> usize {
        self.checkpoints.partition_point(|checkpoint| checkpoint.machine.steps() <= step)
    }

    #[cold]
    fn pause(&mut self) -> Result<(), Halt> {
        let latest = &self.checkpoints[self.checkpoints_up_to(self.steps()) - 1];
        if self.steps() - latest.machine.steps() >= self.interval() {
            self.make_room();
            self.checkpoints.insert(self.checkpoints_up_to(self.steps()), self.now.clone());
        }
        let spent = self.began.0.elapsed().saturating_sub(self.tape.waited() - self.began.1);
        match self.time_limit {
            _ if is_interrupted() => Err(Halt::Interrupted),
            Some(limit) if spent > limit => Err(Halt::TimedOut(limit)),
            _ => Ok(()),
        }
    }

    fn make_room(&mut self) {
        let now = self.steps();
        loop {
            let all = &self.checkpoints;
            let bytes: u64 = all.iter().chain([&self.now]).map(|it| it.machine.peak_memory()).sum();
            let step = |index: usize| all.get(index).map_or(now, |it| it.machine.steps());
            // The gap that a checkpoint would leave matters less the further away it is.
            let loss = |index: usize| {
                let gap = step(index + 1).saturating_sub(step(index - 1));
                gap as f64 / (now.abs_diff(step(index)) + 1) as f64
            };
            match (1..all.len()).min_by(|&a, &b| loss(a).total_cmp(&loss(b))) {
                Some(index) if all.len() >= MOST_CHECKPOINTS || bytes > MOST_BYTES => {
                    self.checkpoints.remove(index);
                }
                _ => return,
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use cmvm::Value;

    use super::*;
    use crate::compiler::options::Options;
    use crate::compiler::source::Source;
    use crate::tools::debugger::Terminal;

    #[test]
    fn a_long_run_keeps_few_checkpoints_and_one_near_the_present() {
        let text = "pushi 0  again: pushg 0  pushi 1  add  storeg 0  jump again";
        let source = Source::new("count.vm", text).unwrap();
        let executable = Executable::new(&source, Options::default()).unwrap();
        let (mut input, mut output) = (std::io::empty(), std::io::sink());
        let mut tape = Tape::new(Terminal::scripted(&mut input, &mut output), None);
        let mut timeline = Timeline::new(&executable, &mut tape, Limits::default(), Vec::new());

        // After the first instruction, each turn of the loop takes five.
        for turns in [16_000_000, 15_999_999, 3_000_000, 2_999_999, 0] {
            assert!(timeline.travel(1 + 5 * turns).is_ok());
            assert_eq!(timeline.machine().cell(0), Value::Integer(turns as i32));
            let latest = &timeline.checkpoints[timeline.checkpoints_up_to(timeline.steps()) - 1];
            assert!(timeline.steps() - latest.machine.steps() <= INTERVAL);
            assert_eq!(timeline.checkpoints.len(), MOST_CHECKPOINTS);
        }
    }
}
