//! The interpreter's fast loop, which does several instructions at a time.
//!
//! It handles only the common case of each operation: operands of the expected kinds, cells that
//! exist, and room to spare. For anything else it stops *before* the operation, having changed
//! nothing, and the defining interpreter takes one step. So it has no faults of its own, and the
//! count of steps stays exact.

mod decode;

use std::sync::{Arc, OnceLock};

use self::decode::{Action, Operation, RealOperator, Sink, Source};
use crate::arena::Arena;
use crate::cell::{Address, Cell};
use crate::dialect::Dialect;
use crate::interpreter::State;
use crate::limits::Clock;
use crate::stack::Call;

/// Says where the loop must stop for someone else: a debugger, or the native engine.
pub(crate) trait Watch {
    /// Asked before each operation, which stands for `steps` instructions from `pc`.
    #[inline(always)]
    fn stops_within(&self, _pc: usize, _steps: usize) -> bool {
        false
    }

    /// Asked after a jump back to `pc`.
    #[inline(always)]
    fn stops_at_loop(&mut self, _pc: usize) -> bool {
        false
    }

    /// Asked before the `pusha  call` at `pc`.
    #[inline(always)]
    fn stops_at_call(&mut self, _pc: usize) -> bool {
        false
    }
}

impl Watch for () {}

/// Breakpoints, by instruction.
impl Watch for &[bool] {
    #[inline(always)]
    fn stops_within(&self, pc: usize, steps: usize) -> bool {
        match self.get(pc..).and_then(<[bool]>::first_chunk::<8>) {
            Some(next) => u64::from_le_bytes(next.map(u8::from)) << (64 - 8 * steps) != 0,
            None => self.iter().skip(pc).take(steps).any(|stop| *stop),
        }
    }
}

/// A program's operations: decoded when first needed, and shared by a machine's clones.
#[derive(Clone, Debug, Default)]
pub(crate) struct Fused(Arc<OnceLock<Vec<Operation>>>);

impl Fused {
    /// Runs at most `budget` steps, and as few as none.
    pub(crate) fn run(&self, state: &mut State<'_>, budget: u64, watch: &mut impl Watch) {
        let budget = budget.min(state.steps_left()).min(Clock::INTERVAL);
        let operations = self.0.get_or_init(|| decode::decode(state.program));
        // The stack and the calls may each take a quarter of the memory left, which leaves enough
        // for the pushes that an operation stands for but does not make.
        let share =
            usize::try_from(state.memory.room() / 4 / Cell::BYTES).unwrap_or(usize::MAX / 2);
        if share < 4 {
            return;
        }
        let stack = &mut state.memory.stack;
        let mut registers = Registers {
            cells: &mut stack.cells[..stack.touched.min(stack.sp + share)],
            most_calls: stack.calls.capacity().min(stack.calls.len() + share),
            calls: &mut stack.calls,
            blocks: &mut state.memory.heap.blocks,
            dialect: state.dialect,
            pc: state.pc,
            sp: stack.sp,
            fp: stack.fp,
            budget,
        };
        while registers.operate(operations, watch).is_some() {}
        (state.pc, stack.sp, stack.fp) = (registers.pc, registers.sp, registers.fp);
        let steps = budget - registers.budget;
        state.count(steps);
    }
}

/// The parts of the machine that the loop uses, where the compiler can keep them in registers.
struct Registers<'s> {
    /// The cells that may be used without asking for memory.
    cells: &'s mut [Cell],
    calls: &'s mut Vec<Call>,
    most_calls: usize,
    blocks: &'s mut Arena<Cell>,
    dialect: Dialect,
    pc: usize,
    sp: usize,
    fp: usize,
    budget: u64,
}

