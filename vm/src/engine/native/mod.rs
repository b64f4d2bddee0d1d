//! The native engine: compiles hot loops and calls with Cranelift, and runs them.
//!
//! ```text
//! analysis ──► translate ──► compiler ──► runtime ──► exit
//! blocks,      Cranelift IR  machine      the way in  the way back to
//! loops, slots with guards   code                     the interpreter
//! ```
//!
//! This file decides when to compile. The interpreter counts how often it passes each loop head
//! and each call. One whose counter reaches a threshold is a *hot spot*: it is profiled, compiled
//! by `jit`, and from then on run as machine code.

mod analysis;
mod budget;
mod compiler;
mod exit;
mod jit;
mod kind;
mod profile;
mod runtime;
mod translate;
mod unit;

use std::collections::BTreeMap;

use web_time::Instant;

use self::budget::Budget;
use self::jit::{HotSpot, Jit};
use self::unit::Refusal;
use crate::code::instruction::Instruction::{Jump, Jz};
use crate::engine::fused::StopCondition;
use crate::engine::interpreter::State;
use crate::fault::Outcome;
use crate::io::clock::Clock;
use crate::io::console::Streams;

/// The count at which a loop head or a call is hot. A call adds 1.
const THRESHOLD: i32 = 2000;
/// What an iteration of a loop adds, so that a loop is compiled before the calls within it.
const ITERATION_WEIGHT: i32 = 4;
/// How far a loop's counter must move while a call in it gets hot, for the call to wait for it.
const LEAST_PROGRESS: u32 = 64;
/// A loop around a compiled one has only the way in and out to gain, and has to compile all of it
/// again. That pays after about this many iterations for each instruction.
const ITERATIONS_TO_REPAY: i32 = 50;
/// Few hot spots are smaller than this, so a smaller allowance is not worth an attempt.
const LEAST_ALLOWANCE: usize = 150;
/// The steps that are profiled before a hot spot is first compiled.
const PROFILE_STEPS: usize = 1500;
/// The most instructions that are compiled for one hot spot when there is no budget.
const EAGER_ALLOWANCE: usize = 100_000;

pub(crate) struct Native<'p> {
    /// A counter for each pc. Setting one below zero delays the next attempt to compile there.
    counters: Vec<i32>,
    /// The count at which the interpreter stops.
    threshold: i32,
    is_at_hot_spot: bool,
    hot_spots: BTreeMap<usize, HotSpot>,
    /// `None` compiles everything at once, whatever it costs.
    budget: Option<Budget>,
    /// The compiler, which is started at the first hot spot.
    jit: Option<Jit<'p>>,
}

impl StopCondition for Native<'_> {
    #[inline(always)]
    fn stops_at_loop(&mut self, pc: usize) -> bool {
        self.count(pc, ITERATION_WEIGHT)
    }

    #[inline(always)]
    fn stops_at_call(&mut self, pc: usize) -> bool {
        self.count(pc, 1)
    }
}

