//! The interface between Rust and native code: the context that they share, the function that
//! enters native code, and the two functions that native code calls.
//!
//! Native code is safe because of what [`Runtime::enter`] sets up and the translation guards:
//!
//! - It touches a stack cell only below `ceiling`, and a heap cell only within its block.
//! - Neither the stack nor the heap moves while it runs, since the memory is pinned.
//! - A cell that is held in a register, or lies above `sp`, is *vacant*: zero in memory. Any access
//!   through an address that finds a vacant cell exits, so nothing sees a stale copy.
//! - It checks the depth of the thread's stack before it goes deeper.

use super::exit::{Exit, Reason, rebuild};
use crate::code::instruction::Instruction;
use crate::engine::interpreter::State;
use crate::fault::{FaultKind, Outcome};
use crate::io::console::Streams;
use crate::memory::Pin;
use crate::memory::arena::Run;
use crate::memory::cell::Cell;

/// The words in the buffer for exit records. Only those that are written take memory.
const RECORD_WORDS: usize = 1 << 20;
/// How much of the thread's stack is left alone, for the functions that native code calls.
const STACK_RESERVE: usize = 128 << 10;
/// The least that one native call takes of the thread's stack.
const SMALLEST_NATIVE_FRAME: u64 = 16;
/// How many native frames there can be besides those above `stack_floor`. A function tests the
/// floor only once it has been called, and not at all if it calls nothing.
const UNCHECKED_FRAMES: usize = 4;
/// The most cells that a native function may add without checking `ceiling`.
pub(super) const UNCHECKED_CELLS: i32 = 100;
/// What those cells, and the function's inlined calls, count towards the memory limit.
const UNCHECKED_BYTES: u64 = 1 << 10;
/// With less memory left than this, the interpreter has to count every cell.
const LEAST_ROOM: u64 = 16 << 10;
/// Keeps every address that native code derives from `fp` within 32 bits.
const HIGHEST_CEILING: usize = 1 << 30;
/// What [`compute`] and [`fill`] return when the interpreter has to take over. It is not a cell.
pub(super) const REFUSED: u64 = 1;
/// How many operands [`compute`] can be given.
pub(super) const MOST_OPERANDS: usize = 8;

/// What native code reads and writes at a fixed address.
#[derive(Debug, Default)]
#[repr(C)]
pub(super) struct Context {
    pub(super) cells: *mut Cell,
    /// The number of stack cells that native code may use.
    pub(super) ceiling: usize,
    pub(super) heap_cells: *mut Cell,
    /// The table of blocks. Its first entry can always be read.
    pub(super) blocks: *const Run,
    /// The lowest that the thread's stack pointer may be in a function that calls.
    pub(super) stack_floor: usize,
    /// The end of the exit records so far.
    pub(super) records: *mut u64,
    /// The steps that were left at the innermost exit, if they are counted.
    pub(super) fuel: i64,
    pub(super) operands: [Cell; MOST_OPERANDS],
    state: *mut (),
    streams: *mut (),
    fault: Option<Box<FaultKind>>,
}

/// Compiled code that the interpreter can enter. It takes `fp` and the steps that it may run.
pub(super) type Code = unsafe extern "C" fn(usize, i64);

/// The context, and the buffer for exit records.
pub(super) struct Runtime {
    /// Owned, like a `Box`, but native code has its address too.
    context: *mut Context,
    records: Vec<u64>,
    /// How much of the thread's stack native calls may take. A deeper recursion exits, and the
    /// interpreter enters afresh.
    stack_bytes: u64,
    /// The most words that any exit writes to `records`.
    widest_exit: usize,
    /// How many cells above `sp` to have ready. It doubles whenever that is too few.
    headroom: usize,
}

