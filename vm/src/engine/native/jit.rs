//! Compiles a hot spot for the machine as it stands, runs that code, and drops it when the kinds
//! of value that it was compiled for turn out to be wrong.

use std::collections::BTreeMap;

use super::analysis::{self, FlowGraph};
use super::budget::Timing;
use super::compiler::Compiler;
use super::exit::Reason;
use super::kind::Kind;
use super::profile::Site;
use super::runtime::Code;
use super::translate::FARTHEST;
use super::unit::{Refusal, Region};
use crate::code::instruction::Instruction::{Call, Pop, Pusha};
use crate::engine::interpreter::State;
use crate::fault::Outcome;
use crate::io::console::Streams;

/// The steps that are profiled after a guess has failed, before the code is compiled again.
const REPROFILE_STEPS: usize = 100;
/// How often one hot spot may be compiled: for another depth of the stack, or with better guesses.
const MOST_COMPILATIONS: u32 = 12;
/// Under a time limit, the steps that native code takes between two readings of the clock.
const TIME_SLICE: u64 = 1 << 25;
/// How many loops, and how many calls, are looked at to find the loop around a place.
const NEAREST: usize = 32;

/// A loop head or a call that the program has passed often.
#[derive(Default)]
pub(super) struct HotSpot {
    /// Its machine code, for each depth of the stack at which it has been reached.
    compiled: Vec<CompiledRegion>,
    compilations: u32,
    pub(super) is_profiled: bool,
    /// An allowance that proved too small.
    pub(super) refused_allowance: usize,
    /// For a call, the counter of the loop around it when the call was last hot.
    pub(super) count_of_loop: i32,
    pub(super) timing: Timing,
}

struct CompiledRegion {
    region: Region,
    code: Code,
    /// The profile's generation when it was compiled.
    generation: u64,
}

/// The just-in-time compiler.
pub(super) struct Jit<'p> {
    compiler: Compiler<'p>,
    /// For each loop head, the end of its loop.
    loop_ends: BTreeMap<usize, usize>,
}