impl<'p> Native<'p> {
    pub(crate) fn new(state: &State<'p>, is_eager: bool) -> Native<'p> {
        Native {
            counters: vec![0; state.program.instructions().len()],
            threshold: if is_eager { 0 } else { THRESHOLD },
            is_at_hot_spot: false,
            hot_spots: BTreeMap::new(),
            budget: if is_eager { None } else { Some(Budget::new()) },
            jit: None,
        }
    }

    /// Adds to the counter of `pc`, and returns whether `pc` is hot.
    #[inline(always)]
    fn count(&mut self, pc: usize, weight: i32) -> bool {
        if self.counters[pc] < self.threshold {
            self.counters[pc] += weight;
            return false;
        }
        self.is_at_hot_spot = true;
        true
    }

    /// Goes on from where the fused loop has stopped, by at least one instruction.
    pub(crate) fn go_on(
        &mut self,
        state: &mut State<'p>,
        streams: &mut Streams<'_>,
    ) -> Outcome<()> {
        let pc = state.pc;
        if self.is_at_hot_spot {
            self.run_hot_spot(state, streams)?;
        }
        if state.pc != pc || state.is_finished() {
            return Ok(());
        }
        state.step(streams)?;
        // The fused loop did not make this jump, so the iteration has to be counted here.
        let has_jumped = matches!(state.program.instructions()[pc], Jump(_) | Jz(_));
        if has_jumped && state.pc <= pc && self.stops_at_loop(state.pc) {
            self.run_hot_spot(state, streams)?;
        }
        Ok(())
    }

    /// Runs the machine code of the hot spot at `pc`, compiling it first if the budget allows.
    fn run_hot_spot(&mut self, state: &mut State<'p>, streams: &mut Streams<'_>) -> Outcome<()> {
        self.is_at_hot_spot = false;
        if self.jit.is_none() {
            self.jit = Jit::new(state);
        }
        let Some(jit) = &mut self.jit else {
            // This system cannot run native code, so leave everything to the interpreter.
            self.counters.fill(i32::MIN);
            return Ok(());
        };
        if jit.loses_integer_globals(state) {
            self.hot_spots.clear();
        }
        let pc = state.pc;
        let spot = self.hot_spots.entry(pc).or_default();
        let Some(index) = jit.find_code(spot, state) else {
            return self.compile_hot_spot(state, streams);
        };
        if self.budget.is_none() || !spot.timing.wants_sample() {
            return jit.run(spot, index, state, streams);
        }
        let started = Instant::now();
        jit.run(spot, index, state, streams)?;
        if spot.timing.is_too_brief(started.elapsed()) {
            self.counters[pc] = -spot.timing.back_off();
        }
        Ok(())
    }

    /// Takes a hot spot that has no code one stage further: it waits, is profiled, or is compiled
    /// and run.
    fn compile_hot_spot(
        &mut self,
        state: &mut State<'p>,
        streams: &mut Streams<'_>,
    ) -> Outcome<()> {
        let (pc, jit) = (state.pc, self.jit.as_mut().expect("the caller has started it"));
        let spot = self.hot_spots.entry(pc).or_default();
        let allowance = self.budget.as_ref().map_or(EAGER_ALLOWANCE, Budget::allowance);
        let has_budget = self.budget.is_some();
        // A call is best compiled as part of the loop that it is in, if that is getting hot too.
        let mut waits_for_loop = false;
        if has_budget
            && !jit.is_loop_head(pc)
            && let Some(head) = jit.enclosing_loop(state)
        {
            let count = self.counters[head];
            waits_for_loop = count > 0 && count.abs_diff(spot.count_of_loop) >= LEAST_PROGRESS;
            spot.count_of_loop = count;
        }
        if waits_for_loop || allowance < LEAST_ALLOWANCE.max(spot.refused_allowance / 2 * 3) {
            self.counters[pc] = 0;
            return Ok(());
        }
        state.clock.charge(Clock::INTERVAL);
        let started = Instant::now();
        if let Some(budget) = self.budget.as_mut().filter(|_| !spot.is_profiled) {
            spot.is_profiled = true;
            jit.profile(PROFILE_STEPS, state, streams)?;
            budget.spend(started.elapsed());
            return Ok(());
        }
        let (compiled, size) = jit.compile(spot, allowance, state);
        if let Some(budget) = &mut self.budget {
            budget.spend_on_attempt(size, started.elapsed());
        }
        match compiled {
            Ok(index) => {
                if has_budget
                    && jit.is_loop_head(pc)
                    && let Some(outer) = jit.loop_around(pc)
                {
                    let delay = size as i32 * ITERATIONS_TO_REPAY * ITERATION_WEIGHT;
                    self.counters[outer] = self.counters[outer].saturating_sub(delay);
                }
                return jit.run(spot, index, state, streams);
            }
            Err(Refusal::TooCostly) => spot.refused_allowance = allowance,
            Err(Refusal::Unsuitable) => self.counters[pc] = -spot.timing.back_off(),
        }
        Ok(())
    }
}
