//! Keeps the units that have been translated, and translates each new one to a fixed point.
//!
//! A unit is translated on optimistic assumptions: that a slot keeps its value round a loop, or
//! that a function needs no `fp`. A pass notes each assumption that proves wrong, and the unit is
//! translated again until a pass finds nothing new. That takes two or three passes, which together
//! cost much less than Cranelift then does. A call of a function that is not yet translated starts
//! the same process for that function, in the middle of the caller's pass.

use std::collections::HashMap;
use std::rc::Rc;

use cranelift_codegen::ir::Function;
use cranelift_codegen::isa::CallConv;

use super::{Findings, select, translate};
use crate::code::instruction::Instruction;
use crate::code::program::Program;
use crate::engine::native::analysis::FlowGraph;
use crate::engine::native::exit::Exit;
use crate::engine::native::profile::Profile;
use crate::engine::native::unit::{Interface, Refusal, Region, Unit, Version};

const MOST_PASSES: usize = 12;
/// How many functions may be in the course of translation, each waiting for the next.
const MOST_NESTED: usize = 24;
/// What any unit costs to compile, in instructions.
const UNIT_OVERHEAD: usize = 30;

/// A unit in the course of translation.
struct Open {
    number: usize,
    /// Whether another unit has been translated against its unfinished interface.
    is_relied_on: bool,
}

/// All the units of one program, and what their translations have in common.
pub(in crate::engine::native) struct Units<'p> {
    pub(crate) program: &'p Program,
    pub(crate) profile: Profile,
    /// The cells below this are never held in registers, and never popped by native code.
    pub(crate) globals: usize,
    /// Whether the globals all hold integers, so that a load from one needs no test of its kind.
    pub(crate) has_integer_globals: bool,
    pub(super) counts_steps: bool,
    /// Whether a block can vanish while its address is still held.
    pub(super) removes_blocks: bool,
    /// The calling convention of `extern "C"` functions.
    pub(super) host_convention: CallConv,
    /// Where native code finds the runtime's `Context`.
    pub(super) context_address: usize,
    /// The exits of each unit, by its number.
    pub(crate) exits: Vec<Vec<Exit>>,
    pub(super) interfaces: Vec<Interface>,
    graphs: HashMap<usize, Option<Rc<FlowGraph>>>,
    /// The unit of each version of a function, or `None` if the version is unsuitable.
    versions: HashMap<Version, Option<usize>>,
    open: Vec<Open>,
    /// The units that are translated but not yet compiled, with their numbers.
    translated: Vec<(usize, Function)>,
    /// How many more instructions the current region and its callees may have.
    pub(crate) allowance: usize,
}

