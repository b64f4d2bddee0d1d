//! The interpreter's fast loop, which does several instructions at a time.
//!
//! It handles only the common case of each operation: operands of the expected kinds, cells that
//! exist, and room to spare. For anything else it stops *before* the operation, having changed
//! nothing, and the defining interpreter takes one step. So it has no faults of its own, and the
//! count of steps stays exact.

mod decode;
mod execute;
mod operation;
mod window;

use std::sync::{Arc, OnceLock};

use self::decode::Decoded;
use self::execute::Registers;
use self::operation::MOST_STEPS;
use self::window::Window;
use crate::engine::interpreter::State;
use crate::io::clock::Clock;
use crate::memory::cell::Cell;

/// Says where the fused loop must stop: at a breakpoint, or where native code may take over.
pub(crate) trait StopCondition {
    /// Asked before each operation, which stands for `steps` instructions from `pc`.
    #[inline(always)]
    fn stops_within(&self, _pc: usize, _steps: usize) -> bool {
        false
    }

    /// Asked on reaching the head of a loop.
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
            Some(flags) => {
                u64::from_le_bytes(flags.map(u8::from)).unbounded_shl(64 - 8 * steps as u32) != 0
            }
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
        let Some(rest) = operations.get(numbers[state.pc] as usize..).filter(|it| !it.is_empty())
        else {
            // The program is in the middle of an operation.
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
            stack: Window::new(
                &mut stack.cells[..usable],
                stack.sp,
                stack.fp,
                stack.integer_globals,
            ),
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
