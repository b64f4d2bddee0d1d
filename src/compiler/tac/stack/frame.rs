//! Gives a slot in the frame to each variable that does not stay on the stack.
//!
//! This is register allocation by linear scan, with as many registers as it likes. Each variable
//! is live within an interval of the code, and two whose intervals do not overlap share a slot. A
//! function whose locals all fit in the slots of dead parameters needs no frame at all.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use super::schedule::{Fate, Schedule};
use crate::compiler::ir::Type;
use crate::compiler::tac::analysis::aliases::Aliases;
use crate::compiler::tac::analysis::frequency::frequencies;
use crate::compiler::tac::analysis::liveness::Liveness;
use crate::compiler::tac::analysis::loops::Loops;
use crate::compiler::tac::{Function, Graph, Kind, Op, Var};

pub(super) struct Frame {
    /// For each variable that has a slot, its offset from `fp`.
    pub offsets: Vec<Option<i32>>,
    /// The slots from `fp` up. That of an array has many cells.
    pub slots: Vec<Slot>,
    /// The cells under this offset can be reached through an address.
    pub first_private: i32,
    /// The cells under this offset start as the integer 0, from `first_private` on.
    pub end_of_integers: i32,
    pub size: i32,
}

pub(super) struct Slot {
    /// The first variable to use it, and whether that may read the value that it starts with.
    pub first: Var,
    pub is_read_first: bool,
}

/// Time is counted in half instructions: first the operands are read, and then the result written.
#[derive(Clone, Copy)]
struct Interval {
    start: usize,
    end: usize,
}

impl Frame {
    pub fn new(
        function: &Function,
        graph: &Graph,
        aliases: &Aliases,
        liveness: &Liveness,
        schedule: &Schedule,
    ) -> Frame {
        let intervals = intervals(function, graph, liveness);
        let owners = share_slots(function, &intervals, &needs_slot(function, schedule));
        let is_addressed = |var: Var| function.is_stack_array(var) || !aliases.is_private(var);
        let is_integer =
            |var: Var| !matches!(function[var].ty, Type::Real | Type::Str | Type::Vector(..));

        // The array that is used most goes at `fp` itself, where its address takes one step.
        let mut locals: Vec<Var> = function.vars().skip(function.parameter_count).collect();
        locals.retain(|&var| owners[var.0] == Some(var));
        let busiest = busiest_array(function, graph);
        locals.sort_by_key(|&var| (Some(var) != busiest, !is_addressed(var), !is_integer(var)));

        let offsets = vec![None; function.variables.len()];
        let mut frame =
            Frame { offsets, slots: Vec::new(), first_private: 0, end_of_integers: 0, size: 0 };
        for index in 0..function.parameter_count {
            frame.offsets[index] = Some(index as i32 - function.parameter_count as i32);
        }
        for var in locals {
            frame.offsets[var.0] = Some(frame.size);
            frame.slots.push(Slot { first: var, is_read_first: intervals[var.0].start == 0 });
            let cells = if function.is_stack_array(var) { function[var].ty.cells() } else { 1 };
            frame.size = frame.size.saturating_add(cells);
            if is_addressed(var) {
                frame.first_private = frame.size;
            } else if is_integer(var) {
                frame.end_of_integers = frame.size;
            }
        }
        for var in function.vars() {
            frame.offsets[var.0] = owners[var.0].and_then(|owner| frame.offsets[owner.0]);
        }
        frame
    }

    /// Such as `total at fp+1`, for each variable that has a slot.
    pub fn describe(&self, function: &Function) -> Vec<String> {
        let place =
            |var: Var| Some(format!("{} at fp{:+}", function[var].name, self.offsets[var.0]?));
        function.vars().filter_map(place).collect()
    }
}

/// For each variable, whether it is ever read or written while it is not waiting on the stack.
fn needs_slot(function: &Function, schedule: &Schedule) -> Vec<bool> {
    let mut needs_slot = vec![false; function.variables.len()];
    let mut kept_until: Vec<Option<usize>> = vec![None; function.variables.len()];
    for (position, instruction) in function.body.iter().enumerate() {
        for var in instruction.reads() {
            needs_slot[var.0] |= kept_until[var.0] < Some(position);
        }
        if let Op::Address(var) = instruction.op {
            needs_slot[var.0] = true;
        }
        match (schedule.fate(position), instruction.result) {
            (Fate::Kept { var, last_use }, _) => kept_until[var.0] = Some(last_use),
            (Fate::Stored, Some(var)) => needs_slot[var.0] |= kept_until[var.0] <= Some(position),
            _ => {}
        }
    }
    needs_slot
}

fn intervals(function: &Function, graph: &Graph, liveness: &Liveness) -> Vec<Interval> {
    let mut intervals = vec![Interval { start: usize::MAX, end: 0 }; function.variables.len()];
    let mut include = |var: usize, time: usize| {
        let Interval { start, end } = intervals[var];
        intervals[var] = Interval { start: start.min(time), end: end.max(time) };
    };
    for (block, (live_in, live_out)) in graph.blocks.iter().zip(liveness.of_blocks(function, graph))
    {
        for var in live_in.iter() {
            include(var, 2 * block.range.start);
        }
        for var in live_out.iter() {
            include(var, 2 * block.last() + 1);
        }
    }
    for (position, instruction) in function.body.iter().enumerate() {
        for var in instruction.reads() {
            include(var.0, 2 * position);
        }
        if let Some(result) = instruction.result {
            include(result.0, 2 * position + 1);
        }
    }
    for var in function.vars() {
        if liveness.is_always_live(var) {
            include(var.0, usize::MAX);
        }
        if liveness.is_always_live(var) || function[var].kind == Kind::Parameter {
            include(var.0, 0);
        }
    }
    intervals
}

/// For each variable that needs a slot, the first variable to use that slot. Only those of one type
/// share, because native code is fastest when a slot always holds the same kind of value.
fn share_slots(
    function: &Function,
    intervals: &[Interval],
    needs_slot: &[bool],
) -> Vec<Option<Var>> {
    let mut vars: Vec<Var> = function.vars().collect();
    vars.retain(|&var| match function[var].kind {
        Kind::Global(_) => false,
        Kind::Parameter => true,
        Kind::Local | Kind::Temporary => needs_slot[var.0],
    });
    vars.sort_by_key(|var| intervals[var.0].start);
    let mut owners = vec![None; function.variables.len()];
    // For each type, the slots, with the one that is free soonest on top.
    let mut slots: HashMap<_, BinaryHeap<Reverse<(usize, Var)>>> = HashMap::new();
    for var in vars {
        let Interval { start, end } = intervals[var.0];
        let slots = slots.entry((function[var].ty, function[var].is_pointer)).or_default();
        let mut owner = var;
        if let Some(&Reverse((last_end, earlier))) = slots.peek()
            && last_end < start
        {
            slots.pop();
            owner = earlier;
        }
        slots.push(Reverse((end, owner)));
        owners[var.0] = Some(owner);
    }
    owners
}

fn busiest_array(function: &Function, graph: &Graph) -> Option<Var> {
    if !function.has_local_array() {
        return None;
    }
    let mut reads = vec![0.0_f64; function.variables.len()];
    for (block, frequency) in graph.blocks.iter().zip(frequencies(graph, &Loops::new(graph))) {
        for var in function.body[block.range.clone()].iter().flat_map(|it| it.reads()) {
            reads[var.0] += frequency;
        }
    }
    let arrays = function
        .vars()
        .filter(|&it| function.is_stack_array(it) && function[it].kind == Kind::Local);
    arrays.max_by(|a, b| reads[a.0].total_cmp(&reads[b.0]))
}