impl<'p> Units<'p> {
    pub(crate) fn new(
        program: &'p Program,
        globals: usize,
        counts_steps: bool,
        host_convention: CallConv,
        context_address: usize,
    ) -> Units<'p> {
        Units {
            program,
            profile: Profile::new(program),
            globals,
            has_integer_globals: false,
            counts_steps,
            removes_blocks: program.instructions().contains(&Instruction::Popst),
            host_convention,
            context_address,
            exits: Vec::new(),
            interfaces: Vec::new(),
            graphs: HashMap::new(),
            versions: HashMap::new(),
            open: Vec::new(),
            translated: Vec::new(),
            allowance: 0,
        }
    }

    /// Translates a region and its new callees, if the allowance covers them.
    /// Returns the number of the region's unit.
    pub(crate) fn translate_region(
        &mut self,
        region: Region,
        graph: FlowGraph,
    ) -> Result<usize, Refusal> {
        let number = self.new_unit()?;
        let outcome = self.translate_to_fixed_point(number, &Unit::Region(region), &Rc::new(graph));
        if outcome.is_err() {
            self.discard_from(number);
        }
        outcome.map(|()| number)
    }

    /// Hands over the units that wait to be compiled.
    pub(crate) fn take_translated(&mut self) -> Vec<(usize, Function)> {
        std::mem::take(&mut self.translated)
    }

    /// Makes later regions call fresh versions, which use the profile as it is then.
    pub(crate) fn forget_versions(&mut self) {
        self.versions.clear();
    }

    /// The flow graph of the function that starts at `entry`.
    pub(crate) fn graph(&mut self, entry: usize) -> Option<Rc<FlowGraph>> {
        let code = self.program.instructions();
        let graph = || FlowGraph::new(code, entry, 0..code.len()).map(Rc::new);
        self.graphs.entry(entry).or_insert_with(graph).clone()
    }

    /// The number of a version's unit, which is translated now if it is new.
    pub(super) fn version(
        &mut self,
        version: &Version,
        graph: &Rc<FlowGraph>,
    ) -> Result<usize, Refusal> {
        if let Some(&known) = self.versions.get(version) {
            // The last open unit is the caller itself, which notices its own changes.
            for open in self.open.iter_mut().rev().skip(1) {
                if Some(open.number) == known {
                    open.is_relied_on = true;
                }
            }
            return known.ok_or(Refusal::Unsuitable);
        }
        if self.open.len() >= MOST_NESTED {
            return Err(Refusal::Unsuitable);
        }
        let number = self.new_unit()?;
        self.versions.insert(version.clone(), Some(number));
        let outcome =
            self.translate_to_fixed_point(number, &Unit::Function(version.clone()), graph);
        if outcome == Err(Refusal::Unsuitable) {
            self.discard_from(number);
            self.versions.insert(version.clone(), None);
        }
        outcome.map(|()| number)
    }

    /// Takes instructions out of the allowance.
    fn charge(&mut self, instructions: usize) -> Result<(), Refusal> {
        self.allowance = self.allowance.checked_sub(instructions).ok_or(Refusal::TooCostly)?;
        Ok(())
    }

    fn new_unit(&mut self) -> Result<usize, Refusal> {
        self.charge(UNIT_OVERHEAD)?;
        self.exits.push(Vec::new());
        self.interfaces.push(Interface::default());
        Ok(self.exits.len() - 1)
    }

    /// Translates a unit again and again, until a pass finds nothing new.
    fn translate_to_fixed_point(
        &mut self,
        number: usize,
        unit: &Unit,
        graph: &Rc<FlowGraph>,
    ) -> Result<(), Refusal> {
        let (mut findings, mut is_relied_on) = (Findings::default(), false);
        // Register allocation takes longer with every slot that is held.
        let cost = |instructions: usize| instructions + instructions * graph.slots.len() / 16;
        if cost(graph.size) > self.allowance {
            return Err(Refusal::TooCostly);
        }
        for pass in 0..MOST_PASSES {
            let (old_findings, old_interface) = (findings.clone(), self.interfaces[number].clone());
            self.exits[number].clear();
            self.open.push(Open { number, is_relied_on: false });
            let translation = translate(self, number, unit, graph, &mut findings, pass);
            is_relied_on |= self.open.pop().is_some_and(|open| open.is_relied_on);
            let (mut function, size) = translation?;
            let keeps_interface = old_interface == self.interfaces[number];
            if keeps_interface && old_findings == findings {
                select::convert_short_branches(&mut function);
                self.translated.push((number, function));
                return self.charge(cost(size));
            }
            // A pass that is thrown away costs far less than one that Cranelift compiles.
            self.charge(size / 8)?;
            if !keeps_interface && is_relied_on {
                self.discard_from(number + 1);
            }
        }
        Err(Refusal::Unsuitable)
    }

    /// Forgets the units from `first` on, none of which has been compiled.
    fn discard_from(&mut self, first: usize) {
        self.translated.retain(|(number, _)| *number < first);
        self.versions.retain(|_, number| number.is_none_or(|number| number < first));
        self.exits[first..].fill_with(Vec::new);
    }
}
