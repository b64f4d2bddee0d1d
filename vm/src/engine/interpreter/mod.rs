//! The interpreter: the definition of what each instruction does.
//!
//! [`State::execute`] runs one instruction. It moves cells and transfers control itself, and
//! leaves to `compute` every instruction that only turns operands into a result. An instruction
//! changes nothing until it can no longer fault, so a fault leaves everything there to inspect.
//! The faster ways to run a program, `fused` and `native`, do only what is sure to succeed, and
//! come back here for the rest.

mod arithmetic;
mod arrays;
mod compute;
mod operand;
mod streams;
mod strict;
mod strings;
mod trigonometry;

use self::strict::Strict;
use crate::code::instruction::{Instruction, Label};
use crate::code::program::Program;
use crate::dialect::Dialect;
use crate::fault::{FaultKind, Outcome};
use crate::io::clock::Clock;
use crate::io::console::{Console, Streams};
use crate::limits::{Limit, Limits};
use crate::memory::Memory;
use crate::memory::cell::{Address, Cell, Content};
use crate::memory::stack::Call;

/// All that a running program consists of, whichever engine runs it.
#[derive(Clone, Debug)]
pub(crate) struct State<'p> {
    pub(crate) program: &'p Program,
    pub(crate) dialect: Dialect,
    pub(crate) arguments: Vec<String>,
    pub(crate) limits: Limits,
    pub(crate) pc: usize,
    pub(crate) steps: u64,
    pub(crate) native_steps: u64,
    pub(crate) memory: Memory,
    pub(crate) console: Console,
    pub(crate) clock: Clock,
    pub(crate) strict: Strict,
}