impl Runtime {
    pub(super) fn new() -> Option<Runtime> {
        let mut records = Vec::new();
        records.try_reserve_exact(RECORD_WORDS).ok()?;
        let remaining = stacker::remaining_stack().unwrap_or(2 * STACK_RESERVE);
        let stack_bytes = remaining.checked_sub(STACK_RESERVE)? as u64;
        let context = Box::into_raw(Box::default());
        Some(Runtime { context, records, stack_bytes, widest_exit: 1, headroom: 1024 })
    }

    pub(super) fn context_address(&self) -> usize {
        self.context.expose_provenance()
    }

    /// Limits the depth of native calls, so that the buffer has room even if every frame takes
    /// this exit. Native code writes to the buffer without testing for its end.
    pub(super) fn make_room_for(&mut self, exit: &Exit) {
        // An exit writes at most one word for each held cell, and then its own name.
        self.widest_exit = self.widest_exit.max(exit.held.len() + 1);
        let frames = (RECORD_WORDS / self.widest_exit).saturating_sub(UNCHECKED_FRAMES);
        self.stack_bytes = self.stack_bytes.min(frames as u64 * SMALLEST_NATIVE_FRAME);
    }

    /// Runs `code`, unless there is too little memory left to try. `fuel`, here and in the
    /// translation, is the number of steps that native code may still take.
    ///
    /// # Safety
    ///
    /// `code` must have been compiled for this runtime, this program and these `exits`, for the
    /// state's `pc` and `sp - fp`, and on assumptions about `fp` that hold.
    pub(super) unsafe fn enter(
        &mut self,
        code: Code,
        exits: &[Vec<Exit>],
        fuel: i64,
        state: &mut State<'_>,
        streams: &mut Streams<'_>,
    ) -> Outcome<Reason> {
        let Some(mut context) = self.prepare(state, (&raw const fuel).addr()) else {
            return Ok(Reason::Done);
        };
        let fp = state.memory.stack.fp;
        context.fuel = fuel;
        context.state = std::ptr::from_mut(state).cast();
        context.streams = std::ptr::from_mut(streams).cast();
        // SAFETY: the context is ours, and its pointers stay valid until `code` returns, as nothing
        // else uses the state meanwhile. The buffer has the capacity for any chain of exits, and
        // `records` marks how much of it they have written.
        let (context, records) = unsafe {
            *self.context = context;
            code(fp, fuel);
            let start = self.records.as_ptr();
            let length = (*self.context).records.offset_from_unsigned(start);
            (&mut *self.context, std::slice::from_raw_parts(start, length))
        };
        state.memory.pin = None;
        let (reason, uncounted) = rebuild(state, exits, records)?;
        let steps = (fuel - context.fuel + uncounted) as u64;
        state.count(steps);
        state.native_steps += steps;
        state.memory.note_peak();
        if reason == Reason::Room {
            self.headroom = (2 * self.headroom).min(1 << 24);
        }
        match context.fault.take() {
            Some(fault) => Err(fault),
            None => Ok(reason),
        }
    }

    /// Shares out the memory that is left, so that native code cannot reach the limit: a quarter
    /// each for the stack, the heap, and the frames that do not check the ceiling.
    #[inline]
    fn prepare(&mut self, state: &mut State<'_>, stack_pointer: usize) -> Option<Context> {
        let memory = &mut state.memory;
        if memory.room() < LEAST_ROOM {
            return None;
        }
        let share = memory.room() / 4;
        let depth = self.stack_bytes.min((share / UNCHECKED_BYTES - 2) * SMALLEST_NATIVE_FRAME);
        let most_frames = (depth / SMALLEST_NATIVE_FRAME) as usize + UNCHECKED_FRAMES;
        assert!(
            most_frames * self.widest_exit <= self.records.capacity(),
            "the exit buffer holds a record for every native frame"
        );
        let stack = &mut memory.stack;
        let most_cells = HIGHEST_CEILING.min(stack.sp + (share / Cell::BYTES) as usize);
        stack.provide(most_cells.min(stack.sp + self.headroom)).ok()?;
        stack.cells[stack.sp..stack.touched].fill(Cell::UNDEFINED);
        memory.pin = Some(Pin { heap_ceiling: memory.heap.bytes() + share, has_deferred: false });
        let blocks = &mut memory.heap.blocks;
        Some(Context {
            cells: stack.cells.as_mut_ptr(),
            ceiling: stack.cells.len().min(most_cells),
            heap_cells: blocks.items.as_mut_ptr(),
            blocks: if blocks.runs.capacity() == 0 { &Run::GONE } else { blocks.runs.as_ptr() },
            stack_floor: stack_pointer.saturating_sub(depth as usize),
            records: self.records.as_mut_ptr(),
            ..Context::default()
        })
    }
}

