//! Decides which values wait on the stack, and when each operand is pushed.
//!
//! A value can stay where it was computed until its last use, if it is then on top, and the code
//! between is a closed stretch. That saves storing it and loading it. Other uses on the way read
//! its cell with `pushl`. In `t = a * b; u = x - t`, the `x` belongs under `t`, so it is pushed
//! early, before `a`. That is right as long as nothing changes `x` in between.
//!
//! The two arms of a choice can leave their value on the stack too. It then counts as computed at
//! the label where they join.

use super::regions::Regions;
use super::select::pushed_operands;
use crate::compiler::tac::analysis::aliases::{Aliases, History};
use crate::compiler::tac::analysis::dataflow;
use crate::compiler::tac::analysis::liveness::Liveness;
use crate::compiler::tac::{Block, Function, Graph, Kind, Op, Operand, Var};

/// What becomes of the value that is computed at a position.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Fate {
    Stored,
    /// Nothing reads it.
    Dropped,
    /// It waits on the stack, and the instruction at `last_use` takes it off.
    Kept {
        var: Var,
        last_use: usize,
    },
    /// It is one arm of a choice, and shares the fate of the label at this position.
    Joins(usize),
}

pub(super) struct Schedule {
    fates: Vec<Fate>,
    /// For each position, the operands to push before it, the last first, each with its reader.
    pub pushes: Vec<Vec<(Operand, usize)>>,
}

/// A value that is waiting on the stack.
#[derive(Clone, Copy)]
struct Waiting {
    /// Where it is computed, and where the computing of its whole tree starts.
    position: usize,
    start: usize,
}

/// Where an instruction's operands come from.
struct Plan {
    /// The positions of the values that it takes from the stack.
    taken: Vec<usize>,
    /// The other operands, the last first, each with the position before which it is pushed.
    pushes: Vec<(Operand, usize)>,
    start: usize,
}

impl Schedule {
    /// It may exchange the two operands of an instruction, where that keeps more on the stack.
    pub fn new(
        function: &mut Function,
        graph: &Graph,
        aliases: &Aliases,
        liveness: &Liveness,
    ) -> Schedule {
        let regions = Regions::new(function);
        let fates = candidates(function, graph, &regions, liveness);
        let mut schedule = Schedule { fates, pushes: vec![Vec::new(); function.body.len()] };
        schedule.simulate(function, &regions, aliases);
        schedule
    }

    pub fn fate(&self, position: usize) -> Fate {
        match self.fates[position] {
            Fate::Joins(label) if self.fates[label] == Fate::Stored => Fate::Stored,
            fate => fate,
        }
    }

    /// Goes through the code with a model of the stack. A candidate that is not on top at its last
    /// use is stored after all.
    fn simulate(&mut self, function: &mut Function, regions: &Regions, aliases: &Aliases) {
        let mut history = History::new(function, aliases);
        let (mut stack, mut starts) = (Vec::new(), Vec::new());
        // For each variable, the position of its newest candidate.
        let mut newest: Vec<Option<usize>> = vec![None; function.variables.len()];
        for position in 0..function.body.len() {
            let mut operands = pushed_operands(function, &function.body[position]);
            self.uncover_temporaries(function, position, &stack);
            let mut plan = self.plan(&operands, position, &stack, &history);
            if let Some(mirrored) = function.body[position].op.mirrored() {
                operands.reverse();
                let other = self.plan(&operands, position, &stack, &history);
                if other.taken.len() > plan.taken.len() {
                    function.body[position].change(mirrored, operands.clone());
                    plan = other;
                }
            }

            for candidate in operands.iter().filter_map(|operand| newest[operand.as_var()?.0]) {
                let ends_here = matches!(self.fates[candidate], Fate::Kept { last_use, .. } if last_use == position);
                if ends_here && plan.taken.binary_search_by(|taken| candidate.cmp(taken)).is_err() {
                    self.fates[candidate] = Fate::Stored;
                }
            }
            while let Some(Waiting { position: top, .. }) = stack.last()
                && !matches!(self.fates[*top], Fate::Kept { last_use, .. } if last_use > position)
            {
                stack.pop();
            }
            for (operand, before) in plan.pushes {
                self.pushes[before].push((operand, position));
            }

            let mut start = plan.start;
            starts.push(start);
            if let Fate::Kept { var, .. } = self.fates[position] {
                if function.body[position].op.is_label() {
                    start = starts[regions.previous(position + 1).expect("a choice is closed")];
                }
                newest[var.0] = Some(position);
                stack.push(Waiting { position, start });
            }
            history.record(&function.body[position], position);
        }
    }

