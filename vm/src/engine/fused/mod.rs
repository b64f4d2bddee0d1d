//! The interpreter's fast loop, which does several instructions at a time.
//!
//! It handles only the common case of each operation: operands of the expected kinds, cells that
//! exist, and room to spare. For anything else it stops *before* the operation, having changed
//! nothing, and the defining interpreter takes one step. So it has no faults of its own, and the
//! count of steps stays exact.

mod decode;
mod window;

use std::sync::{Arc, OnceLock};

use self::decode::{
    Action, Decoded, MOST_STEPS, Operation, Operator, RealOperator, Slot, Source, Subscript,
};
use self::window::Window;
use crate::dialect::Dialect;
use crate::engine::interpreter::State;
use crate::io::clock::Clock;
use crate::memory::arena::Arena;
use crate::memory::cell::{Address, Cell};
use crate::memory::stack::Call;

/// Says where the fused loop must stop: at a breakpoint, or where native code may take over.
pub(crate) trait StopCondition {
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

/// Never stops.
impl StopCondition for () {}

/// Breakpoints, by instruction.
impl StopCondition for &[bool] {
    #[inline(always)]
    fn stops_within(&self, pc: usize, steps: usize) -> bool {
        match self.get(pc..).and_then(<[bool]>::first_chunk::<MOST_STEPS>) {
            // Read eight flags as one word, and shift out those that lie beyond the operation.
            Some(flags) => u64::from_le_bytes(flags.map(u8::from)) << (64 - 8 * steps) != 0,
            None => self.iter().skip(pc).take(steps).any(|stop| *stop),
        }
    }
}

/// A program's operations: decoded when first needed, and shared by a machine's clones.
#[derive(Clone, Debug, Default)]
pub(crate) struct Fused(Arc<OnceLock<Decoded>>);

impl Fused {
    /// Runs until an operation needs the interpreter, for at most `budget` steps. It may run none.
    pub(crate) fn run(
        &self,
        state: &mut State<'_>,
        budget: u64,
        condition: &mut impl StopCondition,
    ) {
        let budget = budget.min(state.steps_left()).min(Clock::INTERVAL);
        let Decoded { operations, numbers } = self.0.get_or_init(|| decode::decode(state.program));
        let Some(rest) = operations.get(numbers[state.pc] as usize..) else {
            return;
        };
        // The stack and the calls may each take a quarter of the memory left, which leaves enough
        // for the pushes that an operation stands for but does not make.
        let share =
            usize::try_from(state.memory.room() / 4 / Cell::BYTES).unwrap_or(usize::MAX / 2);
        if share < 4 {
            return;
        }
        let stack = &mut state.memory.stack;
        let usable = stack.touched.min(stack.sp + share);
        let mut registers = Registers {
            stack: Window::new(&mut stack.cells[..usable], stack.sp, stack.fp),
            most_calls: stack.calls.capacity().min(stack.calls.len() + share),
            calls: &mut stack.calls,
            blocks: &mut state.memory.heap.blocks,
            dialect: state.dialect,
            operations,
            numbers,
            rest,
            budget: budget as i64,
        };
        while registers.operate(condition).is_some() {}
        state.pc = registers.rest[0].pc as usize;
        (stack.sp, stack.fp) = (registers.stack.sp(), registers.stack.fp as usize);
        // The operation that stopped the loop was charged for, but did not run.
        let steps = (budget as i64 - registers.budget) as u64 - u64::from(registers.rest[0].steps);
        state.count(steps);
    }
}

/// The parts of the machine that the loop uses, where the compiler can keep them in registers.
struct Registers<'s> {
    stack: Window<'s>,
    calls: &'s mut Vec<Call>,
    most_calls: usize,
    blocks: &'s mut Arena<Cell>,
    dialect: Dialect,
    operations: &'s [Operation],
    numbers: &'s [u32],
    /// The operations from the next one on.
    rest: &'s [Operation],
    /// The steps left, less those of the operation under way.
    budget: i64,
}