impl<'p> State<'p> {
    pub(crate) fn new(program: &'p Program, limits: Limits) -> State<'p> {
        let names_blocks = |it: &_| matches!(it, Instruction::Pushst(_) | Instruction::Popst);
        let keeps_blocks = program.is_strict() || program.instructions().iter().any(names_blocks);
        let mut console = Console::default();
        console.output.limit = limits.output;
        State {
            program,
            dialect: program.dialect(),
            arguments: Vec::new(),
            limits,
            pc: 0,
            steps: 0,
            native_steps: 0,
            memory: Memory::new(limits.memory, keeps_blocks),
            console,
            clock: Clock::new(limits.time),
            strict: Strict::default(),
        }
    }

    pub(crate) fn is_finished(&self) -> bool {
        self.pc >= self.program.instructions().len()
    }

    pub(crate) fn steps_left(&self) -> u64 {
        self.limits.steps.unwrap_or(u64::MAX) - self.steps
    }

    /// Counts steps that have run, towards the limits on steps and time.
    #[inline]
    pub(crate) fn count(&mut self, steps: u64) {
        self.steps += steps;
        self.clock.charge(steps);
    }

    /// Runs one instruction, if the limits on steps and time allow it.
    pub(crate) fn step(&mut self, streams: &mut Streams<'_>) -> Outcome<()> {
        if self.steps_left() == 0 {
            return Err(FaultKind::Limit(Limit::Steps(self.steps)).into());
        }
        self.clock.check()?;
        if self.program.is_strict() {
            return self.execute_strictly(streams);
        }
        self.execute(streams)
    }

    /// Runs the instruction at `pc`.
    fn execute(&mut self, streams: &mut Streams<'_>) -> Outcome<()> {
        use Instruction::*;
        let (sp, fp) = (self.memory.stack.sp, self.memory.stack.fp);
        let is_vms = self.dialect == Dialect::Vms;
        let global = |n: i32| Address::Stack(n.into());
        let local = |n: i32| Address::Stack(fp as i64 + i64::from(n));
        let mut next = self.pc + 1;
        match self.program.instructions()[self.pc] {
            Pushn(n) => self.push_copies(0, n.into(), Cell::ZERO)?,
            Pushg(n) => self.load(0, global(n))?,
            Pushl(n) => self.load(0, local(n))?,
            Storeg(n) => self.store(1, global(n))?,
            Storel(n) => self.store(1, local(n))?,

            Pushgp => self.push(Cell::stack(0))?,
            Pushfp => self.push(Cell::stack(fp as i32))?,
            Pushsp if is_vms => self.push(Cell::stack(sp as i32))?,
            Pushsp => self.push(Cell::stack(sp as i32 - 1))?,
            Load(n) => {
                let [address] = self.top()?;
                self.load(1, self.address(address)?.plus(n.into()))?;
            }
            Loadn => {
                let [address, index] = self.top()?;
                self.load(2, self.element(address, index)?)?;
            }
            Store(n) => {
                let [address, _] = self.top()?;
                self.store(2, self.address(address)?.plus(n.into()))?;
            }
            Storen => {
                let [address, index, _] = self.top()?;
                self.store(3, self.element(address, index)?)?;
            }

            Pop(n) => self.pop(0, n.into())?,
            Popn => self.pop(1, self.top_count()?)?,
            Dup(n) if is_vms => self.copy(0, n.into())?,
            Dupn if is_vms => self.copy(1, self.top_count()?)?,
            Dup(n) => self.duplicate(0, n.into())?,
            Dupn => self.duplicate(1, self.top_count()?)?,
            Copy(n) => self.copy(0, n.into())?,
            Copyn => self.copy(1, self.top_count()?)?,
            Swap => {
                self.top::<2>()?;
                self.memory.stack.cells.swap(sp - 2, sp - 1);
            }

            Jump(label) => next = self.target(label)?,
            Jz(label) => {
                let [condition] = self.top()?;
                if condition.as_number() == Some(0.0) {
                    next = self.target(label)?;
                }
                self.memory.stack.sp -= 1;
            }
            Pusha(label) => self.push(Cell::code(self.target(label)?))?,
            Call => next = self.call()?,
            Return => {
                let call = self.memory.stack.calls.pop().ok_or(FaultKind::NoCall)?;
                if is_vms {
                    self.memory.stack.sp = fp;
                }
                self.memory.stack.fp = call.saved_fp();
                next = call.return_pc();
            }
            Start => self.memory.stack.fp = sp,
            Stop => next = self.program.instructions().len(),

            instruction => self.apply(instruction, streams)?,
        }
        self.pc = next;
        self.count(1);
        Ok(())
    }

    /// Replaces an instruction's operands by its result.
    fn apply(&mut self, instruction: Instruction, streams: &mut Streams<'_>) -> Outcome<()> {
        let effect = instruction.effect().expect("the other instructions have their own arms");
        let count = effect.pops as usize;
        if effect.pushes > effect.pops {
            // Make room for the result first. Doing so afterwards could start a garbage collection,
            // which would free the result, since it is not yet on the stack.
            self.push(Cell::UNDEFINED)?;
            let result = self.compute(&instruction, &[], streams);
            self.memory.stack.sp -= 1;
            if let Some(cell) = result? {
                self.push(cell)?;
            }
            return Ok(());
        }
        // Copy the operands, since `compute` borrows the whole state. Only `array` has over two.
        let operands: &[Cell] = match *self.memory.stack.top(count)? {
            [] => &[],
            [only] => &[only],
            [left, right] => &[left, right],
            ref cells => &Vec::from(cells),
        };
        let result = self.compute(&instruction, operands, streams)?;
        match result {
            Some(cell) => self.memory.replace(count, cell)?,
            None => self.memory.stack.sp -= count,
        }
        Ok(())
    }

    /// The top `COUNT` cells, lowest first. They stay on the stack.
    fn top<const COUNT: usize>(&self) -> Outcome<[Cell; COUNT]> {
        let cells = self.memory.stack.top(COUNT)?;
        Ok(std::array::from_fn(|index| cells[index]))
    }

    /// The count on top of the stack, for `popn`, `dupn` and `copyn`.
    fn top_count(&self) -> Outcome<i64> {
        let [count] = self.top()?;
        Ok(self.whole(count)? as i64)
    }

    fn push(&mut self, cell: Cell) -> Outcome<()> {
        self.memory.replace(0, cell)
    }

    // In the functions below, `operands` is how many cells the instruction pops before it acts.

    fn load(&mut self, operands: usize, address: Address) -> Outcome<()> {
        let cell = match address {
            Address::Stack(index) if index >= (self.memory.stack.sp - operands) as i64 => {
                Cell::UNDEFINED
            }
            _ => self.memory.load(address)?,
        };
        self.memory.replace(operands, cell)
    }

    fn store(&mut self, operands: usize, address: Address) -> Outcome<()> {
        let sp = self.memory.stack.sp;
        let value = self.memory.stack.top(operands)?[operands - 1];
        self.memory.store(operands, address, value)?;
        self.clock.charge(self.memory.stack.sp.saturating_sub(sp) as u64);
        Ok(())
    }

    fn pop(&mut self, operands: usize, count: i64) -> Outcome<()> {
        let count = at_least_zero(count).saturating_add(operands);
        self.memory.stack.top(count)?;
        self.memory.stack.sp -= count;
        Ok(())
    }

    fn push_copies(&mut self, operands: usize, count: i64, cell: Cell) -> Outcome<()> {
        let added = self.extend(operands, at_least_zero(count))?;
        self.memory.stack.cells[added].fill(cell);
        Ok(())
    }

    /// Pushes `count` more copies of the top cell.
    fn duplicate(&mut self, operands: usize, count: i64) -> Outcome<()> {
        let start = self.start_of_copy(operands, usize::from(count > 0))?;
        self.push_copies(operands, count, self.memory.stack.read(start as i64))
    }

    /// Pushes the top `count` cells again, in order.
    fn copy(&mut self, operands: usize, count: i64) -> Outcome<()> {
        let count = at_least_zero(count);
        let start = self.start_of_copy(operands, count)?;
        let added = self.extend(operands, count)?;
        self.memory.stack.cells.copy_within(start..added.start, added.start);
        Ok(())
    }

    /// Where the top `count` cells start. Since they are only read, they may lie under `fp`.
    fn start_of_copy(&self, operands: usize, count: usize) -> Outcome<usize> {
        let available = self.memory.stack.sp - operands;
        let underflow = FaultKind::Underflow { needed: count, available };
        Ok(available.checked_sub(count).ok_or(underflow)?)
    }

    /// Adds `count` cells to the stack, for the caller to fill.
    fn extend(&mut self, operands: usize, count: usize) -> Outcome<std::ops::Range<usize>> {
        let start = self.memory.stack.sp - operands;
        let end = start.saturating_add(count);
        self.memory.reserve_stack(end)?;
        self.memory.stack.sp = end;
        self.clock.charge(count as u64);
        Ok(start..end)
    }

    /// The instruction that a label names. Only a `vms` program can have an undefined label.
    fn target(&self, label: Label) -> Outcome<usize> {
        if label.index() > self.program.instructions().len() {
            return Err(FaultKind::UndefinedLabel.into());
        }
        Ok(label.index())
    }

    /// Starts a new frame, and returns the callee's first instruction.
    fn call(&mut self) -> Outcome<usize> {
        let [callee] = self.top()?;
        let Content::Code(entry) = callee.content() else {
            return Err(self.wrong_kind("a code address", callee));
        };
        self.memory.push_call(Call::new(self.pc + 1, self.memory.stack.fp))?;
        self.memory.stack.sp -= 1;
        self.memory.stack.fp = self.memory.stack.sp;
        Ok(entry)
    }
}

fn at_least_zero(count: i64) -> usize {
    usize::try_from(count.max(0)).unwrap_or(usize::MAX)
}
