//! Live variables: those whose present value may be read later.
//!
//! It flows backward, and the meet is union: `IN[B] = use(B) ∪ (OUT[B] − def(B))`.

use std::cell::Cell;

use super::aliases::Aliases;
use super::dataflow::{self, Direction, Problem};
use super::set::Set;
use crate::compiler::tac::{Function, Graph, Kind, Op, Var};

/// How many variables the passes follow across the edge of a block.
const MOST_FOLLOWED: usize = 256;

pub(crate) struct Liveness {
    /// The variables that are not followed, and count as live everywhere. That is always safe.
    is_always_live: Vec<Cell<bool>>,
    /// The followed variables that a call or a pointer can read.
    shared: Vec<Var>,
    most_followed: usize,
    /// Whether that was ever too few.
    has_given_up: Cell<bool>,
}

impl Liveness {
    /// The whole answer, to show.
    pub fn exact(function: &Function, aliases: &Aliases) -> Liveness {
        Liveness {
            is_always_live: function.vars().map(|var| function[var].is_array().into()).collect(),
            shared: function.vars().filter(|&var| !aliases.is_private(var)).collect(),
            most_followed: usize::MAX,
            has_given_up: Cell::new(false),
        }
    }

    /// A safe answer that takes linear time. It follows private variables only, and not too many.
    pub fn bounded(function: &Function, aliases: &Aliases) -> Liveness {
        let is_always_live = |var: Var| {
            let is_global = matches!(function[var].kind, Kind::Global(_));
            Cell::new(is_global || function.is_stack_array(var) || !aliases.is_private(var))
        };
        Liveness {
            is_always_live: function.vars().map(is_always_live).collect(),
            shared: Vec::new(),
            most_followed: MOST_FOLLOWED,
            has_given_up: Cell::new(false),
        }
    }

    pub fn is_always_live(&self, var: Var) -> bool {
        self.is_always_live[var.0].get()
    }

    pub fn is_live(&self, live: &Set, var: Var) -> bool {
        self.is_always_live(var) || live.contains(var.0)
    }

    /// For each block, the variables that are live at its top and at its bottom.
    pub fn of_blocks(&self, function: &Function, graph: &Graph) -> Vec<(Set, Set)> {
        let mut all = Vec::new();
        for (block, live_out) in graph.blocks.iter().zip(dataflow::solve(self, function, graph)) {
            let live_out = live_out.expect("a backward problem reaches every block");
            all.push((dataflow::across(self, function, block, live_out.clone()), live_out));
        }
        all
    }

    /// The locals whose first value, zero, may be read.
    pub fn locals_at_entry(function: &Function, aliases: &Aliases) -> Vec<Var> {
        let liveness = Liveness::bounded(function, aliases);
        let (live, _) = liveness.of_blocks(function, &Graph::new(function)).swap_remove(0);
        let locals = function.vars().filter(|&var| function[var].kind == Kind::Local);
        locals.filter(|&var| liveness.is_live(&live, var)).collect()
    }
}

impl Problem for Liveness {
    type Facts = Set;
    const DIRECTION: Direction = Direction::Backward;

    fn boundary(&self, _: &Function) -> Set {
        Set::default()
    }

    fn transfer(&self, live: &mut Set, function: &Function, position: usize) {
        let instruction = &function.body[position];
        if let Some(result) = instruction.result {
            live.remove(result.0);
        }
        for var in instruction.reads() {
            if !self.is_always_live(var) {
                live.insert(var.0);
            }
        }
        for &var in &self.shared {
            let is_read = match instruction.op {
                Op::Call(_) | Op::LoadThrough => true,
                Op::Return => matches!(function[var].kind, Kind::Global(_)),
                _ => false,
            };
            if is_read {
                live.insert(var.0);
            }
        }
    }

    fn meet(&self, live: &mut Set, other: &Set) {
        live.union(other);
        if live.count() > self.most_followed {
            // There are too many, so those that were declared first are no longer followed.
            for member in live.iter().take(live.count() - self.most_followed / 2) {
                self.is_always_live[member].set(true);
            }
            self.has_given_up.set(true);
        }
        if self.has_given_up.get() {
            for member in live.clone().iter().filter(|&it| self.is_always_live(Var(it))) {
                live.remove(member);
            }
        }
    }
}
