//! The machine as its users see it: run, step, and inspect.

use std::io::{BufRead, Write};

use crate::console::Streams;
use crate::fault::{Fault, FaultKind, Outcome};
use crate::interpreter::State;
use crate::limits::{Limit, Limits};
use crate::program::Program;
use crate::stack::Call;
use crate::value::{Block, Value};

/// How [`Machine::run`] runs a program. Nothing that the program can observe depends on it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// Interprets, and compiles the loops and functions that get hot.
    #[default]
    Auto,
    /// Only interprets, as all engines do without the `native` feature.
    Interpreter,
    /// Compiles each loop and function that it can, as soon as it is reached.
    Native,
}

/// A program in the course of running.
///
/// A clone is a checkpoint: it costs only the memory in use, and given the same input it goes on
/// exactly as the original does.
#[derive(Clone, Debug)]
pub struct Machine<'p> {
    state: State<'p>,
    limits: Limits,
    engine: Engine,
    native_entries: u64,
}

impl<'p> Machine<'p> {
    /// A machine that stands before the program's first instruction.
    pub fn new(program: &'p Program, limits: Limits) -> Machine<'p> {
        Machine {
            state: State::new(program, limits),
            limits,
            engine: Engine::default(),
            native_entries: 0,
        }
    }

    /// Chooses the engine.
    #[must_use]
    pub fn with_engine(mut self, engine: Engine) -> Self {
        self.engine = engine;
        self
    }

    /// Gives the program its arguments, for `argc` and `argi`.
    #[must_use]
    pub fn with_arguments(mut self, arguments: Vec<String>) -> Self {
        self.state.arguments = arguments;
        self
    }

    /// Chooses whether to flush the output at the end of every line, as suits a terminal.
    #[must_use]
    pub fn with_line_buffering(mut self, is_wanted: bool) -> Self {
        self.state.console.output.flushes_lines = is_wanted;
        self
    }

    /// Runs the program to its end.
    ///
    /// The writer need not buffer. Output is flushed before a read that may have to wait, and
    /// before this returns.
    pub fn run(&mut self, input: &mut dyn BufRead, output: &mut dyn Write) -> Result<(), Fault> {
        self.run_until(&[], u64::MAX, input, output)
    }

    /// Interprets one instruction, unless the program has ended.
    pub fn step(&mut self, input: &mut dyn BufRead, output: &mut dyn Write) -> Result<(), Fault> {
        self.session(input, output, |machine, streams| {
            machine.checked_step(streams)
        })
    }

    /// Interprets at least one instruction, then goes on until the program ends, `max_steps` have
    /// run in all, or the next instruction is one for which `stops` is true.
    pub fn run_until(
        &mut self,
        stops: &[bool],
        max_steps: u64,
        input: &mut dyn BufRead,
        output: &mut dyn Write,
    ) -> Result<(), Fault> {
        let last_step = self.state.steps.saturating_add(max_steps);
        self.session(input, output, |machine, streams| {
            loop {
                machine.checked_step(streams)?;
                let state = &machine.state;
                if state.is_finished()
                    || state.steps >= last_step
                    || stops.get(state.pc) == Some(&true)
                {
                    return Ok(());
                }
            }
        })
    }

    /// Lends the streams to `work`, and writes the output however that ends.
    fn session(
        &mut self,
        reader: &mut dyn BufRead,
        writer: &mut dyn Write,
        work: impl FnOnce(&mut Self, &mut Streams<'_>) -> Outcome<()>,
    ) -> Result<(), Fault> {
        if self.is_finished() {
            return Ok(());
        }
        self.state.console.input.forget_reader();
        let mut outcome = work(self, &mut Streams { reader, writer });
        if self.is_finished() {
            outcome = outcome.and(self.state.console.output.end_character(writer));
        }
        let flushed = self.state.console.output.flush(writer);
        outcome
            .and(flushed)
            .map_err(|kind| Fault::new(self.state.program, self.state.pc, kind))
    }

    /// One instruction, if the limits on steps and time allow it.
    fn checked_step(&mut self, streams: &mut Streams<'_>) -> Outcome<()> {
        if let Some(limit) = self.limits.steps.filter(|limit| self.state.steps >= *limit) {
            return Err(FaultKind::Limit(Limit::Steps(limit)).into());
        }
        self.state.clock.check()?;
        self.state.execute(streams)
    }

    /// Whether the program has run `stop` or passed its last instruction.
    pub fn is_finished(&self) -> bool {
        self.state.is_finished()
    }

    /// The next instruction, or the program's length once it has ended.
    pub fn pc(&self) -> usize {
        self.state.pc
    }

    /// The number of the current frame's first cell.
    pub fn fp(&self) -> usize {
        self.state.memory.stack.fp
    }

    /// The number of cells on the stack.
    pub fn sp(&self) -> usize {
        self.state.memory.stack.sp
    }

    /// The instructions run so far. Native code counts its own only under a limit on steps or
    /// time, so set [`Limits::steps`] to `u64::MAX` for an exact figure on any engine.
    pub fn steps(&self) -> u64 {
        self.state.steps
    }

    /// How many times the interpreter has handed over to native code.
    pub fn native_entries(&self) -> u64 {
        self.native_entries
    }

    /// The most bytes that were in use at once, as [`Limits::memory`] counts them. The fast paths
    /// do not report each push, so a brief peak of the stack may be missed.
    pub fn peak_memory(&self) -> u64 {
        self.state.memory.peak()
    }

    /// A cell of the stack. One at or above `sp` is undefined.
    pub fn cell(&self, index: i64) -> Value {
        let memory = &self.state.memory;
        Value::of(memory.stack.read(index), &memory.heap)
    }

    /// The calls that have not yet returned, outermost first.
    pub fn calls(&self) -> &[Call] {
        &self.state.memory.stack.calls
    }

    /// The heap blocks that the program can still reach, in order of their numbers.
    pub fn blocks(&self) -> impl Iterator<Item = Block<'_>> {
        let memory = &self.state.memory;
        let marks = memory
            .heap
            .mark(&memory.stack)
            .map(|marks| marks.blocks)
            .unwrap_or_default();
        (0..marks.len())
            .filter(move |number| marks[*number])
            .filter_map(|it| self.block(it))
    }

    /// The heap block of that number, if there is one.
    pub fn block(&self, number: usize) -> Option<Block<'_>> {
        Block::find(&self.state.memory.heap, number)
    }
}
