//! The walk through the blocks: jumps, branches and loops.
//!
//! A small loop is translated three times. Its first iteration is *peeled* off, ahead of the loop,
//! so the loop itself need not repeat the loads and guards that are invariant. And the loop is
//! *unrolled*: it does two iterations for each jump back.

use std::collections::BTreeMap;

use cranelift_codegen::ir::InstBuilder;
use cranelift_codegen::ir::condcodes::IntCC;

use super::merge::{Edge, Merge};
use super::{Translated, Translator};
use crate::code::instruction::Instruction::{Call, Jump, Jz, Pusha, Pushl, Return};
use crate::engine::native::analysis::FlowGraph;
use crate::engine::native::exit::Reason;
use crate::engine::native::kind::{Kind, Operand};
use crate::engine::native::unit::Refusal;

/// Code that piles up more operands than this is left to the interpreter.
const MOST_HELD: usize = 96;
/// The most instructions in a loop that is peeled and unrolled.
const SMALL_LOOP: usize = 120;
/// How many jumps in a row may be skipped.
const MOST_HOPS: usize = 8;

/// The progress through one function's or region's blocks.
struct Walk<'w> {
    graph: &'w FlowGraph,
    /// The rank of the block being translated.
    rank: usize,
    /// By rank, the edges that wait for a block.
    incoming: Vec<Vec<Edge>>,
    /// By pc, the heads of the loops that have been opened.
    heads: BTreeMap<usize, Merge>,
    /// The head of the loop of which one iteration is being translated as straight code.
    straightened: Option<usize>,
    /// The edges that return from an inlined function.
    returns: Vec<Edge>,
}

impl Translator<'_, '_> {
    /// Translates a flow graph, from the current block on. If it is that of an inlined function,
    /// returns the paths that leave the function.
    pub(super) fn body(&mut self, graph: &FlowGraph) -> Translated<Vec<Edge>> {
        let incoming = graph.blocks.iter().map(|_| Vec::new()).collect();
        let (heads, returns) = (BTreeMap::new(), Vec::new());
        let mut walk = Walk { graph, rank: 0, incoming, heads, straightened: None, returns };
        walk.incoming[0].push(self.edge());
        for (rank, start) in graph.blocks.iter().enumerate() {
            let is_small = self.is_small_loop(*start, graph);
            if is_small {
                self.straight_iteration(rank, &mut walk)?;
            }
            if graph.loops.contains_key(start) && self.arrive(rank, &mut walk) {
                walk.heads.insert(*start, self.open_loop());
                self.guard_fuel();
                walk.incoming[rank].push(self.edge());
            }
            if is_small {
                self.straight_iteration(rank, &mut walk)?;
            }
            self.visit(rank, &mut walk)?;
        }
        Ok(walk.returns)
    }

    /// Whether a loop starts at `head` that is short, even with the functions that it calls.
    fn is_small_loop(&mut self, head: usize, graph: &FlowGraph) -> bool {
        let size = |pc: usize| match self.code[pc] {
            Pusha(callee) => self.units.graph(callee.index()).map_or(SMALL_LOOP, |it| it.size),
            _ => 1,
        };
        graph.innermost_loop(head).is_some_and(|all| all.map(size).sum::<usize>() <= SMALL_LOOP)
    }

    /// Translates one iteration of the loop at `rank`, and leaves its ends waiting at the head.
    fn straight_iteration(&mut self, rank: usize, walk: &mut Walk<'_>) -> Translated {
        let head = walk.graph.blocks[rank];
        walk.straightened = Some(head);
        for rank in rank..=walk.graph.loops[&head] {
            self.visit(rank, walk)?;
        }
        walk.straightened = None;
        Ok(())
    }

    /// Joins the paths that lead to a block. Returns false if there are none.
    fn arrive(&mut self, rank: usize, walk: &mut Walk<'_>) -> bool {
        (walk.rank, self.pc) = (rank, walk.graph.blocks[rank]);
        self.join(std::mem::take(&mut walk.incoming[rank]))
    }

    /// Translates a block, if any path leads to it.
    fn visit(&mut self, rank: usize, walk: &mut Walk<'_>) -> Translated {
        if self.arrive(rank, walk) {
            match self.basic_block(walk) {
                Err(Refusal::Unsuitable) => self.leave(Reason::Done),
                outcome => outcome?,
            }
        }
        Ok(())
    }

