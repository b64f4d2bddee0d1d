//! Merges the paths that meet at a block. Its parameters serve as the phi functions of SSA form.
//!
//! A jump forwards leaves an [`Edge`] behind: an unfinished block with its frame. When the
//! target is translated all its edges are known, and only the cells on which they differ become
//! parameters. A loop's head cannot wait for the edge that closes it, so it assumes that nothing
//! changes but what an earlier pass has seen change.
//!
//! A global whose value is known on every path is a parameter too. It is still stored each time,
//! but a loop that counts in it never has to wait for it to be loaded again.

use std::collections::BTreeMap;

use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{Block, BlockArg, InstBuilder};

use super::Translator;
use super::facts::{Binding, Fact, Place};
use super::frame::Frame;
use crate::engine::native::exit::Reason;
use crate::engine::native::kind::{Kind, Operand};

/// From this pass on, no value or fact is assumed to last round a loop.
const OPTIMISTIC_PASSES: usize = 6;

/// How a cell differs between the paths that meet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Variation {
    /// It is a parameter of the block, of this kind.
    Register(Kind),
    /// It is in memory.
    Memory,
}

/// A path that has reached the end of a block, which still lacks its jump.
pub(super) struct Edge {
    pub(super) block: Block,
    pub(super) frame: Frame,
}

/// A block where paths meet, and the frame that each must bring.
pub(super) struct Merge {
    block: Block,
    pub(super) frame: Frame,
    /// The positions that are its parameters, after the fuel.
    parameters: Vec<i32>,
    /// The globals that are its last parameters: the number, the place and the parameter of each.
    globals: Vec<(i32, Place, Operand)>,
}

impl Merge {
    /// What the parameters are on a path that comes with `frame`.
    fn bindings(&self, frame: &Frame) -> Vec<Binding> {
        let binding = |position| {
            let (parameter, argument) = (self.frame.held[position], frame.held.get(position));
            // A cell that is still in memory has no value yet, and nothing is known of it.
            Some((parameter.value, argument.filter(|it| it.kind == parameter.kind)?.value))
        };
        self.parameters.iter().filter_map(binding).collect()
    }
}

impl Translator<'_, '_> {
    pub(super) fn edge(&self) -> Edge {
        Edge { block: self.block, frame: self.frame.clone() }
    }

    pub(super) fn resume(&mut self, edge: Edge) {
        (self.block, self.frame, self.ready_exit) = (edge.block, edge.frame, None);
    }

    /// Makes one path of those that reach `pc`. Returns false if there are none.
    pub(super) fn join(&mut self, edges: Vec<Edge>) -> bool {
        let Some(top) = edges.first().map(|edge| edge.frame.top) else {
            return false;
        };
        // A path that arrives with another depth of the stack exits to the interpreter.
        let (mut edges, mismatched): (Vec<_>, _) =
            edges.into_iter().partition(|it| it.frame.top == top);
        for edge in mismatched {
            self.resume(edge);
            self.leave(Reason::Done);
        }
        if edges.len() == 1 {
            self.resume(edges.remove(0));
            return true;
        }
        let mut frame = edges[0].frame.clone();
        let mut variations = BTreeMap::new();
        for edge in &edges[1..] {
            for (position, first) in &frame.held {
                if let Some(variation) =
                    variation(*first, variations.get(position), &edge.frame, *position)
                {
                    variations.insert(*position, variation);
                }
            }
            frame.uncounted = frame.uncounted.min(edge.frame.uncounted);
        }
        let mut merge = self.merge_block(frame, &variations);
        for (cell, place, first) in merge.frame.facts.globals() {
            let values = edges.iter().map(|edge| edge.frame.facts.content_of(place));
            if let Some(values) = values.collect::<Option<Vec<_>>>()
                && values.iter().any(|value| *value != first)
            {
                let kind = values.iter().fold(first.kind, |kind, value| kind.join(value.kind));
                self.pass_global(&mut merge, cell, place, kind);
            }
        }
        merge.frame.facts.restate(&merge.bindings(&edges[0].frame));
        for edge in edges {
            merge.frame.facts.refute(&edge.frame.facts, &merge.bindings(&edge.frame));
            self.resume(edge);
            self.jump_to(&merge);
        }
        self.enter(&merge);
        true
    }

    /// Starts the block that is a loop's head.
    pub(super) fn open_loop(&mut self) -> Merge {
        let is_optimistic = self.pass < OPTIMISTIC_PASSES;
        let mut variations = BTreeMap::new();
        for (position, operand) in &self.frame.held {
            let variation = match self.findings.variations.get(&(self.pc, *position)) {
                Some(known) => known.join(Variation::Register(operand.kind)),
                None if is_optimistic => continue,
                None => Variation::Register(operand.kind),
            };
            variations.insert(*position, variation);
        }
        let mut head = self.merge_block(Frame { uncounted: 0, ..self.frame.clone() }, &variations);
        for (cell, place, first) in self.frame.facts.globals() {
            if let Some(Variation::Register(kind)) =
                self.findings.global_variations.get(&(self.pc, cell))
                && is_optimistic
            {
                self.pass_global(&mut head, cell, place, kind.join(first.kind));
            }
        }
        let lost = &self.findings.lost_facts;
        head.frame.facts.restate(&head.bindings(&self.frame));
        head.frame.facts.keep(|name| is_optimistic && !lost.contains(&(self.pc, name)));
        self.jump_to(&head);
        self.enter(&head);
        head
    }

