//! The native engine: compiles hot loops and calls with Cranelift, and runs them.
//!
//! ```text
//! analysis ──► translate ──► compiler ──► runtime ──► exit
//! blocks,      Cranelift IR  machine      the way in  the way back to
//! loops, slots with guards   code                     the interpreter
//! ```
//!
//! This file decides when. The interpreter counts how often it passes each *gate*: the head of a
//! loop, or a call. A hot gate is rehearsed for the `profile`, compiled, and from then on entered.

mod analysis;
mod budget;
mod compiler;
mod exit;
mod kind;
mod profile;
mod runtime;
mod translate;
mod unit;

use std::collections::BTreeMap;
use std::time::Instant;

use self::analysis::Plan;
use self::budget::{Budget, Worth};
use self::compiler::{Compiler, Refusal};
use self::exit::Reason;
use self::kind::Kind;
use self::profile::Site;
use self::runtime::Code;
use self::unit::Region;
use crate::clock::Clock;
use crate::console::Streams;
use crate::fault::Outcome;
use crate::fused::Watch;
use crate::instruction::Instruction::{Call, Jump, Jz, Pop, Pusha};
use crate::interpreter::State;

/// The heat at which a gate is hot. A call adds 1.
const HOT: i32 = 2000;
/// What a turn of a loop adds, so that a loop is compiled before the calls within it.
const TURN: i32 = 4;
/// The steps that the profile sees before a gate is compiled, and after a guess has failed.
const REHEARSAL: usize = 1500;
const CORRECTION: usize = 100;
/// How often one gate may be compiled: for another depth of the stack, or with better guesses.
const MOST_COMPILATIONS: u32 = 12;
/// The instructions that one gate may bring with it where there is no budget.
const EAGER_ALLOWANCE: usize = 100_000;
/// Under a time limit, the steps that native code takes between two looks at the clock.
const SLICE: u64 = 1 << 25;

pub(crate) struct Native<'p> {
    /// By pc. Below zero, a gate is resting.
    heat: Vec<i32>,
    /// The heat at which the interpreter stops.
    threshold: i32,
    is_at_hot_gate: bool,
    gates: BTreeMap<usize, Gate>,
    /// `None` compiles everything at once, whatever it costs.
    budget: Option<Budget>,
    /// Started when the first gate gets hot.
    workshop: Option<Workshop<'p>>,
}

struct Workshop<'p> {
    compiler: Compiler<'p>,
    loop_ends: BTreeMap<usize, usize>,
}

#[derive(Default)]
struct Gate {
    entries: Vec<Entry>,
    is_rehearsed: bool,
    compilations: u32,
    /// An allowance that proved too small.
    refused_allowance: usize,
    worth: Worth,
}

struct Entry {
    region: Region,
    code: Code,
    /// The profile's generation when it was compiled.
    generation: u64,
}

impl Watch for Native<'_> {
    #[inline(always)]
    fn stops_at_loop(&mut self, pc: usize) -> bool {
        self.warm(pc, TURN)
    }

    #[inline(always)]
    fn stops_at_call(&mut self, pc: usize) -> bool {
        self.warm(pc, 1)
    }
}

