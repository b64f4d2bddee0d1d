//! The machine as its users see it: run, step, and inspect.

use std::io::{BufRead, Write};

use crate::console::Streams;
use crate::fault::{Fault, Outcome};
use crate::fused::{Fused, Watch};
use crate::interpreter::State;
use crate::limits::Limits;
use crate::program::Program;
use crate::stack::Call;
use crate::value::{Block, Value};

/// The steps that `auto` interprets before it begins to look for hot code.
const WARM_UP_STEPS: u64 = 200_000;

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
    fused: Fused,
    engine: Engine,
}

impl<'p> Machine<'p> {
    /// A machine that stands before the program's first instruction.
    pub fn new(program: &'p Program, limits: Limits) -> Machine<'p> {
        Machine {
            state: State::new(program, limits),
            fused: Fused::default(),
            engine: Engine::default(),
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
    /// before this returns. Native code recurses on the thread's stack, as far as there is room.
    pub fn run(&mut self, input: &mut dyn BufRead, output: &mut dyn Write) -> Result<(), Fault> {
        self.session(input, output, |machine, streams| {
            if machine.engine != Engine::Native {
                // A short program ends before anything is decoded or compiled.
                let length = machine.state.program.instructions().len() as u64;
                while !machine.is_finished() && machine.steps() < length {
                    machine.state.step(streams)?;
                }
                machine.interpret(&mut (), WARM_UP_STEPS, streams)?;
            }
            #[cfg(feature = "native")]
            if machine.engine != Engine::Interpreter {
                machine.run_with_native(streams)?;
            }
            machine.interpret(&mut (), u64::MAX, streams)
        })
    }

    /// Interprets one instruction, unless the program has ended.
    pub fn step(&mut self, input: &mut dyn BufRead, output: &mut dyn Write) -> Result<(), Fault> {
        self.session(input, output, |machine, streams| machine.state.step(streams))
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
        self.session(input, output, |machine, streams| {
            machine.state.step(streams)?;
            machine.interpret(&mut { stops }, max_steps.saturating_sub(1), streams)
        })
    }

    /// Takes turns between the fused loop and single steps, for at most `steps` steps.
    fn interpret(
        &mut self,
        watch: &mut impl Watch,
        steps: u64,
        streams: &mut Streams<'_>,
    ) -> Outcome<()> {
        let state = &mut self.state;
        let end = state.steps.saturating_add(steps);
        while !state.is_finished() && state.steps < end {
            self.fused.run(state, end - state.steps, watch);
            if state.is_finished() || state.steps == end || watch.stops_within(state.pc, 1) {
                break;
            }
            state.step(streams)?;
        }
        Ok(())
    }

    /// Interprets to the end, but lets native code take over wherever it is hot.
    #[cfg(feature = "native")]
    fn run_with_native(&mut self, streams: &mut Streams<'_>) -> Outcome<()> {
        let state = &mut self.state;
        let mut native = crate::native::Native::new(state, self.engine == Engine::Native);
        while !state.is_finished() {
            self.fused.run(state, u64::MAX, &mut native);
            native.go_on(state, streams)?;
        }
        Ok(())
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
        outcome.and(flushed).map_err(|kind| Fault::new(self.state.program, self.state.pc, kind))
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

    /// How many of [`steps`](Self::steps) were taken in native code.
    pub fn native_steps(&self) -> u64 {
        self.state.native_steps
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
        let marks = memory.heap.mark(&memory.stack).map(|marks| marks.blocks).unwrap_or_default();
        (0..marks.len()).filter(move |number| marks[*number]).filter_map(|it| self.block(it))
    }

    /// The heap block of that number, if there is one.
    pub fn block(&self, number: usize) -> Option<Block<'_>> {
        Block::find(&self.state.memory.heap, number)
    }
}
