//! Loop-invariant code motion: compute before a loop what is the same in every turn of it.
//!
//! ```text
//!                                  t1 = i * n
//! L1: t1 = i * n               L1:
//!     t2 = t1 + k           ►      t2 = t1 + k
//!     ...                          ...
//!     if_false t5 goto L1          if_false t5 goto L1
//! ```
//!
//! An instruction is invariant if the loop changes none of its operands, nor the memory that it
//! reads. One that cannot fault may move even if the loop might never have run it. One that can
//! fault moves only if it is the first thing in the loop that could be noticed.

use std::collections::HashSet;

use super::Log;
use crate::compiler::ir::Type;
use crate::compiler::tac::analysis::aliases::{Aliases, Memory};
use crate::compiler::tac::analysis::frequency::{TURNS, frequencies};
use crate::compiler::tac::analysis::loops::Loops;
use crate::compiler::tac::analysis::uses::Uses;
use crate::compiler::tac::{Function, Graph, Instruction, Op, Operand, Var};

/// What is known of one loop.
#[derive(Clone)]
struct Summary {
    /// The blocks that are in it and in no inner loop.
    own_blocks: Vec<usize>,
    /// The first and the last position of all its code, and the memory that all of it may write.
    first: usize,
    last: usize,
    writes: Memory,
}

struct Mover<'a> {
    graph: &'a Graph,
    aliases: &'a Aliases<'a>,
    uses: Uses,
    /// For each variable, the positions at which it is assigned.
    assignments: Vec<Vec<usize>>,
    costs: Vec<f64>,
    frequencies: Vec<f64>,
}

pub(super) fn run(function: &mut Function, aliases: &Aliases, log: &mut Log) {
    let graph = Graph::new(function);
    let loops = Loops::new(&graph);
    if loops.all.is_empty() {
        return;
    }
    let mut assignments = vec![Vec::new(); function.variables.len()];
    for (position, instruction) in function.body.iter().enumerate() {
        if let Some(result) = instruction.result {
            assignments[result.0].push(position);
        }
    }
    let uses = Uses::new(function);
    let (costs, frequencies) = (uses.tree_costs(function), frequencies(&graph, &loops));
    let mover = Mover { graph: &graph, aliases, uses, assignments, costs, frequencies };

    let mut additions = Vec::new();
    for (number, summary) in summaries(function, &graph, &loops, aliases).iter().enumerate() {
        let header = loops.all[number].header;
        // The code goes just above the header, so the loop itself must not pass through there.
        if header > 0 && loops.contains(number, header - 1) {
            continue;
        }
        let chosen = mover.worth_moving(function, header, mover.movable(function, header, summary));
        if chosen.is_empty() {
            continue;
        }
        let mut preheader = Vec::from_iter(redirect_entries(function, &graph, &loops, number));
        for position in chosen {
            let instruction = &function.body[position];
            log.note(instruction.span, || {
                format!(
                    "{} is the same in every turn: moved before the loop",
                    function.show(instruction)
                )
            });
            preheader.push(mover.take_out(function, position));
        }
        additions.extend(preheader.into_iter().map(|it| (graph.blocks[header].range.start, it)));
    }
    function.splice(additions);
}

fn summaries(function: &Function, graph: &Graph, loops: &Loops, aliases: &Aliases) -> Vec<Summary> {
    let empty =
        Summary { own_blocks: Vec::new(), first: usize::MAX, last: 0, writes: Memory::NONE };
    let mut summaries = vec![empty; loops.all.len()];
    for (index, block) in graph.blocks.iter().enumerate() {
        let Some(number) = loops.innermost[index] else { continue };
        summaries[number].own_blocks.push(index);
        for position in block.range.clone() {
            summaries[number].include(
                position,
                position,
                aliases.written_by(&function.body[position]),
            );
        }
    }
    for (number, inner) in loops.all.iter().enumerate() {
        if let Some(outer) = inner.parent {
            let Summary { first, last, writes, .. } = summaries[number];
            summaries[outer].include(first, last, writes);
        }
    }
    summaries
}

impl Summary {
    fn include(&mut self, first: usize, last: usize, writes: Memory) {
        self.first = self.first.min(first);
        self.last = self.last.max(last);
        self.writes = self.writes | writes;
    }
}