    /// Jumps back to a loop's head, and notes what it wrongly assumed.
    pub(super) fn close_loop(&mut self, head: &Merge) {
        for (position, assumed) in &head.frame.held {
            let expected =
                head.parameters.contains(position).then_some(Variation::Register(assumed.kind));
            if let Some(found) = variation(*assumed, expected.as_ref(), &self.frame, *position)
                && Some(found) != expected
            {
                let known = self.findings.variations.entry((self.pc, *position)).or_insert(found);
                *known = known.join(found);
            }
        }
        for (cell, place, assumed) in [head.frame.facts.globals(), head.globals.clone()].concat() {
            let found = match self.frame.facts.content_of(place) {
                Some(operand) if operand == assumed => continue,
                Some(operand) => Variation::Register(assumed.kind.join(operand.kind)),
                None => Variation::Memory,
            };
            let known = self.findings.global_variations.entry((self.pc, cell)).or_insert(found);
            *known = known.join(found);
        }
        let lost = head.frame.facts.clone().refute(&self.frame.facts, &head.bindings(&self.frame));
        self.findings.lost_facts.extend(lost.into_iter().map(|name| (self.pc, name)));
        self.jump_to(head);
    }

    /// A new block, whose frame is `frame` but for the cells that vary.
    fn merge_block(&mut self, mut frame: Frame, variations: &BTreeMap<i32, Variation>) -> Merge {
        let (block, mut parameters) = (self.new_block(), Vec::new());
        let dfg = &mut self.function.dfg;
        frame.fuel = frame.fuel.map(|_| dfg.append_block_param(block, I64));
        for (position, variation) in variations {
            frame.held.remove(position);
            if let Variation::Register(kind) = variation {
                let value = dfg.append_block_param(block, kind.register_type());
                frame.held.insert(*position, Operand::new(*kind, value));
                parameters.push(*position);
            }
        }
        Merge { block, frame, parameters, globals: Vec::new() }
    }

    /// Makes a global's value a parameter of the block.
    fn pass_global(&mut self, merge: &mut Merge, cell: i32, place: Place, kind: Kind) {
        let parameter = self.function.dfg.append_block_param(merge.block, kind.register_type());
        merge.frame.facts.overwrite_with_integer(place.zone);
        merge.globals.push((cell, place, Operand::new(kind, parameter)));
    }

    /// Goes on in the merge block.
    fn enter(&mut self, merge: &Merge) {
        self.resume(Edge { block: merge.block, frame: merge.frame.clone() });
        for (_, place, parameter) in &merge.globals {
            self.learn(Fact::Holds(*place, *parameter));
        }
    }

    /// Brings the frame into the form that the merge block expects, and jumps there.
    fn jump_to(&mut self, merge: &Merge) {
        for position in self.frame.held.clone().into_keys() {
            if !merge.frame.held.contains_key(&position) {
                self.spill(position);
            }
        }
        let mut arguments = Vec::from_iter(self.fuel_left(merge.frame.uncounted));
        for position in &merge.parameters {
            let operand = self.held(*position);
            arguments.push(self.widened(operand, merge.frame.held[position].kind));
        }
        for (_, place, parameter) in &merge.globals {
            // If the value is not known on this path, the pass is thrown away.
            let operand = self.frame.facts.content_of(*place).unwrap_or(*parameter);
            arguments.push(self.widened(operand, parameter.kind));
        }
        let arguments: Vec<_> = arguments.into_iter().map(BlockArg::Value).collect();
        self.here().ins().jump(merge.block, &arguments);
    }
}

impl Variation {
    fn join(self, other: Variation) -> Variation {
        match (self, other) {
            (Variation::Register(one), Variation::Register(other)) => {
                Variation::Register(one.join(other))
            }
            _ => Variation::Memory,
        }
    }
}

/// How a cell varies, given one path's operand, what is known so far, and another path's frame.
fn variation(
    first: Operand,
    so_far: Option<&Variation>,
    other: &Frame,
    position: i32,
) -> Option<Variation> {
    let found = match other.held.get(&position) {
        Some(operand) if *operand == first => return so_far.copied(),
        Some(operand) => Variation::Register(first.kind.join(operand.kind)),
        None => Variation::Memory,
    };
    Some(so_far.map_or(found, |so_far| so_far.join(found)))
}
