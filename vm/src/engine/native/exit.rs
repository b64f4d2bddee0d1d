//! How native code hands the machine back to the interpreter, which is known as deoptimisation.
//!
//! Native code has no faults and no slow paths. When it cannot go on, it appends the values in its
//! registers and the name of an [`Exit`] to a buffer, and returns. Each native caller sees that
//! and does the same. [`rebuild`] then reads the buffer backwards, outermost call first, and
//! writes the stack and the calls that the interpreter would have had.

use super::kind::Kind;
use crate::engine::interpreter::State;
use crate::fault::Outcome;
use crate::memory::stack::Call;

/// Why native code stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Reason {
    /// It reached its end, something that it leaves to the interpreter, or the last of its steps.
    Done,
    /// A guess about the next instruction is wrong, or the instruction is about to fault.
    Guard,
    /// A guess about the result of the last instruction is wrong.
    Result,
    /// A slot is not of the kind that it was when the code was compiled.
    Entry,
    /// A frame does not fit in the cells that the stack has ready.
    Room,
    /// The function that it called has stopped.
    Callee,
}

/// One place where native code can stop. Positions count from the `fp` that it was entered with.
#[derive(Debug)]
pub(super) struct Exit {
    pub(super) reason: Reason,
    /// The next instruction; for [`Reason::Callee`], the one to return to.
    pub(super) pc: usize,
    /// The position of `sp`.
    pub(super) top: i32,
    /// The inlined calls under way: where each returns to, and the position of its `fp`.
    pub(super) calls: Vec<(usize, i32)>,
    /// The cells that are held in registers.
    pub(super) held: Vec<Held>,
    /// Steps taken since the count in the register was brought up to date.
    pub(super) uncounted: i64,
}

#[derive(Debug)]
pub(super) struct Held {
    pub(super) position: i32,
    pub(super) kind: Kind,
    /// The register's bits if they are constant; otherwise they are in the buffer.
    pub(super) constant: Option<u64>,
}

/// The word that names a unit's exit in the buffer.
pub(super) fn name(unit: usize, exit: usize) -> u64 {
    (unit as u64) << 32 | exit as u64
}

/// Puts the machine in the state that `records` describe, given the exits of every unit. Returns
/// the innermost exit's reason, and the steps that the exits have yet to count.
pub(super) fn rebuild(
    state: &mut State<'_>,
    exits: &[Vec<Exit>],
    mut records: &[u64],
) -> Outcome<(Reason, i64)> {
    let (mut reason, mut uncounted) = (Reason::Done, 0);
    let mut next = || records.split_off_last().copied();
    while let Some(name) = next() {
        let exit = &exits[(name >> 32) as usize][name as u32 as usize];
        let base = state.memory.stack.fp;
        let at = |position: i32| base.wrapping_add_signed(position as isize);
        state.memory.stack.provide(at(exit.top))?;
        for held in exit.held.iter().rev() {
            let bits = held.constant.or_else(&mut next).expect("an exit records each register");
            state.memory.stack.cells[at(held.position)] = held.kind.cell(bits);
        }
        // The inlined calls come first, and then the real call whose callee has exited.
        let native_call = (exit.reason == Reason::Callee).then_some((exit.pc, exit.top));
        for (return_pc, fp) in exit.calls.iter().copied().chain(native_call) {
            state.memory.push_call(Call::new(return_pc, state.memory.stack.fp))?;
            state.memory.stack.fp = at(fp);
        }
        state.memory.stack.sp = at(exit.top);
        state.memory.stack.touched = at(exit.top);
        state.pc = exit.pc;
        reason = exit.reason;
        uncounted += exit.uncounted;
    }
    Ok((reason, uncounted))
}