impl Registers<'_> {
    /// Does one operation. `None` stops the loop.
    #[inline(always)]
    fn operate(&mut self, operations: &[Operation], watch: &mut impl Watch) -> Option<()> {
        let operation = operations.get(self.pc)?;
        let budget = self.budget.checked_sub(operation.steps.into())?;
        if watch.stops_within(self.pc, operation.steps.into()) {
            return None;
        }
        let mut next = self.pc + usize::from(operation.steps);
        // Operands are popped from a copy of `sp`, which counts only if the operation succeeds.
        let sp = &mut { self.sp };
        let wraps = self.dialect != Dialect::Ewvm;
        let fitting = |(result, overflows): (i32, bool)| (!overflows || wraps).then_some(result);
        match operation.action {
            Action::Push(cell) => self.push(cell, sp)?,
            Action::PushFrameAddress(n) => {
                self.push(Cell::stack((self.fp as i32).checked_add(n)?), sp)?;
            }
            Action::PushZeros(count) => {
                self.cells
                    .get_mut(*sp..*sp + count as usize)?
                    .fill(Cell::ZERO);
                *sp += count as usize;
            }
            Action::Move(from, to) => self.give(self.take(from, sp)?, to, sp)?,
            Action::Pop(count) => {
                *sp = sp.checked_sub(count as usize).filter(|sp| *sp >= self.fp)?
            }
            Action::Duplicate => self.push(*self.cells.get(sp.wrapping_sub(1))?, sp)?,

            Action::Add(left, right, to) => {
                let (i, j) = self.integers(left, right, sp)?;
                self.give(Cell::integer(fitting(i.overflowing_add(j))?), to, sp)?;
            }
            Action::Subtract(left, right, to) => {
                let (i, j) = self.integers(left, right, sp)?;
                self.give(Cell::integer(fitting(i.overflowing_sub(j))?), to, sp)?;
            }
            Action::Multiply(left, right, to) => {
                let (i, j) = self.integers(left, right, sp)?;
                self.give(Cell::integer(fitting(i.overflowing_mul(j))?), to, sp)?;
            }
            Action::Divide(left, right, to) => {
                let (i, j) = self.integers(left, right, sp)?;
                self.give(Cell::integer(i.checked_div(j)?), to, sp)?;
            }
            Action::Remainder(left, right, to) => {
                let (i, j) = self.integers(left, right, sp)?;
                self.give(Cell::integer(i.checked_rem(j)?), to, sp)?;
            }
            Action::Compare(relation, left, right) => {
                let (i, j) = self.integers(left, right, sp)?;
                self.push(Cell::truth(relation.holds(i, j)), sp)?;
            }
            Action::Real(left, right, operator) => {
                let y = self.take(right, sp)?.as_number()?;
                let x = self.take(left, sp)?.as_number()?;
                self.push(self.real(operator, x, y), sp)?;
            }
            Action::ToReal => {
                let i = self.integer(Source::Top, sp)?;
                self.push(self.dialect.real(i.into()), sp)?;
            }
            Action::ToInteger => {
                let x = self
                    .pop(sp)?
                    .as_number()
                    .filter(|x| x.abs() < f64::from(i32::MAX))?;
                self.push(Cell::integer(x as i32), sp)?;
            }

            Action::Check(from, low, high) => {
                let i = self
                    .integer(from, sp)
                    .filter(|i| (low..=high).contains(i))?;
                self.push(Cell::integer(i), sp)?;
            }
            Action::Offset(from) => {
                let index = self.integer(from, sp)?;
                let address = self.pop(sp)?.as_near_address()?.plus(index.into());
                self.push(Cell::near_address(address)?, sp)?;
            }
            Action::Load(from, low, high) => {
                let index = self
                    .integer(from, sp)
                    .filter(|i| (low..=high).contains(i))?;
                let cell = *self.element(index, sp)?;
                self.push(cell, sp)?;
            }
            Action::Store(from, index) => {
                let cell = self.take(from, sp)?;
                let index = index.or_else(|| self.integer(Source::Top, sp))?;
                *self.element(index, sp)? = cell;
            }

            Action::Jump(target) => return self.jump(target as usize, *sp, budget, watch),
            Action::JumpUnless(relation, left, right, target) => {
                let (i, j) = self.integers(left, right, sp)?;
                if !relation.holds(i, j) {
                    return self.jump(target as usize, *sp, budget, watch);
                }
            }
            Action::Call(entry) => {
                if watch.stops_at_call(self.pc) || self.calls.len() >= self.most_calls {
                    return None;
                }
                self.calls.push(Call::new(next, self.fp));
                (next, self.fp) = (entry as usize, *sp);
            }
            Action::Return => {
                let call = self.calls.pop()?;
                if self.dialect == Dialect::Vms {
                    *sp = self.fp;
                }
                (next, self.fp) = (call.return_pc(), call.saved_fp());
            }
            Action::Other => return None,
        }
        (self.pc, self.sp, self.budget) = (next, *sp, budget);
        Some(())
    }

    #[inline(always)]
    fn jump(
        &mut self,
        target: usize,
        sp: usize,
        budget: u64,
        watch: &mut impl Watch,
    ) -> Option<()> {
        let is_backwards = target <= self.pc;
        (self.pc, self.sp, self.budget) = (target, sp, budget);
        (!(is_backwards && watch.stops_at_loop(target))).then_some(())
    }

    #[inline(always)]
    fn real(&self, operator: RealOperator, x: f64, y: f64) -> Cell {
        match operator {
            RealOperator::Add => self.dialect.real(x + y),
            RealOperator::Subtract => self.dialect.real(x - y),
            RealOperator::Multiply => self.dialect.real(x * y),
            RealOperator::Divide => self.dialect.real(x / y),
            RealOperator::Less => Cell::truth(x < y),
            RealOperator::AtMost => Cell::truth(x <= y),
            RealOperator::Greater => Cell::truth(x > y),
            RealOperator::AtLeast => Cell::truth(x >= y),
        }
    }

    #[inline(always)]
    fn push(&mut self, cell: Cell, sp: &mut usize) -> Option<()> {
        *self.cells.get_mut(*sp)? = cell;
        *sp += 1;
        Some(())
    }

    #[inline(always)]
    fn pop(&self, sp: &mut usize) -> Option<Cell> {
        if *sp <= self.fp {
            return None;
        }
        *sp -= 1;
        self.cells.get(*sp).copied()
    }

    /// The number of cell `base + n`, if that is in use.
    #[inline(always)]
    fn in_use(base: usize, n: i32, sp: usize) -> Option<usize> {
        Some(base.wrapping_add_signed(n as isize)).filter(|index| *index < sp)
    }

    #[inline(always)]
    fn take(&self, from: Source, sp: &mut usize) -> Option<Cell> {
        match from {
            Source::Top => self.pop(sp),
            Source::Integer(n) => Some(Cell::integer(n)),
            Source::Local(n) => self.cells.get(Self::in_use(self.fp, n, *sp)?).copied(),
            Source::Global(n) => self.cells.get(Self::in_use(0, n, *sp)?).copied(),
        }
    }

    #[inline(always)]
    fn give(&mut self, cell: Cell, to: Sink, sp: &mut usize) -> Option<()> {
        let index = match to {
            Sink::Top => return self.push(cell, sp),
            Sink::Local(n) => Self::in_use(self.fp, n, *sp)?,
            Sink::Global(n) => Self::in_use(0, n, *sp)?,
        };
        *self.cells.get_mut(index)? = cell;
        Some(())
    }

    #[inline(always)]
    fn integer(&self, from: Source, sp: &mut usize) -> Option<i32> {
        self.take(from, sp)?.as_integer()
    }

    #[inline(always)]
    fn integers(&self, left: Source, right: Source, sp: &mut usize) -> Option<(i32, i32)> {
        let right = self.integer(right, sp)?;
        Some((self.integer(left, sp)?, right))
    }

    /// Pops an address, and finds the cell `index` places after it.
    #[inline(always)]
    fn element(&mut self, index: i32, sp: &mut usize) -> Option<&mut Cell> {
        match self.pop(sp)?.as_near_address()? {
            Address::Stack(base) => self.cells.get_mut(Self::in_use(base as usize, index, *sp)?),
            Address::Heap { block, offset } => {
                let run = *self.blocks.runs.get(block)?;
                let offset = Self::in_use(offset as usize, index, run.length)?;
                self.blocks.items.get_mut(run.start + offset)
            }
        }
    }
}
