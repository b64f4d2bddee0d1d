//! One run of a program, in which any past step can be visited again.
//!
//! Copies of the machine, called checkpoints, are kept as it runs. When there are too many, the
//! one that would be missed least goes, so there are many near the present and few far from it. A
//! short way back is then quick however long the run, and a long way back leaves new checkpoints
//! behind it.
//!
//! What the user stores in a cell is recorded with its step, and stored again whenever the machine
//! comes to that step. So each step has one state, however it is reached.

use std::io::Write;

use cmvm::{Limits, Machine, Value};

use super::{Halt, Position, Tape};
use crate::compiler::executable::Executable;
use crate::tools::inspect::Address;
use crate::tools::inspect::frames::Frames;

/// The machine pauses at each multiple of this many steps, where a checkpoint may be made.
const STRIDE: u64 = 1 << 16;
/// The fewest steps between two checkpoints.
const INTERVAL: u64 = 1 << 20;
const MOST_CHECKPOINTS: usize = 64;
/// The memory for all checkpoints. A machine that is larger gets just one.
const MOST_BYTES: u64 = 256 << 20;

pub(crate) struct Timeline<'a> {
    executable: &'a Executable<'a>,
    pub tape: Tape,
    now: Moment<'a>,
    /// In order. The first is the start.
    checkpoints: Vec<Moment<'a>>,
    /// In order of their steps. A checkpoint has those of its own step in it.
    edits: Vec<Edit>,
    /// All the steps that have been run, those that were run again included.
    work: u64,
}

#[derive(Clone)]
struct Moment<'a> {
    machine: Machine<'a>,
    position: Position,
}

/// A value that the user has stored.
struct Edit {
    step: u64,
    address: Address,
    value: Value,
}

impl<'a> Timeline<'a> {
    pub fn new(executable: &'a Executable<'a>, limits: Limits, arguments: Vec<String>) -> Self {
        // The machine's own clock would count the time that the user spends thinking.
        let machine = Machine::new(&executable.program, Limits { time: None, ..limits });
        let now =
            Moment { machine: machine.with_arguments(arguments), position: Position::default() };
        Timeline {
            executable,
            tape: Tape::default(),
            checkpoints: vec![now.clone()],
            now,
            edits: Vec::new(),
            work: 0,
        }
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

    pub fn work(&self) -> u64 {
        self.work
    }

    /// Goes to the start, and forgets that there has been a run.
    pub fn restart(&mut self) {
        self.checkpoints.truncate(1);
        self.edits.clear();
        self.now = self.checkpoints[0].clone();
        self.tape.forget_future(0, &mut self.now.position);
    }

    /// Forgets the run after `step`, which must not be in the past, and the lines typed for it.
    pub fn forget_after(&mut self, step: u64) {
        self.checkpoints.truncate(self.checkpoints_up_to(step));
        self.edits.retain(|edit| edit.step <= step);
        self.tape.forget_typed(step, &mut self.now.position);
    }

    /// Stores a value now, and forgets the future that the old value had. Returns false if there
    /// is no such cell.
    pub fn store(&mut self, address: Address, value: Value) -> bool {
        // The start has no cells, and its checkpoint must stay as it is. The machine itself would
        // take a store below the stack even then.
        let step = self.steps();
        if step == 0 || !self.now.machine.store(&address.value(), &value) {
            return false;
        }
        self.forget_after(step);
        self.tape.forget_future(step, &mut self.now.position);
        // A checkpoint of this very step lacks the value.
        self.checkpoints.pop_if(|checkpoint| checkpoint.machine.steps() == step);
        self.edits.push(Edit { step, address, value });
        true
    }

    /// Runs at least one instruction, and on to a marked one, the step `until`, the program's end
    /// or the next pause, whichever comes first.
    #[inline]
    pub fn run(&mut self, marks: &[bool], until: u64, output: &mut dyn Write) -> Result<(), Halt> {
        let before = self.steps();
        let pause = (before + 1).next_multiple_of(STRIDE);
        let edits = &self.edits[self.edits.partition_point(|edit| edit.step <= before)..];
        let until = until.min(pause).min(edits.first().map_or(u64::MAX, |edit| edit.step));
        let Moment { machine, position } = &mut self.now;
        let outcome = self.tape.run((machine, position), marks, until - before, output);
        let after = machine.steps();
        self.work += after - before;
        outcome?;
        for edit in edits.iter().take_while(|edit| edit.step == after) {
            // It succeeded the first time, in the same state.
            _ = machine.store(&edit.address.value(), &edit.value);
        }
        if self.steps() == pause {
            self.make_checkpoint_if_due();
        }
        Ok(())
    }

    /// Goes towards a step, by way of the nearest checkpoint before it. Returns whether it is there yet.
    pub fn approach(&mut self, step: u64, output: &mut dyn Write) -> Result<bool, Halt> {
        let nearest = &self.checkpoints[self.checkpoints_up_to(step) - 1];
        if !(nearest.machine.steps()..=step).contains(&self.steps()) {
            // The present is dropped first, so that it and the copy are never both in memory.
            self.now = self.checkpoints[0].clone();
            self.now = nearest.clone();
        }
        if self.steps() < step {
            self.run(&[], step, output)?;
        }
        Ok(self.steps() == step)
    }

    /// The steps between two checkpoints. They take far longer to run than a copy takes to make.
    pub fn interval(&self) -> u64 {
        INTERVAL.max(self.machine().peak_memory())
    }

    fn checkpoints_up_to(&self, step: u64) -> usize {
        self.checkpoints.partition_point(|checkpoint| checkpoint.machine.steps() <= step)
    }

    #[cold]
    fn make_checkpoint_if_due(&mut self) {
        let latest = &self.checkpoints[self.checkpoints_up_to(self.steps()) - 1];
        if self.steps() - latest.machine.steps() >= self.interval() {
            self.make_room();
            self.checkpoints.insert(self.checkpoints_up_to(self.steps()), self.now.clone());
        }
    }

    /// Drops checkpoints until there is room for one of the present.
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
    use super::*;
    use crate::compiler::options::Options;
    use crate::compiler::source::Source;

    #[test]
    fn a_long_run_keeps_few_checkpoints_and_one_near_the_present() {
        let text = "pushi 0  again: pushg 0  pushi 1  add  storeg 0  jump again";
        let source = Source::new("count.vm", text).unwrap();
        let executable = Executable::new(&source, Options::default()).unwrap();
        let mut timeline = Timeline::new(&executable, Limits::default(), Vec::new());

        // After the first instruction, each turn of the loop takes five.
        for turns in [16_000_000, 15_999_999, 3_000_000, 2_999_999, 0] {
            while let Ok(false) = timeline.approach(1 + 5 * turns, &mut std::io::sink()) {}
            assert_eq!(timeline.machine().cell(0), Value::Integer(turns as i32));
            let latest = &timeline.checkpoints[timeline.checkpoints_up_to(timeline.steps()) - 1];
            assert!(timeline.steps() - latest.machine.steps() <= INTERVAL);
            assert_eq!(timeline.checkpoints.len(), MOST_CHECKPOINTS);
        }
    }
}
