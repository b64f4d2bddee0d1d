//! Does one operation of the fused loop. Each function here gives `None` to stop the loop, and has
//! then changed nothing.

use super::StopCondition;
use super::operation::{
    Action, Arithmetic, Bounds, Branch, Operation, Operator, RealOperator, Source,
};
use super::window::Window;
use crate::dialect::Dialect;
use crate::memory::arena::Arena;
use crate::memory::cell::{Address, Cell};
use crate::memory::stack::Call;

/// The parts of the machine that the loop uses, where the compiler can keep them in registers.
pub(super) struct Registers<'s> {
    pub(super) stack: Window<'s>,
    pub(super) calls: &'s mut Vec<Call>,
    pub(super) most_calls: usize,
    pub(super) blocks: &'s mut Arena<Cell>,
    pub(super) dialect: Dialect,
    pub(super) operations: &'s [Operation],
    pub(super) numbers: &'s [u32],
    /// The operations from the next one on.
    pub(super) rest: &'s [Operation],
    /// The steps left, less those of the operation under way.
    pub(super) budget: i64,
}

impl<'s> Registers<'s> {
    /// Charges for the next operation, and returns it if it may run.
    #[inline(always)]
    fn start(&mut self, condition: &impl StopCondition) -> Option<&'s Operation> {
        // SAFETY: `rest` is never empty. A jump leads to an operation, and the last one of all is
        // an `Other`, which does not go on.
        let operation = unsafe { self.rest.get_unchecked(0) };
        self.budget -= i64::from(operation.steps);
        let stops = self.budget < 0
            || condition.stops_within(operation.pc as usize, operation.steps.into());
        (!stops).then_some(operation)
    }

    #[inline(always)]
    pub(super) fn operate(&mut self, condition: &mut impl StopCondition) -> Option<()> {
        use Source::{Integer, Top};
        let operation = self.start(condition)?;
        let pc = operation.pc as usize;
        let stack = &mut self.stack;
        // How many operands have been read from the stack. They stay there until nothing can fail.
        let taken = &mut 0;
        match operation.action {
            Action::Push(cell) => stack.replace(0, cell)?,
            Action::PushSlot(slot) => stack.replace(0, *stack.slot(slot)?)?,
            Action::PushAddress(slot) => stack.replace(0, stack.address_of(slot)?)?,
            Action::PushZeros(count) => stack.push_zeros(count as usize)?,
            Action::Move(from, to) => {
                let cell = stack.take(from, taken)?;
                stack.put_result(*taken, cell, Some(to))?;
            }
            Action::Pop(count) => stack.pop(count as usize)?,
            Action::Duplicate => stack.replace(0, stack.take(Top, taken)?)?,

            Action::TopWithTop(ref how) => self.compute(Top, Top, how)?,
            Action::TopWithSlot(j, ref how) => self.compute(Top, Source::Slot(j), how)?,
            Action::TopWithInteger(j, ref how) => self.compute(Top, Integer(j), how)?,
            Action::SlotWithSlot(i, j, ref how) => {
                self.compute(Source::Slot(i), Source::Slot(j), how)?
            }
            Action::SlotWithInteger(i, j, ref how) => {
                self.compute(Source::Slot(i), Integer(j), how)?
            }
            Action::TestTopWithTop(ref branch) => return self.test(Top, Top, branch, condition),
            Action::TestTopWithSlot(j, ref branch) => {
                return self.test(Top, Source::Slot(j), branch, condition);
            }
            Action::TestTopWithInteger(j, ref branch) => {
                return self.test(Top, Integer(j), branch, condition);
            }
            Action::TestSlotWithSlot(i, j, ref branch) => {
                return self.test(Source::Slot(i), Source::Slot(j), branch, condition);
            }
            Action::TestSlotWithInteger(i, j, ref branch) => {
                return self.test(Source::Slot(i), Integer(j), branch, condition);
            }

            Action::Divide(left, right, to) => {
                let (i, j) = stack.integers(left, right, taken)?;
                stack.put_result(*taken, Cell::integer(i.checked_div(j)?), to)?;
            }
            Action::Remainder(left, right, to) => {
                let (i, j) = stack.integers(left, right, taken)?;
                stack.put_result(*taken, Cell::integer(i.checked_rem(j)?), to)?;
            }
            Action::Compare(left, right, relation) => {
                let (i, j) = stack.integers(left, right, taken)?;
                stack.replace(*taken, Cell::truth(relation.holds(i, j)))?;
            }
            Action::Real(right, operator) => {
                let y = stack.take(right, taken)?.as_number()?;
                let x = stack.take(Top, taken)?.as_number()?;
                stack.replace(*taken, real(operator, x, y, self.dialect))?;
            }
            Action::ToReal => {
                let i = stack.integer(Top, taken)?;
                stack.replace(1, self.dialect.real(i.into()))?;
            }
            Action::ToInteger => {
                let x = stack.take(Top, taken)?.as_number();
                stack.replace(1, Cell::integer(x.filter(|x| x.abs() < i32::MAX.into())? as i32))?;
            }

            Action::Check(from, bounds) => {
                let index = bounds.check(stack.integer(from, taken)?)?;
                stack.replace(*taken, Cell::integer(index))?;
            }
            Action::Offset(from) => {
                let index = stack.integer(from, taken)?;
                let address = stack.take(Top, taken)?.as_near_address()?;
                stack.replace(*taken, Cell::near_address(address.plus(index.into()))?)?;
            }
            Action::Load(from, bounds) => {
                let index = stack.integer(from, taken)?;
                self.load(index, bounds, taken)?;
            }
            Action::LoadAtSum(from, bounds) => {
                let (i, j) = stack.integers(Top, from, taken)?;
                self.load(i.checked_add(j)?, bounds, taken)?;
            }
            Action::LoadElement(array, ref subscript) => {
                let index =
                    stack.index_of(array).wrapping_add_signed(stack.index(subscript)? as isize);
                let cell = *stack.in_use_mut(index, 0)?;
                stack.replace(0, cell)?;
            }
            Action::LoadThrough(array, ref subscript) => {
                let (address, index) =
                    (stack.slot(array)?.as_near_address()?, stack.index(subscript)?);
                let cell = *self.cell_after(address, index, 0)?;
                self.stack.replace(0, cell)?;
            }
            Action::PushElement(array, ref subscript) => {
                stack
                    .push_two([stack.address_of(array)?, Cell::integer(stack.index(subscript)?)])?;
            }
            Action::PushThrough(array, ref subscript) => {
                stack.push_two([*stack.slot(array)?, Cell::integer(stack.index(subscript)?)])?;
            }
            Action::StoreTop => self.store(Top, None)?,
            Action::Store(from, index) => self.store(from, index)?,

            Action::EnterLoop if condition.stops_at_loop(pc) => return None,
            Action::EnterLoop => {}
            Action::Jump(target) => return self.jump_and_test(target, condition),
            Action::CountAndJump(slot, step, target) => {
                let count = stack.integer(Source::Slot(slot), taken)?.checked_add(step)?;
                stack.put_result(0, Cell::integer(count), Some(slot))?;
                return self.jump_and_test(target, condition);
            }
            Action::Call(entry) => {
                if condition.stops_at_call(pc) || self.calls.len() >= self.most_calls {
                    return None;
                }
                self.calls.push(Call::new(pc + usize::from(operation.steps), stack.fp as usize));
                stack.fp = stack.sp() as u32;
                self.go_to(entry);
                return Some(());
            }
            Action::Return(locals) => return self.leave(locals as usize, condition),
            Action::ReturnWith(from, to, locals) => {
                let cell = stack.take(from, taken)?;
                let count = *taken + locals as usize;
                if self.calls.is_empty() || !stack.can_pop(count) {
                    return None;
                }
                stack.set(stack.index_of(to), *taken, cell)?;
                return self.leave(count, condition);
            }
            Action::Other => return None,
        }
        self.go_on()
    }

    #[inline(always)]
    fn go_on(&mut self) -> Option<()> {
        // SAFETY: `rest` starts with the operation that has just been done.
        self.rest = unsafe { self.rest.get_unchecked(1..) };
        Some(())
    }

    #[inline(always)]
    fn go_to(&mut self, target: u32) {
        assert!((target as usize) < self.operations.len(), "every jump leads to an operation");
        self.rest = &self.operations[target as usize..];
    }

    #[inline(always)]
    fn jump(&mut self, target: u32, condition: &mut impl StopCondition) -> Option<()> {
        self.go_to(target);
        let next = &self.rest[0];
        if next.is_loop_head && condition.stops_at_loop(next.pc as usize) {
            // Whoever runs the loop takes back the steps of the operation at which it stops.
            self.budget -= i64::from(next.steps);
            return None;
        }
        Some(())
    }

    #[inline(always)]
    fn compute(&mut self, left: Source, right: Source, how: &Arithmetic) -> Option<()> {
        let taken = &mut 0;
        let (i, j) = self.stack.integers(left, right, taken)?;
        let (result, overflows) = match how.operator {
            Operator::Add => i.overflowing_add(j),
            Operator::Subtract => i.overflowing_sub(j),
            Operator::Multiply => i.overflowing_mul(j),
        };
        if overflows {
            std::hint::cold_path();
            // This dialect does not wrap, so the interpreter has to make a larger number.
            if self.dialect == Dialect::Ewvm {
                return None;
            }
        }
        self.stack.put_result(*taken, Cell::integer(result), how.to)
    }

    #[inline(always)]
    fn test(
        &mut self,
        left: Source,
        right: Source,
        branch: &Branch,
        condition: &mut impl StopCondition,
    ) -> Option<()> {
        let taken = &mut 0;
        let (i, j) = self.stack.integers(left, right, taken)?;
        self.stack.discard(*taken);
        if branch.relation.holds(i, j) {
            self.go_on()
        } else {
            self.jump(branch.otherwise, condition)
        }
    }

    /// A jump usually leads to the test of a loop. Doing that at once saves a choice among all
    /// the actions.
    #[inline(always)]
    fn jump_and_test(&mut self, target: u32, condition: &mut impl StopCondition) -> Option<()> {
        self.jump(target, condition)?;
        match self.rest[0].action {
            Action::TestSlotWithSlot(i, j, ref branch) => {
                self.start(condition)?;
                self.test(Source::Slot(i), Source::Slot(j), branch, condition)
            }
            Action::TestSlotWithInteger(i, j, ref branch) => {
                self.start(condition)?;
                self.test(Source::Slot(i), Source::Integer(j), branch, condition)
            }
            _ => Some(()),
        }
    }

    /// Pops `count` cells and returns. The caller's `pop` of the arguments is done at once too.
    #[inline(always)]
    fn leave(&mut self, count: usize, condition: &impl StopCondition) -> Option<()> {
        let call = *self.calls.last()?;
        self.stack.pop(count)?;
        self.calls.pop();
        if self.dialect == Dialect::Vms {
            self.stack.discard(self.stack.sp() - self.stack.fp as usize);
        }
        self.stack.fp = call.saved_fp() as u32;
        self.go_to(self.numbers[call.return_pc()]);
        let Action::Pop(arguments) = self.rest[0].action else { return Some(()) };
        self.start(condition)?;
        self.stack.pop(arguments as usize)?;
        self.go_on()
    }

    /// Takes an address, and replaces all that has been taken by the cell `index` places after it.
    #[inline(always)]
    fn load(&mut self, index: i32, bounds: Bounds, taken: &mut usize) -> Option<()> {
        let address = self.stack.take(Source::Top, taken)?.as_near_address()?;
        let cell = *self.cell_after(address, bounds.check(index)?, *taken)?;
        self.stack.replace(*taken, cell)
    }

    #[inline(always)]
    fn store(&mut self, from: Source, index: Option<i32>) -> Option<()> {
        let taken = &mut 0;
        let cell = self.stack.take(from, taken)?;
        let index = index.or_else(|| self.stack.integer(Source::Top, taken))?;
        match self.stack.take(Source::Top, taken)?.as_near_address()? {
            Address::Stack(base) => {
                self.stack.set((base + i64::from(index)) as usize, *taken, cell)?
            }
            address => *self.cell_after(address, index, *taken)? = cell,
        }
        self.stack.discard(*taken);
        Some(())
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
