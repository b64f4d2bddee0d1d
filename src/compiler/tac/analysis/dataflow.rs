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
    type Facts: Clone + PartialEq;
    const DIRECTION: Direction;

    /// The facts at the function's start, or in a backward problem at its ends.
    fn boundary(&self, function: &Function) -> Self::Facts;

    /// Carries the facts across the instruction at `position`.
    fn transfer(&self, facts: &mut Self::Facts, function: &Function, position: usize);

    /// Combines the facts of another path into `facts`.
    fn meet(&self, facts: &mut Self::Facts, other: &Self::Facts);

    /// The meet along a back edge. Facts that could go on changing for ever must give up here.
    fn widen(&self, facts: &mut Self::Facts, other: &Self::Facts) {
        self.meet(facts, other);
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
    let count = graph.blocks.len();
    let is_forward = P::DIRECTION == Direction::Forward;
    // A block's place in the order of the flow, and the blocks that facts come from and go to.
    let rank = |block: usize| if is_forward { block } else { count - 1 - block };
    let edges = |block: usize| {
        let Block { predecessors, successors, .. } = &graph.blocks[block];
        if is_forward { (predecessors, successors) } else { (successors, predecessors) }
    };
    let last_sources: Vec<usize> = (0..count)
        .map(|block| edges(block).0.iter().map(|&source| rank(source)).max().unwrap_or(0))
        .collect();
    // A backward problem starts from every block, since an endless loop leads to no exit.
    let starts = if is_forward { 0..1 } else { 0..count };

    let mut inflow: Vec<Option<P::Facts>> = vec![None; count];
    let mut outflow: Vec<Option<P::Facts>> = vec![None; count];
    // Each block has the turn in which it is due. They are taken in the order of the flow, and a
    // loop goes round again before what follows it is looked at.
    let mut worklist: BTreeSet<_> = starts.clone().map(|block| (2 * rank(block), block)).collect();
    while let Some((_, block)) = worklist.pop_first() {
        // The top of a loop builds on what it had, so that its facts move one way and must settle.
        let mut facts =
            if last_sources[block] >= rank(block) { inflow[block].clone() } else { None };
        if facts.is_none() && starts.contains(&block) {
            facts = Some(problem.boundary(function));
        }
        for &source in edges(block).0 {
            let Some(mut arriving) = outflow[source].clone() else { continue };
            if let (true, &[if_true, if_false]) = (is_forward, &graph.blocks[source].successors[..])
                && if_true != if_false
                && !problem.assume(
                    &mut arriving,
                    function,
                    graph.blocks[source].last(),
                    block == if_true,
                )
            {
                continue;
            }
            match &mut facts {
                Some(facts) if rank(source) >= rank(block) => problem.widen(facts, &arriving),
                Some(facts) => problem.meet(facts, &arriving),
                None => facts = Some(arriving),
            }
        }
        if facts == inflow[block] {
            continue;
        }
        outflow[block] =
            facts.clone().map(|it| across(problem, function, &graph.blocks[block], it));
        inflow[block] = facts;
        for &next in edges(block).1 {
            let goes_back = rank(next) <= rank(block);
            worklist.insert((
                if goes_back { 2 * last_sources[next] + 1 } else { 2 * rank(next) },
                next,
            ));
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
