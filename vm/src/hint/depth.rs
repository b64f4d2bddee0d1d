//! Follows the depth of the stack through a function, without running it.
//!
//! This finds the two ways in which a code generator lets the stack grow: a function that returns
//! with cells of its own left on it, and a loop that pushes more than it pops. The result is only
//! a hint, so the analysis takes every branch as possible, and gives up where a count is not written.

use std::collections::HashMap;
use std::ops::RangeInclusive;
use std::rc::Rc;

use crate::code::instruction::Instruction::{self, *};
use crate::code::program::Program;
use crate::dialect::Dialect;

/// How many calls deep the analysis goes.
const MOST_NESTED: usize = 50;
/// How often it follows a path again from one instruction, because it has found a deeper stack.
const MOST_VISITS: u32 = 4;
/// How many instructions it looks at in all.
const MOST_WORK: usize = 2_000_000;

/// What a function, or the code outside all functions, does to the stack.
#[derive(Default)]
pub(super) struct Summary {
    /// The `return` that leaves the most cells above `fp`, and how many, if any leaves some.
    pub(super) leftover: Option<(usize, i64)>,
    /// Each loop that grows the stack, and the cells that one iteration adds.
    pub(super) growing_loops: Vec<(RangeInclusive<usize>, i64)>,
    /// Whether some path could not be followed to its end.
    is_incomplete: bool,
    /// For each instruction that was reached, the greatest `sp - fp` before it, and the visits.
    reached: HashMap<usize, (i64, u32)>,
}

impl Summary {
    pub(super) fn reaches(&self, pc: usize) -> bool {
        self.reached.contains_key(&pc)
    }
}

/// The summaries of a program's functions, each worked out when it is first needed.
pub(super) struct Depths<'p> {
    code: &'p [Instruction],
    /// Whether `return` drops the callee's cells.
    return_drops_cells: bool,
    summaries: HashMap<usize, Rc<Summary>>,
    nesting: usize,
    work: usize,
}

impl<'p> Depths<'p> {
    pub(super) fn new(program: &'p Program) -> Depths<'p> {
        Depths {
            code: program.instructions(),
            return_drops_cells: program.dialect() == Dialect::Vms,
            summaries: HashMap::new(),
            nesting: 0,
            work: 0,
        }
    }

    /// The first instruction of each function, once for each `pusha` that names it.
    pub(super) fn functions(&self) -> impl Iterator<Item = usize> + use<'p> {
        self.code.iter().filter_map(|instruction| match instruction {
            Pusha(label) => Some(label.index()),
            _ => None,
        })
    }

    /// The function that the `call` at `pc` calls, if a `pusha` just before it says so.
    pub(super) fn callee(&self, pc: usize) -> Option<usize> {
        match self.code.get(pc.checked_sub(1)?..=pc)? {
            [Pusha(label), Call] => Some(label.index()),
            _ => None,
        }
    }

    /// Whether every function is sure to pop all its own cells before it returns.
    pub(super) fn all_functions_are_balanced(&mut self) -> bool {
        self.functions().all(|entry| {
            let summary = self.summary(entry);
            summary.leftover.is_none() && !summary.is_incomplete
        })
    }

    /// The summary of the code that starts at `entry`.
    pub(super) fn summary(&mut self, entry: usize) -> Rc<Summary> {
        if let Some(known) = self.summaries.get(&entry) {
            return Rc::clone(known);
        }
        if self.nesting == MOST_NESTED {
            return Rc::default();
        }
        // A recursive call finds this empty summary, and so is taken to leave nothing.
        self.summaries.insert(entry, Rc::default());
        self.nesting += 1;
        let summary = Rc::new(self.analyse(entry));
        self.nesting -= 1;
        self.summaries.insert(entry, Rc::clone(&summary));
        summary
    }

    fn analyse(&mut self, entry: usize) -> Summary {
        let mut summary = Summary::default();
        // Each item is an instruction, the depth before it, and the instruction that leads there.
        let mut worklist = vec![(entry, 0, entry)];
        while let Some((pc, depth, from)) = worklist.pop() {
            let Some(&instruction) = self.code.get(pc) else { continue };
            let visits = match summary.reached.get(&pc) {
                None => 0,
                Some(&(known, _)) if depth <= known => continue,
                Some(&(known, _)) if pc <= from => {
                    summary.growing_loops.push((pc..=from, depth - known));
                    continue;
                }
                Some(&(_, visits)) => visits,
            };
            self.work += 1;
            if visits == MOST_VISITS || self.work > MOST_WORK {
                summary.is_incomplete = true;
                continue;
            }
            summary.reached.insert(pc, (depth, visits + 1));
            match instruction {
                Jump(label) => worklist.push((label.index(), depth, pc)),
                Jz(label) => {
                    worklist.extend([(label.index(), depth - 1, pc), (pc + 1, depth - 1, pc)])
                }
                Return if depth > summary.leftover.map_or(0, |(_, cells)| cells) => {
                    summary.leftover = Some((pc, depth));
                }
                Return | Stop => {}
                _ => match self.depth_after(pc, depth) {
                    Some(after) => worklist.push((pc + 1, after, pc)),
                    None => summary.is_incomplete = true,
                },
            }
        }
        summary
    }

    /// The depth after an instruction that goes on to the next one, if it can be known.
    fn depth_after(&mut self, pc: usize, depth: i64) -> Option<i64> {
        let after = match self.code[pc] {
            Start => 0,
            // A store to a cell that was never reserved makes that cell the top.
            Storel(slot) => (depth - 1).max(i64::from(slot) + 1),
            Call if self.return_drops_cells => depth - 1,
            Call => {
                let leftover = self.summary(self.callee(pc)?).leftover;
                depth - 1 + leftover.map_or(0, |(_, cells)| cells)
            }
            instruction => {
                let effect = instruction.effect()?;
                depth + i64::from(effect.pushes) - i64::from(effect.pops)
            }
        };
        Some(after.clamp(0, i32::MAX.into()))
    }
}
