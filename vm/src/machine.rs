//! The machine as its users see it: run, step, and inspect.

use std::io::{BufRead, Write};

use crate::code::instruction::Instruction;
use crate::code::program::Program;
use crate::engine::Engine;
use crate::engine::fused::{Fused, StopCondition};
use crate::engine::interpreter::State;
use crate::fault::{Fault, FaultKind, Outcome};
use crate::hint::hint;
use crate::io::console::Streams;
use crate::limits::Limits;
use crate::memory::block::Block;
use crate::memory::cell::{Address, Cell};
use crate::memory::stack::Call;
use crate::value::Value;

/// The steps that `auto` interprets before it begins to look for hot code.
const WARM_UP_STEPS: u64 = 200_000;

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
        self.with_streams(input, output, |machine, streams| {
            if machine.state.program.is_strict() {
                return machine.interpret(&mut (), u64::MAX, streams);
            }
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
        self.with_streams(input, output, |machine, streams| machine.state.step(streams))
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
        self.with_streams(input, output, |machine, streams| {
            machine.state.step(streams)?;
            machine.interpret(&mut { stops }, max_steps.saturating_sub(1), streams)
        })
    }

    /// Runs at most `steps` steps: in the fused loop where it can, and otherwise one at a time.
    fn interpret(
        &mut self,
        condition: &mut impl StopCondition,
        steps: u64,
        streams: &mut Streams<'_>,
    ) -> Outcome<()> {
        let state = &mut self.state;
        let end = state.steps.saturating_add(steps);
        while !state.is_finished() && state.steps < end {
            // Only the defining interpreter knows the rules of a strict program.
            if !state.program.is_strict() {
                self.fused.run(state, end - state.steps, condition);
            }
            if state.is_finished() || state.steps == end || condition.stops_within(state.pc, 1) {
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
        let mut native = crate::engine::native::Native::new(state, self.engine == Engine::Native);
        while !state.is_finished() {
            self.fused.run(state, u64::MAX, &mut native);
            native.go_on(state, streams)?;
        }
        Ok(())
    }

    /// Lends the streams to `work`, and writes the output however that ends.
    fn with_streams(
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
        outcome.and(flushed).map_err(|kind| self.fault(kind))
    }

    /// A fault of the instruction at `pc`.
    fn fault(&self, kind: Box<FaultKind>) -> Fault {
        let (program, pc) = (self.state.program, self.state.pc);
        let instruction = program.instructions().get(pc).unwrap_or(&Instruction::Stop);
        let hint = hint(program, pc, &self.state.memory, &kind);
        Fault::new(pc, instruction.description().mnemonic, kind, hint)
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

    /// The first `concat` or `read` of a strict program whose string was cut to EWVM's length.
    pub fn first_cut_string(&self) -> Option<usize> {
        self.state.strict.first_cut
    }

    /// A cell of the stack. One at or above `sp` is undefined.
    pub fn cell(&self, index: i64) -> Value {
        let memory = &self.state.memory;
        memory.heap.value(memory.stack.read(index))
    }

    /// The calls that have not yet returned, outermost first.
    pub fn calls(&self) -> &[Call] {
        &self.state.memory.stack.calls
    }

    /// The heap blocks that the program can still reach, in order of their numbers.
    pub fn blocks(&self) -> impl Iterator<Item = Block<'_>> {
        let memory = &self.state.memory;
        let marks = memory.heap.mark(&memory.stack).map(|marks| marks.blocks).unwrap_or_default();
        let reachable = (0..marks.len()).filter(move |number| marks[*number]);
        reachable.filter_map(|number| self.block(number))
    }

    /// The heap block of that number, if there is one.
    pub fn block(&self, number: usize) -> Option<Block<'_>> {
        Block::find(&self.state.memory.heap, number)
    }

    /// Puts `value` in the cell at `address`, as a debugger does. It counts as no step.
    ///
    /// Returns false, and stores nothing, unless the address is that of a stack cell below `sp`
    /// or of a cell within a heap block, and the value is one that the program could have made.
    #[must_use]
    pub fn store(&mut self, address: &Value, value: &Value) -> bool {
        let address = match *address {
            Value::Stack(index) if index < self.sp() as i64 => Address::Stack(index),
            Value::Heap { block, offset } => Address::Heap { block, offset },
            _ => return false,
        };
        let Some(cell) = self.new_cell(value) else {
            return false;
        };
        self.state.memory.store(0, address, cell).is_ok()
    }

    fn new_cell(&mut self, value: &Value) -> Option<Cell> {
        let State { memory, program, dialect, .. } = &mut self.state;
        match *value {
            Value::Undefined => Some(Cell::UNDEFINED),
            Value::Integer(integer) => Some(Cell::integer(integer)),
            Value::Real(real) => Some(dialect.real(real)),
            Value::String(ref text) => memory.new_string(text).ok(),
            Value::Code(pc) => (pc <= program.instructions().len()).then_some(Cell::code(pc)),
            Value::Stack(index) => Cell::near_address(Address::Stack(index)),
            Value::Heap { block, offset } => {
                memory.heap.block(block).ok()?;
                Cell::near_address(Address::Heap { block, offset })
            }
        }
    }
}
