//! Dominators: block A dominates block B if every path from the entry to B goes through A.
//!
//! The dominators of a block are the block itself and those common to all its predecessors. They
//! form a chain, so it is enough to find each block's nearest one, its *immediate* dominator. This
//! is the iterative algorithm of Cooper, Harvey and Kennedy, which does just that.

use std::cmp::Reverse;

use crate::compiler::tac::Graph;

pub(crate) struct Dominators {
    /// The blocks that can be reached, in reverse postorder.
    pub order: Vec<usize>,
    /// For each such block, its immediate dominator. That of the entry is the entry.
    parents: Vec<Option<usize>>,
    /// The dominator tree is numbered in preorder, so the blocks that one dominates have a run of
    /// numbers. This is each block's first number, and how many there are.
    firsts: Vec<usize>,
    sizes: Vec<usize>,
}

impl Dominators {
    pub fn new(graph: &Graph) -> Dominators {
        let order = graph.reverse_postorder();
        let parents = immediate_dominators(graph, &order);
        let parent = |block: usize| parents[block].expect("the block can be reached");
        let mut sizes = vec![1; parents.len()];
        for &block in order[1..].iter().rev() {
            sizes[parent(block)] += sizes[block];
        }
        let (mut firsts, mut next_free) = (vec![0; parents.len()], vec![1; parents.len()]);
        for &block in &order[1..] {
            firsts[block] = next_free[parent(block)];
            next_free[parent(block)] += sizes[block];
            next_free[block] = firsts[block] + 1;
        }
        Dominators { order, parents, firsts, sizes }
    }

    pub fn is_reachable(&self, block: usize) -> bool {
        self.parents[block].is_some()
    }

    /// The entry has none.
    pub fn immediate(&self, block: usize) -> Option<usize> {
        self.parents[block].filter(|_| block != 0)
    }

    pub fn dominates(&self, a: usize, b: usize) -> bool {
        let dominated = self.firsts[a]..self.firsts[a] + self.sizes[a];
        self.is_reachable(a) && self.is_reachable(b) && dominated.contains(&self.firsts[b])
    }
}

fn immediate_dominators(graph: &Graph, order: &[usize]) -> Vec<Option<usize>> {
    let mut ranks = vec![0; graph.blocks.len()];
    for (rank, &block) in order.iter().enumerate() {
        ranks[block] = rank;
    }
    let mut parents = vec![None; graph.blocks.len()];
    parents[0] = Some(0);
    let mut has_changed = true;
    while has_changed {
        has_changed = false;
        for &block in &order[1..] {
            let mut predecessors = graph.blocks[block].predecessors.clone();
            predecessors.retain(|&predecessor| parents[predecessor].is_some());
            // With the deepest first, the search climbs the tree once, however many they are.
            predecessors.sort_unstable_by_key(|&predecessor| Reverse(ranks[predecessor]));
            let common_dominator = |mut a: usize, mut b: usize| {
                while a != b {
                    let deeper = if ranks[a] > ranks[b] { &mut a } else { &mut b };
                    *deeper = parents[*deeper].expect("its dominators were found before it");
                }
                a
            };
            let parent = predecessors.into_iter().reduce(common_dominator);
            has_changed |= parents[block] != parent;
            parents[block] = parent;
        }
    }
    parents
}
