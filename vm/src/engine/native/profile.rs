//! The kinds of values that the interpreter has seen, for native code to expect.
//!
//! Assembly has no types, so the kind that a load gives can only be guessed. Just before code is
//! compiled, and again after a guess fails, the interpreter runs a few steps and records the kinds.
//! A wrong guess costs time and nothing else, since every guess is guarded.

use std::collections::BTreeMap;

use super::kind::Kind;
use crate::code::instruction::Instruction::{self, *};
use crate::code::program::Program;
use crate::engine::interpreter::State;
use crate::fault::Outcome;
use crate::io::console::Streams;

/// Something whose kind can be seen.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Site {
    /// The address that the instruction at this pc uses, or else all of its operands.
    Operands(usize),
    /// The result of the instruction at this pc.
    Result(usize),
    /// The cell at a distance from `fp`, on entering native code at this pc.
    Slot(usize, i32),
}

pub(super) struct Profile {
    seen: BTreeMap<Site, Kind>,
    /// By the pc of a `jz`, how many more times it has jumped than fallen through.
    branch_bias: BTreeMap<usize, i64>,
    /// Counts the changes, to tell whether compiled code is out of date.
    pub(super) generation: u64,
    /// What to expect from a load that has not yet run.
    pub(super) unseen_load: Kind,
}

impl Profile {
    pub(super) fn new(program: &Program) -> Profile {
        let makes_other_kind =
            |it: &Instruction| matches!(it, Pushf(_) | Itof | Alloc(_) | Allocn | Array(_));
        let has_other_kinds = program.instructions().iter().any(makes_other_kind);
        let unseen_load = if has_other_kinds { Kind::Any } else { Kind::Integer };
        Profile { seen: BTreeMap::new(), branch_bias: BTreeMap::new(), generation: 0, unseen_load }
    }

    pub(super) fn seen(&self, site: Site) -> Option<Kind> {
        self.seen.get(&site).copied()
    }

    pub(super) fn mostly_jumps(&self, pc: usize) -> bool {
        self.branch_bias.get(&pc).is_some_and(|bias| *bias > 0)
    }

    /// Adds to what has been seen at a site, and returns the kind that covers all of it.
    pub(super) fn note(&mut self, site: Site, kind: Kind) -> Kind {
        let old = self.seen(site);
        let new = old.map_or(kind, |old| old.join(kind));
        if old != Some(new) {
            self.seen.insert(site, new);
            self.generation += 1;
        }
        new
    }

    /// Notes the top of the stack as the result of the instruction at `pc`.
    pub(super) fn note_result(&mut self, pc: usize, state: &State<'_>) {
        if let Some(result) = state.memory.stack.in_use().last() {
            self.note(Site::Result(pc), Kind::of(*result, state.dialect));
        }
    }

    /// Interprets one instruction, and notes the kinds that go in and come out.
    pub(super) fn observe(
        &mut self,
        state: &mut State<'_>,
        streams: &mut Streams<'_>,
    ) -> Outcome<()> {
        let pc = state.pc;
        let instruction = state.program.instructions()[pc];
        if let Jz(_) = instruction {
            state.step(streams)?;
            *self.branch_bias.entry(pc).or_default() += if state.pc == pc + 1 { -1 } else { 1 };
            return Ok(());
        }
        let needs_no_guess = matches!(instruction, Pushi(_) | Pop(_) | Storel(_) | Storeg(_));
        let Some(effect) = instruction.effect().filter(|_| !needs_no_guess) else {
            return state.step(streams);
        };
        let takes_address = matches!(instruction, Load(_) | Loadn | Store(_) | Storen | Padd);
        let operands = state.memory.stack.top(effect.pops as usize).unwrap_or_default();
        let operands = operands.iter().take(if takes_address { 1 } else { 2 });
        if let Some(kind) = operands.map(|cell| Kind::of(*cell, state.dialect)).reduce(Kind::join) {
            self.note(Site::Operands(pc), kind);
        }
        state.step(streams)?;
        if effect.pushes == 1 {
            self.note_result(pc, state);
        }
        Ok(())
    }
}