/// Makes the jumps into a loop go to a new label, and gives that, if there are any such jumps.
fn redirect_entries(
    function: &mut Function,
    graph: &Graph,
    loops: &Loops,
    number: usize,
) -> Option<Instruction> {
    let header = &graph.blocks[loops.all[number].header];
    let mut entry = None;
    for &outside in header.predecessors.iter().filter(|&&block| !loops.contains(number, block)) {
        let last = graph.blocks[outside].last();
        let Some(target) = function.body[last].op.target() else { continue };
        if function.body[header.range.clone()]
            .iter()
            .take_while(|it| it.op.is_label())
            .any(|it| it.op == Op::Label(target))
        {
            let label = *entry.get_or_insert_with(|| function.new_label());
            function.body[last].retarget(label);
        }
    }
    entry.map(|label| function.body[header.range.start].sibling(Op::Label(label), None, Vec::new()))
}

impl Mover<'_> {
    /// The positions of the loop's instructions that could move out of it.
    fn movable(&self, function: &Function, header: usize, summary: &Summary) -> Vec<usize> {
        let (mut movable, mut invariant) = (Vec::new(), HashSet::new());
        for &block in &summary.own_blocks {
            let mut comes_first = block == header;
            for position in self.graph.blocks[block].range.clone() {
                let instruction = &function.body[position];
                let (op, operands) = (instruction.op, &instruction.operands);
                let is_fixed = |var| invariant.contains(&var) || !self.is_assigned(var, summary);
                let is_invariant = (op.is_expression() || op.is_check())
                    && instruction.reads().all(is_fixed)
                    && !self.aliases.read_by(op, operands).overlaps(summary.writes);
                if is_invariant && (comes_first || is_harmless(function, instruction)) {
                    movable.push(position);
                    invariant.extend(
                        instruction.result.filter(|&it| self.uses.definition(it).is_some()),
                    );
                } else if function.can_fault(instruction) || matches!(op, Op::Write { .. }) {
                    comes_first = false;
                }
            }
        }
        movable
    }

    fn is_assigned(&self, var: Var, summary: &Summary) -> bool {
        let positions = &self.assignments[var.0];
        let next = positions.get(positions.partition_point(|&position| position < summary.first));
        next.is_some_and(|&position| position <= summary.last)
    }

    /// Those that save more steps in the loop than they then take before it, with what they need.
    fn worth_moving(&self, function: &Function, header: usize, movable: Vec<usize>) -> Vec<usize> {
        let entries = self.frequencies[header] / TURNS;
        let (mut chosen, mut needed) = (Vec::new(), HashSet::new());
        for position in movable.into_iter().rev() {
            let (instruction, cost) = (&function.body[position], self.costs[position]);
            let saving = (cost - 1.0) * self.frequencies[self.graph.block_at(position)];
            // All that can fault move together, so that they stay in order.
            if function.can_fault(instruction)
                || instruction.result.is_some_and(|result| needed.contains(&result))
                || saving > (cost + 1.0) * entries
            {
                chosen.push(position);
                needed.extend(instruction.reads());
            }
        }
        chosen.reverse();
        chosen
    }

    /// Gives the instruction to put before the loop. A variable must still be assigned in its turn,
    /// so it gets the value from a new temporary.
    fn take_out(&self, function: &mut Function, position: usize) -> Instruction {
        let mut moved = function.body[position].clone();
        match moved.result {
            Some(result) if self.uses.definition(result).is_none() => {
                let temporary = function.temporary_like(result);
                moved.result = Some(temporary);
                function.body[position].change(Op::Copy, vec![Operand::Var(temporary)]);
            }
            _ => function.body[position].delete(),
        }
        moved
    }
}

/// Whether it may run where the program would not have run it. A load may rely on a test or a check
/// before it, a string may be huge, and under `--sanitize` an operand may be unset.
fn is_harmless(function: &Function, instruction: &Instruction) -> bool {
    !function.can_fault(instruction)
        && instruction.op != Op::Load
        && instruction.result.is_none_or(|result| function[result].ty != Type::Str)
        && !function.is_sanitized()
}
