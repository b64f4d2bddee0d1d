//! The control-flow graph: a function's basic blocks, and the jumps between them.
//!
//! A block starts at a label or after a jump, so control enters it only at the top and leaves it
//! only at the bottom. The blocks are in the order of the code, and the first is the entry.

use std::ops::Range;

use super::{Function, Instruction, Op};

pub(crate) struct Graph {
    pub blocks: Vec<Block>,
}

pub(crate) struct Block {
    /// The positions of its instructions in the function's body. There is at least one.
    pub range: Range<usize>,
    /// The blocks that can come next. After a test, the one for true is first.
    pub successors: Vec<usize>,
    pub predecessors: Vec<usize>,
}

impl Block {
    /// The position of its last instruction.
    pub fn last(&self) -> usize {
        self.range.end - 1
    }
}

impl Graph {
    pub fn new(function: &Function) -> Graph {
        let mut blocks: Vec<Block> = Vec::new();
        let mut block_of_label = vec![0; function.label_count as usize];
        let mut start = 0;
        for run in function.body.chunk_by(share_a_block) {
            for instruction in run {
                if let Op::Label(label) = instruction.op {
                    block_of_label[label.0 as usize] = blocks.len();
                }
            }
            let range = start..start + run.len();
            start = range.end;
            blocks.push(Block { range, successors: Vec::new(), predecessors: Vec::new() });
        }
        for index in 0..blocks.len() {
            let last = function.body[blocks[index].last()].op;
            let mut successors = Vec::new();
            if !matches!(last, Op::Goto(_) | Op::Return) && index + 1 < blocks.len() {
                successors.push(index + 1);
            }
            if let Some(label) = last.target() {
                successors.push(block_of_label[label.0 as usize]);
            }
            for &successor in &successors {
                blocks[successor].predecessors.push(index);
            }
            blocks[index].successors = successors;
        }
        Graph { blocks }
    }

    /// The block that has the instruction at `position`.
    pub fn block_at(&self, position: usize) -> usize {
        self.blocks.partition_point(|block| block.range.end <= position)
    }

    /// The blocks that the entry leads to. Each comes before its successors, but for back edges.
    pub fn reverse_postorder(&self) -> Vec<usize> {
        let mut order = postorder(self.blocks.len(), [0], |block| &self.blocks[block].successors);
        order.reverse();
        order
    }
}

fn share_a_block(first: &Instruction, second: &Instruction) -> bool {
    !first.op.transfers_control() && (first.op.is_label() || !second.op.is_label())
}

/// The nodes that a depth-first search of any graph reaches, in the order that it leaves them.
/// It keeps its own stack, since a path may be as long as the program.
pub(super) fn postorder<'g>(
    node_count: usize,
    roots: impl IntoIterator<Item = usize>,
    successors: impl Fn(usize) -> &'g [usize],
) -> Vec<usize> {
    let mut order = Vec::new();
    let mut is_seen = vec![false; node_count];
    for root in roots {
        if is_seen[root] {
            continue;
        }
        is_seen[root] = true;
        let mut path = vec![(root, successors(root).iter())];
        while let Some((node, untried)) = path.last_mut() {
            if let Some(&next) = untried.find(|&&next| !is_seen[next]) {
                is_seen[next] = true;
                path.push((next, successors(next).iter()));
            } else {
                order.push(*node);
                path.pop();
            }
        }
    }
    order
}