impl<'s> Registers<'s> {
    /// Does one operation. `None` stops the loop.
    #[inline(always)]
    fn operate(&mut self, condition: &mut impl StopCondition) -> Option<()> {
        let operation = self.rest.first()?;
        self.budget -= i64::from(operation.steps);
        if self.budget < 0
            || condition.stops_within(operation.pc as usize, operation.steps as usize)
        {
            return None;
        }
        let stack = &mut self.stack;
        // How many operands have been read from the stack. They stay there until nothing can fail.
        let taken = &mut 0;
        match operation.action {
            Action::Push(cell) => stack.replace(0, cell)?,
            Action::PushSlot(slot) => stack.replace(0, *stack.slot(slot)?)?,
            Action::PushFrameAddress(n) => {
                stack.replace(0, Cell::stack((stack.fp as i32).checked_add(n)?))?;
            }
            Action::PushZeros(count) => stack.push_zeros(count as usize)?,
            Action::Move(from, to) => {
                let cell = stack.take(from, taken)?;
                stack.put_result(*taken, cell, Some(to))?;
            }
            Action::Pop(count) => stack.pop(count as usize)?,
            Action::Duplicate => stack.replace(0, stack.take(Source::Top, taken)?)?,

            Action::TopWithTop(ref operator) => {
                return self.on_integers(Source::Top, Source::Top, operator, condition);
            }
            Action::TopWithSlot(slot, ref operator) => {
                return self.on_integers(Source::Top, Source::Slot(slot), operator, condition);
            }
            Action::TopWithInteger(n, ref operator) => {
                return self.on_integers(Source::Top, Source::Integer(n), operator, condition);
            }
            Action::SlotWithSlot(left, right, ref operator) => {
                return self.on_integers(
                    Source::Slot(left),
                    Source::Slot(right),
                    operator,
                    condition,
                );
            }
            Action::SlotWithInteger(slot, n, ref operator) => {
                return self.on_integers(
                    Source::Slot(slot),
                    Source::Integer(n),
                    operator,
                    condition,
                );
            }
            Action::Real(right, operator) => {
                let y = stack.take(right, taken)?.as_number()?;
                let x = stack.take(Source::Top, taken)?.as_number()?;
                stack.replace(*taken, real(operator, x, y, self.dialect))?;
            }
            Action::ToReal => {
                let i = stack.integer(Source::Top, taken)?;
                stack.replace(1, self.dialect.real(i.into()))?;
            }
            Action::ToInteger => {
                let x = stack.take(Source::Top, taken)?.as_number()?;
                let fits = x.abs() < f64::from(i32::MAX);
                if !fits {
                    return None;
                }
                stack.replace(1, Cell::integer(x as i32))?;
            }

            Action::Check(from, low, high) => {
                let i = stack.integer(from, taken).filter(|i| (low..=high).contains(i))?;
                stack.replace(*taken, Cell::integer(i))?;
            }
            Action::Offset(from) => {
                let index = stack.integer(from, taken)?;
                let address = stack.take(Source::Top, taken)?.as_near_address()?;
                stack.replace(*taken, Cell::near_address(address.plus(index.into()))?)?;
            }
            Action::Load(Source::Top, low, high) => self.load(Source::Top, low, high)?,
            Action::Load(Source::Slot(slot), low, high) => {
                self.load(Source::Slot(slot), low, high)?
            }
            Action::Load(Source::Integer(n), low, high) => {
                self.load(Source::Integer(n), low, high)?
            }
            Action::LoadThrough(array, ref index) => {
                let address = stack.slot(array)?.as_near_address()?;
                self.load_subscripted(address, index)?;
            }
            Action::LoadGlobal(array, ref index) => {
                self.load_subscripted(Address::Stack(array.into()), index)?;
            }
            Action::Store(from, index) => {
                let cell = stack.take(from, taken)?;
                let index = index.or_else(|| stack.integer(Source::Top, taken))?;
                *self.element(index, taken)? = cell;
                self.stack.discard(*taken);
            }

            Action::Jump(target) => return self.jump(target, condition),
            Action::Call(entry) => {
                if condition.stops_at_call(operation.pc as usize)
                    || self.calls.len() >= self.most_calls
                {
                    return None;
                }
                self.calls
                    .push(Call::new((operation.pc + operation.steps) as usize, stack.fp as usize));
                stack.fp = stack.sp() as u32;
                return self.go_on(self.operations.get(entry as usize..));
            }
            Action::Return => {
                let call = self.calls.pop()?;
                if self.dialect == Dialect::Vms {
                    stack.discard(stack.sp() - stack.fp as usize);
                }
                stack.fp = call.saved_fp() as u32;
                return self.go_on(self.operations.get(self.numbers[call.return_pc()] as usize..));
            }
            Action::Other => return None,
        }
        self.go_on(self.rest.get(1..))
    }