impl<'p> Native<'p> {
    pub(crate) fn new(state: &State<'p>, is_eager: bool) -> Native<'p> {
        Native {
            heat: vec![0; state.program.instructions().len()],
            threshold: if is_eager { 0 } else { HOT },
            is_at_hot_gate: false,
            gates: BTreeMap::new(),
            budget: (!is_eager).then(Budget::new),
            workshop: None,
        }
    }

    #[inline(always)]
    fn warm(&mut self, pc: usize, by: i32) -> bool {
        if self.heat[pc] < self.threshold {
            self.heat[pc] += by;
            return false;
        }
        self.is_at_hot_gate = true;
        true
    }

    /// Goes on from where the fused loop has stopped, by at least one instruction.
    pub(crate) fn go_on(
        &mut self,
        state: &mut State<'p>,
        streams: &mut Streams<'_>,
    ) -> Outcome<()> {
        let pc = state.pc;
        self.visit(state, streams)?;
        if state.pc != pc || state.is_finished() {
            return Ok(());
        }
        state.step(streams)?;
        // The fused loop has not seen this jump, and may never see any of this loop's.
        let has_jumped = matches!(state.program.instructions()[pc], Jump(_) | Jz(_));
        if has_jumped && state.pc <= pc && self.stops_at_loop(state.pc) {
            self.visit(state, streams)?;
        }
        Ok(())
    }

    /// Takes over, if the interpreter has stopped at a hot gate.
    fn visit(&mut self, state: &mut State<'p>, streams: &mut Streams<'_>) -> Outcome<()> {
        if !std::mem::take(&mut self.is_at_hot_gate) {
            return Ok(());
        }
        let (pc, stack) = (state.pc, &state.memory.stack);
        if self.workshop.is_none() {
            self.workshop = Workshop::new(state);
        }
        let Some(workshop) = &mut self.workshop else {
            self.heat.fill(i32::MIN);
            return Ok(());
        };
        let gate = self.gates.entry(pc).or_default();
        let globals = workshop.compiler.globals;
        let mut index = gate.entries.iter().position(|entry| {
            entry.region.depth as usize == stack.sp - stack.fp
                && stack.fp >= globals + entry.region.lowest.unsigned_abs() as usize
        });
        if index.is_none() {
            let started = Instant::now();
            let allowance = self.budget.as_ref().map_or(EAGER_ALLOWANCE, Budget::allowance);
            if allowance / 3 * 2 <= gate.refused_allowance {
                // The calls in a loop rest with it, or they would spend what it is saving up.
                self.heat[pc] = -HOT;
                workshop.calls_in_loop(pc).for_each(|call| self.heat[call] = -HOT);
            } else if self.budget.is_some() && !std::mem::replace(&mut gate.is_rehearsed, true) {
                workshop.observe(REHEARSAL, state, streams)?;
            } else {
                match workshop.compile(gate, allowance, state) {
                    Ok(()) => index = Some(gate.entries.len() - 1),
                    Err(Refusal::TooCostly) => gate.refused_allowance = allowance,
                    Err(Refusal::Unsuitable) => self.heat[pc] = -gate.worth.rest(),
                }
            }
            self.budget.iter_mut().for_each(|budget| budget.spend(started.elapsed()));
            state.clock.charge(Clock::INTERVAL);
        }
        let Some(index) = index else { return Ok(()) };
        let started = (self.budget.is_some() && gate.worth.wants_sample()).then(Instant::now);
        workshop.run(gate, index, state, streams)?;
        if started.is_some_and(|started| gate.worth.is_too_brief(started.elapsed())) {
            self.heat[pc] = -gate.worth.rest();
        }
        Ok(())
    }
}

impl<'p> Workshop<'p> {
    fn new(state: &State<'p>) -> Option<Workshop<'p>> {
        let stack = &state.memory.stack;
        let globals = stack.calls.first().map_or(stack.fp, |call| call.saved_fp());
        let counts_steps = state.limits.steps.is_some() || state.limits.time.is_some();
        Some(Workshop {
            compiler: Compiler::new(state.program, globals, counts_steps)?,
            loop_ends: analysis::loop_ends(state.program.instructions()),
        })
    }

    fn calls_in_loop(&self, head: usize) -> impl Iterator<Item = usize> {
        let (code, end) = (self.compiler.program.instructions(), self.loop_ends.get(&head));
        (head..*end.unwrap_or(&head)).filter(|pc| matches!(code[*pc], Pusha(_)))
    }

    /// Interprets up to `steps` instructions for the profile.
    fn observe(
        &mut self,
        steps: usize,
        state: &mut State<'_>,
        streams: &mut Streams<'_>,
    ) -> Outcome<()> {
        for _ in 0..steps {
            if !state.is_finished() {
                self.compiler.profile.observe(state, streams)?;
            }
        }
        Ok(())
    }

    /// Adds an entry for the state as it is to the gate at which it stands.
    fn compile(
        &mut self,
        gate: &mut Gate,
        allowance: usize,
        state: &State<'_>,
    ) -> Result<(), Refusal> {
        if gate.compilations >= MOST_COMPILATIONS {
            return Err(Refusal::Unsuitable);
        }
        let (region, plan) = self.region(state).ok_or(Refusal::Unsuitable)?;
        let code = self.compiler.compile(region.clone(), plan, allowance);
        gate.compilations += u32::from(code.err() != Some(Refusal::TooCostly));
        let generation = self.compiler.profile.generation;
        gate.entries.push(Entry { region, code: code?, generation });
        Ok(())
    }

    /// The loop that starts at `pc`, or else the call there with the `pop` that follows it.
    fn region(&mut self, state: &State<'_>) -> Option<(Region, Plan)> {
        let (code, pc, stack) = (state.program.instructions(), state.pc, &state.memory.stack);
        let depth =
            i32::try_from(stack.sp - stack.fp).ok().filter(|it| *it < translate::FARTHEST)?;
        let (end, arguments) = match (self.loop_ends.get(&pc), &code[pc..]) {
            (Some(end), _) => (*end, 0),
            (None, [Pusha(callee), Call, rest @ ..]) => {
                let end = pc + 2 + usize::from(matches!(rest, [Pop(_), ..]));
                (end, self.compiler.plan(callee.index())?.arguments)
            }
            _ => return None,
        };
        let plan = Plan::new(code, pc, pc..end)?;
        let above_globals = stack.fp.checked_sub(self.compiler.globals)?;
        let lowest = -(above_globals.min(plan.arguments.max(arguments - depth) as usize) as i32);
        let named = plan.slots.iter().copied().chain(depth - arguments..depth);
        let slots = named.filter(|slot| (lowest..depth).contains(slot));
        let slots = slots.map(|slot| (slot, self.note_slot(state, slot))).collect();
        Some((Region { depth, lowest, slots, is_loop: self.loop_ends.contains_key(&pc) }, plan))
    }

    fn note_slot(&mut self, state: &State<'_>, slot: i32) -> Kind {
        let cell = state.memory.stack.read(state.memory.stack.fp as i64 + i64::from(slot));
        self.compiler.profile.note(Site::Slot(state.pc, slot), Kind::of(cell))
    }

    /// Runs one of a gate's entries. If a guess fails and the profile now knows better, the entry
    /// is dropped, to be compiled afresh.
    fn run(
        &mut self,
        gate: &mut Gate,
        index: usize,
        state: &mut State<'_>,
        streams: &mut Streams<'_>,
    ) -> Outcome<()> {
        let entry = &gate.entries[index];
        let most = if state.limits.time.is_some() { SLICE } else { 1 << 62 };
        let fuel = state.steps_left().min(most) as i64;
        let Compiler { runtime, exits, .. } = &mut self.compiler;
        // SAFETY: this compiler made the entry for this gate, and `visit` chose it by depth and `fp`.
        let reason = unsafe { runtime.enter(entry.code, exits, fuel, state, streams) }?;
        match reason {
            Reason::Guard => self.observe(1, state, streams)?,
            Reason::Result => self.compiler.profile.note_result(state.pc - 1, state),
            Reason::Entry => {
                for (slot, _) in &entry.region.slots {
                    self.note_slot(state, *slot);
                }
            }
            Reason::Done | Reason::Room | Reason::Callee => return Ok(()),
        }
        if entry.generation != self.compiler.profile.generation
            && gate.compilations < MOST_COMPILATIONS
        {
            gate.entries.swap_remove(index);
            self.compiler.forget_versions();
            self.observe(CORRECTION, state, streams)?;
        }
        Ok(())
    }
}