    fn basic_block(&mut self, walk: &mut Walk<'_>) -> Translated {
        let code = self.code;
        loop {
            match code[self.pc..] {
                _ if self.frame.held.len() > MOST_HELD => return Err(Refusal::Unsuitable),
                [Jump(label) | Jz(label), ..] if label.index() > code.len() => {
                    return Err(Refusal::Unsuitable);
                }
                [Jump(label), ..] => {
                    self.advance(label.index(), 1);
                    break;
                }
                [Jz(label), ..] => {
                    self.branch(label.index(), walk)?;
                    break;
                }
                [Return, ..] if self.calls.is_empty() => return self.function_return(),
                [Return, ..] => {
                    self.unwind()?;
                    walk.returns.push(self.edge());
                    return Ok(());
                }
                [Pusha(label), Call, ..] if walk.graph.is_mid_block(self.pc + 1) => {
                    if !self.call(label.index(), walk.graph)? {
                        return Ok(());
                    }
                }
                _ => self.instruction(code[self.pc], walk.graph)?,
            }
            if !walk.graph.is_mid_block(self.pc) {
                break;
            }
        }
        self.go_on(walk);
        Ok(())
    }

    /// `jz`. One path is finished here, and the other is left for the caller to go on with.
    fn branch(&mut self, target: usize, walk: &mut Walk<'_>) -> Translated {
        let ([condition], next) = (self.operands()?, self.pc + 1);
        self.discard(1);
        if let Some(is_zero) = self.is_constant_zero(condition) {
            self.advance(if is_zero { target } else { next }, 1);
            return Ok(());
        }
        let is_zero = self.is_zero(condition);
        let (taken, not_taken) = (self.new_block(), self.new_block());
        // Cranelift lets the second target fall through, which is the faster way.
        if self.units.profile.mostly_jumps(self.pc) {
            let is_not_zero = self.here().ins().icmp_imm_u(IntCC::Equal, is_zero, 0);
            self.here().ins().brif(is_not_zero, not_taken, &[], taken, &[]);
        } else {
            self.here().ins().brif(is_zero, taken, &[], not_taken, &[]);
        }
        self.advance(target, 1);
        let frame = self.frame.clone();
        self.block = taken;
        self.go_on(walk);
        self.resume(Edge { block: not_taken, frame });
        self.pc = next;
        Ok(())
    }

    fn is_constant_zero(&self, operand: Operand) -> Option<bool> {
        let constant = self.constant_integer(operand.value);
        constant.filter(|_| operand.kind == Kind::Integer).map(|value| value == 0)
    }

    /// Ends the current block by going to the one at `pc`.
    fn go_on(&mut self, walk: &mut Walk<'_>) {
        self.thread_jumps(walk);
        match (walk.graph.rank.get(&self.pc), walk.heads.get(&self.pc)) {
            (Some(rank), _) if *rank > walk.rank || walk.straightened == Some(self.pc) => {
                walk.incoming[*rank].push(self.edge());
            }
            (_, Some(head)) if head.frame.top == self.frame.top => self.close_loop(head),
            _ => self.leave(Reason::Done),
        }
    }

    /// Jump threading: skips the jumps whose outcome is known on this path. Setting a flag to end
    /// a loop, or pushing the 0 of a failed `&&`, then becomes a jump straight to where it leads.
    fn thread_jumps(&mut self, walk: &Walk<'_>) {
        let (mut pc, mut steps, mut popped) = (self.pc, 0, 0);
        let mut has_jumped_back = false;
        for _ in 0..MOST_HOPS {
            let Some(rank) = walk.graph.rank.get(&pc) else {
                break;
            };
            let is_ahead = *rank > walk.rank;
            if is_ahead || !has_jumped_back {
                self.discard(popped);
                self.advance(pc, steps);
                (steps, popped) = (0, 0);
            }
            has_jumped_back |= !is_ahead;
            // A loop must be entered through its head.
            if is_ahead && walk.graph.loops.contains_key(&pc) {
                return;
            }
            let Some((next, length, pops)) = self.known_jump(pc, self.frame.top - popped) else {
                return;
            };
            (pc, steps, popped) = (next, steps + length, popped + pops);
        }
        if !walk.graph.extent.contains(&pc) && pc <= self.code.len() {
            self.discard(popped);
            self.advance(pc, steps);
        }
    }

    /// If the code at `pc` only jumps: where to, in how many steps, and how many cells it pops.
    fn known_jump(&self, pc: usize, top: i32) -> Option<(usize, usize, i32)> {
        let (position, label, length, pops) = match self.code[pc..] {
            [Jump(label), ..] => return Some((label.index(), 1, 0)),
            [Jz(label), ..] if top > self.fp_position() => (top - 1, label, 1, 1),
            [Pushl(slot), Jz(label), ..] => (self.fp_position().checked_add(slot)?, label, 2, 0),
            _ => return None,
        };
        let is_zero =
            self.is_constant_zero(*self.frame.held.get(&position).filter(|_| position < top)?)?;
        Some((if is_zero { label.index() } else { pc + length }, length, pops))
    }
}
