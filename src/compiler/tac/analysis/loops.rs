//! Natural loops.
//!
//! A *back edge* goes to a block that dominates its source. That block is the *header* of a loop,
//! and the loop is the header with every block that can reach a back edge without passing through
//! it. Two loops with different headers are either disjoint or nested, so the loops form a tree.

use super::dominators::Dominators;
use crate::compiler::tac::Graph;

pub(crate) struct Loop {
    pub header: usize,
    /// The blocks that its back edges come from.
    pub latches: Vec<usize>,
    /// The loop directly around it.
    pub parent: Option<usize>,
}

pub(crate) struct Loops {
    /// Each comes before the loops around it.
    pub all: Vec<Loop>,
    /// For each block, the innermost loop that it is in.
    pub innermost: Vec<Option<usize>>,
}

impl Loops {
    pub fn new(graph: &Graph) -> Loops {
        let dominators = Dominators::new(graph);
        let mut loops = Loops { all: Vec::new(), innermost: vec![None; graph.blocks.len()] };
        for &header in dominators.order.iter().rev() {
            let mut latches = graph.blocks[header].predecessors.clone();
            latches.retain(|&latch| dominators.dominates(header, latch));
            latches.dedup();
            if !latches.is_empty() {
                loops.add(Loop { header, latches, parent: None }, graph, &dominators);
            }
        }
        loops
    }

    /// Finds the blocks of a loop, by going backward from its latches to its header.
    fn add(&mut self, new: Loop, graph: &Graph, dominators: &Dominators) {
        let number = self.all.len();
        let mut worklist = new.latches.clone();
        self.innermost[new.header] = Some(number);
        self.all.push(new);
        while let Some(mut block) = worklist.pop() {
            match self.around(block).last() {
                Some(outermost) if outermost == number => continue,
                // An inner loop has been found already, so the search goes on from its header.
                Some(outermost) => {
                    self.all[outermost].parent = Some(number);
                    block = self.all[outermost].header;
                }
                None => self.innermost[block] = Some(number),
            }
            let predecessors = graph.blocks[block].predecessors.iter();
            worklist.extend(predecessors.filter(|&&it| dominators.is_reachable(it)));
        }
    }

    /// The loops that a block is in, the innermost first.
    pub fn around(&self, block: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(self.innermost[block], |&inner| self.all[inner].parent)
    }

    pub fn contains(&self, number: usize, block: usize) -> bool {
        self.around(block).find(|&outer| outer >= number) == Some(number)
    }
}
