//! Builds the control-flow graph of a piece of assembly: its basic blocks, its loops, and the slots
//! that it names.
//!
//! Assembly does not say where a function ends, so a function is whatever can be reached from its
//! first instruction. The blocks are put in reverse postorder, in which each comes after all that
//! lead to it, except along the edge that closes a loop.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use crate::code::instruction::Instruction::{self, *};

/// Longer code is left to the interpreter, which still hands over the loops and calls within it.
const MOST_INSTRUCTIONS: usize = 5000;
/// Compiling slows down with every slot that is live in a register.
const MOST_HELD_SLOTS: usize = 32;
/// How far below `fp` a slot counts as an argument.
const MOST_ARGUMENTS: i32 = 16;

/// The control-flow graph of a function or a loop.
#[derive(Debug)]
pub(super) struct FlowGraph {
    /// The instructions that the code may not leave.
    pub(super) extent: Range<usize>,
    /// The start of each block, in reverse postorder. The first is the entry.
    pub(super) blocks: Vec<usize>,
    /// From a block's start to its place in `blocks`.
    pub(super) rank: BTreeMap<usize, usize>,
    /// From a loop's head to the rank of the last block that leads back to it.
    pub(super) loops: BTreeMap<usize, usize>,
    /// One past the last instruction.
    end: usize,
    /// The number of instructions.
    pub(super) size: usize,
    /// The slots, counted from `fp`, that are worth holding in registers.
    pub(super) slots: BTreeSet<i32>,
    /// How many cells under `fp` the code takes as its own.
    pub(super) arguments: i32,
    /// Whether the deepest of those is never read, as with the slot for a result.
    pub(super) has_result_slot: bool,
    /// Whether the code takes the address of its frame.
    pub(super) takes_address: bool,
}

impl FlowGraph {
    /// The graph of the code that `entry` reaches without leaving `extent`, unless it is too long.
    pub(super) fn new(
        code: &[Instruction],
        entry: usize,
        extent: Range<usize>,
    ) -> Option<FlowGraph> {
        let (reached, starts) = reach(code, entry, &extent)?;
        let following = |start| following_blocks(code, start, &starts, &extent);
        let blocks = reverse_postorder(entry, following);
        let rank: BTreeMap<_, _> = blocks.iter().copied().zip(0..).collect();
        let mut loops = BTreeMap::new();
        for (at, start) in blocks.iter().enumerate() {
            for next in following(*start) {
                let is_back_edge = rank[&next] <= at;
                if is_back_edge {
                    loops.insert(next, at);
                }
            }
        }
        let instructions = || reached.iter().map(|pc| code[*pc]);
        let slots = most_used_slots(instructions());
        let arguments = slots.first().map_or(0, |lowest| (-lowest).max(0));
        Some(FlowGraph {
            extent,
            blocks,
            rank,
            loops,
            end: reached.last()? + 1,
            size: reached.len(),
            slots,
            arguments,
            has_result_slot: arguments > 0 && instructions().all(|it| it != Pushl(-arguments)),
            takes_address: instructions().any(|it| matches!(it, Pushfp | Pushsp)),
        })
    }

    pub(super) fn entry(&self) -> usize {
        self.blocks[0]
    }

    /// Whether `pc` lies within the extent, and no block starts there.
    pub(super) fn is_mid_block(&self, pc: usize) -> bool {
        self.extent.contains(&pc) && !self.rank.contains_key(&pc)
    }

    /// If a loop with none inside it starts at `head`, the places of its instructions.
    pub(super) fn innermost_loop(&self, head: usize) -> Option<impl Iterator<Item = usize>> {
        let blocks = &self.blocks[self.rank[&head]..=*self.loops.get(&head)?];
        let end = |start: usize| self.rank.range(start + 1..).next().map_or(self.end, |it| *it.0);
        let is_innermost = blocks[1..].iter().all(|start| !self.loops.contains_key(start));
        is_innermost.then(|| blocks.iter().flat_map(move |start| *start..end(*start)))
    }