impl Drop for Runtime {
    fn drop(&mut self) {
        // SAFETY: it came from `Box::into_raw`, and no native code is running.
        drop(unsafe { Box::from_raw(self.context) });
    }
}

/// Takes the context, a pc and a number of operands, and is as unsafe to call as [`compute`].
type ComputeFunction = unsafe extern "C" fn(*mut Context, usize, usize) -> u64;

/// The function that native code calls to compute `instruction`. The common instructions of input
/// and output each get a copy of [`compute`] that the Rust compiler specialises for them.
pub(super) fn compute_function(instruction: Instruction) -> ComputeFunction {
    macro_rules! copy_for {
        ($chosen:expr) => {{
            unsafe extern "C" fn copy(context: *mut Context, pc: usize, count: usize) -> u64 {
                // SAFETY: the caller makes the same promise.
                unsafe { compute(context, pc, count, $chosen) }
            }
            copy
        }};
    }
    match instruction {
        Instruction::Read => copy_for!(Some(&Instruction::Read)),
        Instruction::Atoi => copy_for!(Some(&Instruction::Atoi)),
        Instruction::Writei => copy_for!(Some(&Instruction::Writei)),
        Instruction::Writeln => copy_for!(Some(&Instruction::Writeln)),
        _ => copy_for!(None),
    }
}

/// Has the interpreter compute the instruction at `pc`, which may be `known`, from the first
/// `count` operands.
///
/// # Safety
///
/// Only native code that runs under [`Runtime::enter`] may call it, with that runtime's context.
#[inline(always)]
unsafe fn compute(
    context: *mut Context,
    pc: usize,
    count: usize,
    known: Option<&Instruction>,
) -> u64 {
    // SAFETY: `enter` has lent the state and the streams, and native code waits for this call.
    let (context, state, streams) = unsafe {
        let context = &mut *context;
        let (state, streams) = (context.state.cast::<State>(), context.streams.cast::<Streams>());
        (context, &mut *state, &mut *streams)
    };
    let instruction = known.unwrap_or_else(|| &state.program.instructions()[pc]);
    let operands = &context.operands[..count];
    let outcome = match state.clock.check() {
        Ok(()) => state.compute(instruction, operands, streams),
        Err(fault) => Err(fault),
    };
    match outcome {
        Ok(result) => result.unwrap_or_default().0,
        Err(fault) => {
            // The interpreter repeats an instruction whose request for memory was deferred. Any
            // other fault is kept, since a failed read or write cannot be tried again.
            if state.memory.pin.is_some_and(|pin| !pin.has_deferred) {
                context.fault = Some(fault);
            }
            REFUSED
        }
    }
}

/// Fills `count` stack cells. Once the time is up it refuses, unless they are being vacated.
///
/// # Safety
///
/// As for [`compute`], and the cells must lie below the ceiling.
pub(super) unsafe extern "C" fn fill(
    context: *mut Context,
    start: *mut Cell,
    count: usize,
    cell: Cell,
) -> u64 {
    // SAFETY: as in `compute`; the caller has checked the cells.
    let (state, cells) = unsafe {
        (&mut *(*context).state.cast::<State>(), std::slice::from_raw_parts_mut(start, count))
    };
    if cell != Cell::UNDEFINED && state.clock.check().is_err() {
        return REFUSED;
    }
    state.clock.charge(count as u64);
    cells.fill(cell);
    0
}
