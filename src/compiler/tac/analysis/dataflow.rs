//! The iterative solver for dataflow problems.
//!
//! A problem says what is known at the boundary of the function, how one instruction changes what
//! is known (the transfer function), and how the facts of two paths combine (the meet). The solver
//! carries facts along the edges of the graph until none of them changes. Going forward, that is
//! the textbook's pair of equations:
//!
//! ```text
//! OUT[B] = transfer(B, IN[B])        IN[B] = the meet of OUT[P] for each predecessor P of B
//! ```

use std::collections::BTreeSet;

use crate::compiler::tac::{Block, Function, Graph};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Direction {
    Forward,
    Backward,
}

pub(crate) trait Problem {
    type Facts: Clone;
    const DIRECTION: Direction;

    /// The facts at the function's start, or in a backward problem at its ends.
    fn boundary(&self, function: &Function) -> Self::Facts;

    /// Carries the facts across the instruction at `position`.
    fn transfer(&self, facts: &mut Self::Facts, function: &Function, position: usize);

    /// Combines the facts of another path into `facts`, and tells whether that changed them.
    fn meet(&self, facts: &mut Self::Facts, other: &Self::Facts) -> bool;

    /// The meet at the top of a loop. Facts that could go on changing for ever must give up here.
    fn widen(&self, facts: &mut Self::Facts, other: &Self::Facts) -> bool {
        self.meet(facts, other)
    }

    /// Adds what is learnt when the `if_false` at `position` finds its condition to be `outcome`.
    /// It gives `false` if that cannot happen.
    fn assume(&self, _: &mut Self::Facts, _: &Function, _position: usize, _outcome: bool) -> bool {
        true
    }
}

/// For each block, the facts that flow into it: at its top, or in a backward problem at its
/// bottom. A block that no path reaches has none.
pub(crate) fn solve<P: Problem>(
    problem: &P,
    function: &Function,
    graph: &Graph,
) -> Vec<Option<P::Facts>> {
    let is_forward = P::DIRECTION == Direction::Forward;
    let mut inflow = vec![None; graph.blocks.len()];
    // A backward problem starts from every block, since an endless loop leads to no exit.
    let starts = if is_forward { 0..1 } else { 0..graph.blocks.len() };
    inflow[starts.clone()].fill(Some(problem.boundary(function)));

    // Blocks are taken in the direction of the flow, so a loop settles before what follows it.
    let mut worklist: BTreeSet<usize> = starts.collect();
    while let Some(index) = if is_forward { worklist.pop_first() } else { worklist.pop_last() } {
        let block = &graph.blocks[index];
        let facts = inflow[index].clone().expect("a block on the worklist has been reached");
        let outflow = across(problem, function, block, facts);
        let neighbours = if is_forward { &block.successors } else { &block.predecessors };
        for (edge, &next) in neighbours.iter().enumerate() {
            let mut facts = outflow.clone();
            let is_test = is_forward && neighbours.len() == 2;
            if is_test && !problem.assume(&mut facts, function, block.last(), edge == 0) {
                continue;
            }
            let has_changed = match &mut inflow[next] {
                Some(old) if is_forward && next <= index => problem.widen(old, &facts),
                Some(old) => problem.meet(old, &facts),
                unreached => {
                    *unreached = Some(facts);
                    true
                }
            };
            if has_changed {
                worklist.insert(next);
            }
        }
    }
    inflow
}

/// Carries facts across a whole block.
pub(crate) fn across<P: Problem>(
    problem: &P,
    function: &Function,
    block: &Block,
    mut facts: P::Facts,
) -> P::Facts {
    for position in positions(block, P::DIRECTION) {
        problem.transfer(&mut facts, function, position);
    }
    facts
}

/// Solves the problem, and then visits each instruction with the facts that flow into it. The
/// visitor may replace that instruction by an equivalent one.
pub(crate) fn visit<P: Problem>(
    problem: &P,
    function: &mut Function,
    graph: &Graph,
    mut visitor: impl FnMut(&mut Function, usize, &P::Facts),
) {
    for (block, facts) in graph.blocks.iter().zip(solve(problem, function, graph)) {
        let Some(mut facts) = facts else { continue };
        for position in positions(block, P::DIRECTION) {
            visitor(function, position, &facts);
            problem.transfer(&mut facts, function, position);
        }
    }
}

/// The positions of a block's instructions, in the order that facts flow through them.
fn positions(block: &Block, direction: Direction) -> impl Iterator<Item = usize> {
    (0..block.range.len()).map(move |step| match direction {
        Direction::Forward => block.range.start + step,
        Direction::Backward => block.last() - step,
    })
}