impl<'p> Jit<'p> {
    /// `None` if this processor, system or thread cannot run native code.
    pub(super) fn new(state: &mut State<'p>) -> Option<Jit<'p>> {
        let stack = &mut state.memory.stack;
        let globals = stack.calls.first().map_or(stack.fp, |call| call.saved_fp());
        let counts_steps = state.limits.steps.is_some() || state.limits.time.is_some();
        let mut compiler = Compiler::new(state.program, globals, counts_steps)?;
        let are_integers = stack.cells[..globals].iter().all(|cell| cell.as_integer().is_some());
        stack.integer_globals = if are_integers { globals } else { 0 };
        compiler.units.has_integer_globals = stack.integer_globals > 0;
        let loop_ends = analysis::loop_ends(state.program.instructions());
        Some(Jit { compiler, loop_ends })
    }

    /// Notices that a global has been given something other than an integer. If it returns true,
    /// all the code so far has counted on that never happening, and must not run again.
    pub(super) fn loses_integer_globals(&mut self, state: &State<'_>) -> bool {
        let units = &mut self.compiler.units;
        let is_lost = units.has_integer_globals && state.memory.stack.integer_globals == 0;
        if is_lost {
            units.has_integer_globals = false;
            units.forget_versions();
        }
        is_lost
    }

    /// Which of the hot spot's compiled regions suits the current frame, if any does.
    pub(super) fn find_code(&self, spot: &HotSpot, state: &State<'_>) -> Option<usize> {
        let (stack, globals) = (&state.memory.stack, self.compiler.units.globals);
        spot.compiled.iter().position(|CompiledRegion { region, .. }| {
            region.depth as usize == stack.sp - stack.fp
                && stack.fp >= globals + region.lowest.unsigned_abs() as usize
        })
    }

    pub(super) fn is_loop_head(&self, pc: usize) -> bool {
        self.loop_ends.contains_key(&pc)
    }

    /// The head of the innermost loop that has `pc` in it, after its head.
    pub(super) fn loop_around(&self, pc: usize) -> Option<usize> {
        let mut earlier = self.loop_ends.range(..pc).rev().take(NEAREST);
        earlier.find(|(_, end)| pc < **end).map(|(head, _)| *head)
    }

    /// The same for the running program, which may be in a call from that loop.
    pub(super) fn enclosing_loop(&self, state: &State<'_>) -> Option<usize> {
        let callers = state.memory.stack.calls.iter().rev().take(NEAREST);
        let mut places = [state.pc].into_iter().chain(callers.map(|call| call.return_pc() - 1));
        places.find_map(|pc| self.loop_around(pc))
    }

    /// Interprets up to `steps` instructions, and adds what they do to the profile.
    pub(super) fn profile(
        &mut self,
        steps: usize,
        state: &mut State<'_>,
        streams: &mut Streams<'_>,
    ) -> Outcome<()> {
        for _ in 0..steps {
            if state.is_finished() {
                break;
            }
            self.compiler.units.profile.observe(state, streams)?;
        }
        Ok(())
    }

    /// Compiles the hot spot at `pc` for the current frame. Returns the index of the new code, and
    /// how much of the allowance has been used, even in vain.
    pub(super) fn compile(
        &mut self,
        spot: &mut HotSpot,
        allowance: usize,
        state: &State<'_>,
    ) -> (Result<usize, Refusal>, usize) {
        let region = if spot.compilations < MOST_COMPILATIONS { self.region(state) } else { None };
        let Some((region, graph)) = region else { return (Err(Refusal::Unsuitable), 0) };
        self.compiler.units.allowance = allowance;
        let code = self.compiler.compile(region.clone(), graph);
        if code.err() != Some(Refusal::TooCostly) {
            spot.compilations += 1;
        }
        let generation = self.compiler.units.profile.generation;
        let index = code.map(|code| {
            spot.compiled.push(CompiledRegion { region, code, generation });
            spot.compiled.len() - 1
        });
        (index, allowance - self.compiler.units.allowance)
    }

    /// The loop that starts at `pc`, or else the call there with the `pop` that follows it.
    fn region(&mut self, state: &State<'_>) -> Option<(Region, FlowGraph)> {
        let (code, pc, stack) = (state.program.instructions(), state.pc, &state.memory.stack);
        let depth = i32::try_from(stack.sp - stack.fp).ok().filter(|depth| *depth < FARTHEST)?;
        let (end, arguments) = match (self.loop_ends.get(&pc), &code[pc..]) {
            (Some(end), _) => (*end, 0),
            (None, [Pusha(callee), Call, rest @ ..]) => {
                let end = if let [Pop(_), ..] = rest { pc + 3 } else { pc + 2 };
                (end, self.compiler.units.graph(callee.index())?.arguments)
            }
            _ => return None,
        };
        let graph = FlowGraph::new(code, pc, pc..end)?;
        // The region may hold the cells under `fp` that it names, but never a global.
        let above_globals = stack.fp.checked_sub(self.compiler.units.globals)?;
        let under_fp = graph.arguments.max(arguments - depth) as usize;
        let lowest = -(under_fp.min(above_globals) as i32);
        let mut slots = Vec::new();
        for slot in graph.slots.iter().copied().chain(depth - arguments..depth) {
            if (lowest..depth).contains(&slot) {
                slots.push((slot, self.note_slot(state, slot)));
            }
        }
        Some((Region { depth, lowest, slots, is_loop: self.loop_ends.contains_key(&pc) }, graph))
    }

    /// Adds a slot's present kind to the profile, and returns the kind to compile it for.
    fn note_slot(&mut self, state: &State<'_>, slot: i32) -> Kind {
        let cell = state.memory.stack.read(state.memory.stack.fp as i64 + i64::from(slot));
        self.compiler.units.profile.note(Site::Slot(state.pc, slot), Kind::of(cell, state.dialect))
    }

    /// Runs the code that `find_code` or `compile` has just chosen. If a guess fails and that
    /// changes the profile, the code is dropped, to be compiled afresh.
    pub(super) fn run(
        &mut self,
        spot: &mut HotSpot,
        index: usize,
        state: &mut State<'_>,
        streams: &mut Streams<'_>,
    ) -> Outcome<()> {
        let compiled = &spot.compiled[index];
        let most = if state.limits.time.is_some() { TIME_SLICE } else { 1 << 62 };
        let fuel = state.steps_left().min(most) as i64;
        let Compiler { runtime, units, .. } = &mut self.compiler;
        // SAFETY: this compiler made the code for this pc, and it was chosen by depth and `fp`.
        let reason = unsafe { runtime.enter(compiled.code, &units.exits, fuel, state, streams) }?;
        match reason {
            Reason::Guard => self.profile(1, state, streams)?,
            Reason::Result => units.profile.note_result(state.pc - 1, state),
            Reason::Entry => {
                for (slot, _) in &compiled.region.slots {
                    self.note_slot(state, *slot);
                }
            }
            Reason::Done | Reason::Room | Reason::Callee => return Ok(()),
        }
        let is_out_of_date = compiled.generation != self.compiler.units.profile.generation;
        if is_out_of_date && spot.compilations < MOST_COMPILATIONS {
            spot.compiled.swap_remove(index);
            self.compiler.units.forget_versions();
            self.profile(REPROFILE_STEPS, state, streams)?;
        }
        Ok(())
    }
}