    /// A value that is kept for later may lie in the middle of an expression, on top of temporaries
    /// that are needed now. Storing that one value is cheaper than storing all of those.
    fn uncover_temporaries(&mut self, function: &Function, position: usize, stack: &[Waiting]) {
        const DEEPEST: usize = 8;
        let top = &stack[stack.len().saturating_sub(DEEPEST)..];
        let is_needed_now = |it: &Waiting| match self.fates[it.position] {
            Fate::Kept { var, last_use } => {
                last_use == position && function[var].kind == Kind::Temporary
            }
            _ => false,
        };
        let Some(deepest) = top.iter().position(is_needed_now) else { return };
        let time_waited = position - top[deepest].position;
        for above in &top[deepest + 1..] {
            if let Fate::Kept { last_use, .. } = self.fates[above.position]
                && last_use > position
                && last_use - above.position > time_waited
            {
                self.fates[above.position] = Fate::Stored;
            }
        }
    }

    /// Matches the operands, from the last to the first, with the stack from the top down.
    fn plan(
        &self,
        operands: &[Operand],
        position: usize,
        stack: &[Waiting],
        history: &History,
    ) -> Plan {
        let mut plan = Plan { taken: Vec::new(), pushes: Vec::new(), start: position };
        let mut waiting =
            stack.iter().rev().filter(|it| self.fates[it.position] != Fate::Stored).peekable();
        for (index, &operand) in operands.iter().enumerate().rev() {
            // Of `x * x`, the first takes the value and the second reads it.
            let is_operand = |top: &&Waiting| {
                operand.as_var().is_some_and(|var| {
                    self.fates[top.position] == Fate::Kept { var, last_use: position }
                }) && !operands[..index].contains(&operand)
            };
            if let Some(top) = waiting.next_if(is_operand) {
                plan.taken.push(top.position);
                plan.start = top.start;
            } else if history.is_unchanged_since(operand, plan.start) {
                plan.pushes.push((operand, plan.start));
            } else {
                return self.plan(operands, position, &[], history);
            }
        }
        plan
    }
}

/// Finds the values whose last use is in the region that they are computed in. It goes backward,
/// so it meets each last use before the definition.
fn candidates(
    function: &mut Function,
    graph: &Graph,
    regions: &Regions,
    liveness: &Liveness,
) -> Vec<Fate> {
    let mut fates = vec![Fate::Stored; function.body.len()];
    // For each position, the variables that are read there for the last time.
    let mut dying: Vec<Vec<Var>> = vec![Vec::new(); function.body.len()];
    dataflow::visit(liveness, function, graph, |function, position, live| {
        let instruction = &function.body[position];
        if instruction.result.is_none_or(|result| !liveness.is_live(live, result)) {
            fates[position] = Fate::Dropped;
        }
        let is_replaced =
            |var: Var| instruction.result == Some(var) && !liveness.is_always_live(var);
        dying[position] = instruction
            .reads()
            .filter(|&it| is_replaced(it) || !liveness.is_live(live, it))
            .collect();
    });
    let mut first_definitions = vec![None; function.variables.len()];
    for (position, instruction) in function.body.iter().enumerate().rev() {
        if let Some(result) = instruction.result {
            first_definitions[result.0] = Some(position);
        }
    }

    let mut last_uses: Vec<Option<usize>> = vec![None; function.variables.len()];
    for block in graph.blocks.iter().rev() {
        for position in block.range.clone().rev() {
            let choice = choice_at(function, graph, regions, block, position);
            let defined = match &choice {
                Some((var, _)) => Some(*var),
                None => function.body[position].result.filter(|_| fates[position] == Fate::Stored),
            };
            if let Some(var) = defined
                && let Some(last_use) =
                    last_uses[var.0].take_if(|it| regions.are_same(position + 1, *it))
            {
                fates[position] = Fate::Kept { var, last_use };
                for arm in choice.into_iter().flat_map(|(_, arms)| arms) {
                    fates[arm] = Fate::Joins(position);
                }
            }
            for &var in &dying[position] {
                // A later use that is sure to find its definition stands, with this one on its way.
                let later_stands =
                    last_uses[var.0].zip(first_definitions[var.0]).is_some_and(|(later, first)| {
                        first < position
                            && regions.are_same(first + 1, later)
                            && !regions.are_same(position, later)
                    });
                if !later_stands {
                    last_uses[var.0] = Some(position);
                }
            }
        }
    }
    fates
}

/// If the instruction at `position` is the label at which the arms of a choice join, the variable
/// that they all end by assigning, and the positions of those assignments.
fn choice_at(
    function: &Function,
    graph: &Graph,
    regions: &Regions,
    block: &Block,
    position: usize,
) -> Option<(Var, Vec<usize>)> {
    let is_label = |at: usize| function.body.get(at).is_some_and(|it| it.op.is_label());
    if position != block.range.start
        || !is_label(position)
        || is_label(position + 1)
        || position == 0
    {
        return None;
    }
    let start = regions.previous(position + 1)?;
    let mut arms = Vec::new();
    for &predecessor in &block.predecessors {
        let last = graph.blocks[predecessor].last();
        let arm =
            if matches!(function.body[last].op, Op::Goto(_)) { last.checked_sub(1)? } else { last };
        if !(start..position).contains(&arm) {
            return None;
        }
        arms.push(arm);
    }
    let var = function.body[*arms.first()?].result?;
    arms.iter().all(|&arm| function.body[arm].result == Some(var)).then_some((var, arms))
}