    #[inline(always)]
    fn on_integers(
        &mut self,
        left: Source,
        right: Source,
        operator: &Operator,
        condition: &mut impl StopCondition,
    ) -> Option<()> {
        let taken = &mut 0;
        let j = self.stack.integer(right, taken)?;
        let i = self.stack.integer(left, taken)?;
        match *operator {
            Operator::Add(to) => self.finish(*taken, i.overflowing_add(j), to),
            Operator::Subtract(to) => self.finish(*taken, i.overflowing_sub(j), to),
            Operator::Multiply(to) => self.finish(*taken, i.overflowing_mul(j), to),
            Operator::Divide(to) => self.finish(*taken, (i.checked_div(j)?, false), to),
            Operator::Remainder(to) => self.finish(*taken, (i.checked_rem(j)?, false), to),
            Operator::Compare(relation) => {
                self.finish(*taken, (relation.holds(i, j).into(), false), None)
            }
            Operator::JumpUnless(relation, target) => {
                self.stack.discard(*taken);
                if relation.holds(i, j) {
                    self.go_on(self.rest.get(1..))
                } else {
                    self.jump(target, condition)
                }
            }
        }
    }

    /// Ends an operation with its 32-bit result. An overflow in `ewvm` is left to the interpreter,
    /// since that dialect does not wrap.
    #[inline(always)]
    fn finish(
        &mut self,
        taken: usize,
        (result, overflows): (i32, bool),
        to: Option<Slot>,
    ) -> Option<()> {
        if overflows {
            std::hint::cold_path();
            if self.dialect == Dialect::Ewvm {
                return None;
            }
        }
        self.stack.put_result(taken, Cell::integer(result), to)?;
        self.go_on(self.rest.get(1..))
    }

    #[inline(always)]
    fn go_on(&mut self, next: Option<&'s [Operation]>) -> Option<()> {
        self.rest = next.expect("every jump and return leads to an operation");
        Some(())
    }

    #[inline(always)]
    fn jump(&mut self, target: u32, condition: &mut impl StopCondition) -> Option<()> {
        let from = self.rest.first()?.pc;
        self.rest = &self.operations[target as usize..];
        let to = self.rest.first()?;
        if to.pc <= from && condition.stops_at_loop(to.pc as usize) {
            self.budget -= i64::from(to.steps);
            return None;
        }
        Some(())
    }

    #[inline(always)]
    fn load(&mut self, index: Source, low: i32, high: i32) -> Option<()> {
        let taken = &mut 0;
        let index = self.stack.integer(index, taken).filter(|i| (low..=high).contains(i))?;
        let cell = *self.element(index, taken)?;
        self.stack.replace(*taken, cell)
    }

    #[inline(always)]
    fn load_subscripted(&mut self, array: Address, subscript: &Subscript) -> Option<()> {
        let Subscript { slot, plus, low, high } = *subscript;
        let index = self.stack.integer(Source::Slot(slot), &mut 0)?.checked_add(plus);
        let cell = *self.cell_after(array, index.filter(|i| (low..=high).contains(i))?, 0)?;
        self.stack.replace(0, cell)
    }

    /// Takes an address, and finds the cell `index` places after it.
    #[inline(always)]
    fn element(&mut self, index: i32, taken: &mut usize) -> Option<&mut Cell> {
        let address = self.stack.take(Source::Top, taken)?.as_near_address()?;
        self.cell_after(address, index, *taken)
    }

    #[inline(always)]
    fn cell_after(&mut self, address: Address, index: i32, taken: usize) -> Option<&mut Cell> {
        match address {
            Address::Stack(base) => {
                self.stack.in_use_mut((base + i64::from(index)) as usize, taken)
            }
            Address::Heap { block, offset } => {
                let run = *self.blocks.runs.get(block)?;
                let offset = (offset + i64::from(index)) as usize;
                if offset >= run.length {
                    return None;
                }
                self.blocks.items.get_mut(run.start + offset)
            }
        }
    }
}

#[inline(always)]
fn real(operator: RealOperator, x: f64, y: f64, dialect: Dialect) -> Cell {
    match operator {
        RealOperator::Add => dialect.real(x + y),
        RealOperator::Subtract => dialect.real(x - y),
        RealOperator::Multiply => dialect.real(x * y),
        RealOperator::Divide => dialect.real(x / y),
        RealOperator::Less => Cell::truth(x < y),
        RealOperator::AtMost => Cell::truth(x <= y),
        RealOperator::Greater => Cell::truth(x > y),
        RealOperator::AtLeast => Cell::truth(x >= y),
    }
}