    pub(super) fn is_worth_inlining(&self) -> bool {
        self.size <= 60 && self.loops.is_empty()
    }
}

/// For each target of a jump back, the end of the last such jump: the extent of its loop.
pub(super) fn loop_ends(code: &[Instruction]) -> BTreeMap<usize, usize> {
    let mut ends = BTreeMap::new();
    for (pc, instruction) in code.iter().enumerate() {
        if let Jump(label) | Jz(label) = instruction
            && label.index() <= pc
        {
            ends.insert(label.index(), pc + 1);
        }
    }
    ends
}

/// Where control can go from `pc`, assuming that a call returns.
fn successors(code: &[Instruction], pc: usize) -> [Option<usize>; 2] {
    match code[pc] {
        Jump(label) => [Some(label.index()), None],
        Jz(label) => [Some(label.index()), Some(pc + 1)],
        Return | Stop => [None, None],
        _ => [Some(pc + 1), None],
    }
}

/// The instructions that can be reached, and those among them that start a block.
fn reach(
    code: &[Instruction],
    entry: usize,
    extent: &Range<usize>,
) -> Option<(BTreeSet<usize>, BTreeSet<usize>)> {
    if !extent.contains(&entry) {
        return None;
    }
    let (mut reached, mut starts) = (BTreeSet::new(), BTreeSet::from([entry]));
    let mut waiting = vec![entry];
    while let Some(pc) = waiting.pop() {
        if !reached.insert(pc) {
            continue;
        }
        if reached.len() > MOST_INSTRUCTIONS {
            return None;
        }
        for next in successors(code, pc).into_iter().flatten().filter(|it| extent.contains(it)) {
            if matches!(code[pc], Jump(_) | Jz(_)) {
                starts.insert(next);
            }
            waiting.push(next);
        }
    }
    Some((reached, starts))
}

/// The starts of the blocks that control can go to from the block at `start`.
fn following_blocks(
    code: &[Instruction],
    start: usize,
    starts: &BTreeSet<usize>,
    extent: &Range<usize>,
) -> Vec<usize> {
    let limit = starts.range(start + 1..).next().copied().unwrap_or(extent.end);
    let last = (start..limit).find(|pc| successors(code, *pc) != [Some(pc + 1), None]);
    let following = successors(code, last.unwrap_or(limit - 1)).into_iter().flatten();
    following.filter(|next| starts.contains(next)).collect()
}

/// The target of a `jz` is tried first, so that what follows a loop comes after its body.
fn reverse_postorder(entry: usize, following: impl Fn(usize) -> Vec<usize>) -> Vec<usize> {
    let (mut order, mut seen) = (Vec::new(), BTreeSet::from([entry]));
    let mut path = vec![(entry, following(entry).into_iter())];
    while let Some((block, untried)) = path.last_mut() {
        match untried.find(|next| seen.insert(*next)) {
            Some(next) => path.push((next, following(next).into_iter())),
            None => {
                order.push(*block);
                path.pop();
            }
        }
    }
    order.reverse();
    order
}

/// The slots to hold in registers: the arguments first, and then the locals that are named most.
fn most_used_slots(instructions: impl Iterator<Item = Instruction>) -> BTreeSet<i32> {
    let mut uses = BTreeMap::<i32, usize>::new();
    for instruction in instructions {
        if let Pushl(slot) | Storel(slot) = instruction {
            *uses.entry(slot).or_default() += 1;
        }
    }
    let mut slots: Vec<i32> = uses.keys().copied().filter(|it| *it >= -MOST_ARGUMENTS).collect();
    slots.sort_by_key(|slot| (*slot >= 0, std::cmp::Reverse(uses[slot])));
    slots.into_iter().take(MOST_HELD_SLOTS).collect()
}
