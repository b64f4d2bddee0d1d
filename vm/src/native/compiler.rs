//! Compiles a region, and every version of a function that it calls, to machine code.
//!
//! A unit is translated on hopeful assumptions: that a slot keeps its value round a loop, that a
//! function needs no `fp`. Each one that proves wrong is a lesson, and the unit is translated
//! again until a pass learns nothing. That takes two or three passes, which together cost much
//! less than Cranelift then does.

use std::collections::HashMap;
use std::rc::Rc;

use cranelift_codegen::ir::{Function, Signature};
use cranelift_codegen::isa::CallConv;
use cranelift_codegen::settings::{self, Configurable};
use cranelift_jit::{ArenaMemoryProvider, JITBuilder, JITModule};
use cranelift_module::{FuncId, Module, default_libcall_names};

use super::analysis::Plan;
use super::exit::Exit;
use super::profile::Profile;
use super::runtime::{Code, Runtime};
use super::translate::{Lessons, translate};
use super::unit::{Interface, Region, Unit, Version};
use crate::instruction::Instruction;
use crate::program::Program;

/// Address space for all machine code, in one piece so that every call is a near one.
const CODE_BYTES: usize = 16 << 20;
const MOST_PASSES: usize = 12;
/// How many functions may be in the course of translation, each waiting for the next.
const MOST_NESTED: usize = 24;
/// What any unit costs to compile, in instructions.
const UNIT_OVERHEAD: usize = 30;

/// Why something was not compiled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Refusal {
    /// It is left to the interpreter.
    Unsuitable,
    /// There is more of it than the time allowed for compiling can pay for just now.
    TooCostly,
}

/// A unit in the course of translation.
struct Open {
    number: usize,
    /// Whether another unit has been translated against its unfinished interface.
    is_relied_on: bool,
}

pub(super) struct Compiler<'p> {
    pub(super) program: &'p Program,
    pub(super) profile: Profile,
    pub(super) runtime: Runtime,
    pub(super) counts_steps: bool,
    /// The cells below this are never held in registers, and never popped by native code.
    pub(super) globals: usize,
    /// Whether a block can vanish while its address is still held.
    pub(super) removes_blocks: bool,
    /// By unit number, which is also Cranelift's number for the function.
    pub(super) exits: Vec<Vec<Exit>>,
    pub(super) interfaces: Vec<Interface>,
    plans: HashMap<usize, Option<Rc<Plan>>>,
    versions: HashMap<Version, Option<usize>>,
    open: Vec<Open>,
    /// Units that are translated, and wait for the whole batch to be.
    translated: Vec<(usize, Function)>,
    /// How many more instructions the batch may have.
    allowance: usize,
    is_full: bool,
    /// Only `Drop` takes it.
    module: Option<JITModule>,
}

impl<'p> Compiler<'p> {
    /// `None` if this processor, system or thread cannot run native code.
    pub(super) fn new(program: &'p Program, globals: usize, counts_steps: bool) -> Option<Self> {
        Some(Compiler {
            program,
            profile: Profile::new(program),
            runtime: Runtime::new()?,
            counts_steps,
            globals,
            removes_blocks: program.instructions().contains(&Instruction::Popst),
            exits: Vec::new(),
            interfaces: Vec::new(),
            plans: HashMap::new(),
            versions: HashMap::new(),
            open: Vec::new(),
            translated: Vec::new(),
            allowance: 0,
            is_full: false,
            module: Some(new_module()?),
        })
    }

    fn module(&mut self) -> &mut JITModule {
        self.module.as_mut().expect("the module is there until the compiler is dropped")
    }

    /// The convention of `extern "C"` functions.
    pub(super) fn host_convention(&mut self) -> CallConv {
        self.module().isa().default_call_conv()
    }

    /// Compiles a region, if it and its new callees have at most `allowance` instructions.
    pub(super) fn compile(
        &mut self,
        region: Region,
        plan: Plan,
        allowance: usize,
    ) -> Result<Code, Refusal> {
        self.allowance = allowance;
        let first = self.interfaces.len();
        let code = self.new_unit().and_then(|number| {
            self.settle(number, &Unit::Region(region), &Rc::new(plan))?;
            self.emit(number).ok_or(Refusal::Unsuitable)
        });
        if code.is_err() {
            self.discard_from(first);
        }
        code
    }

    /// Makes later regions call fresh versions, which know what the profile has since learnt.
    pub(super) fn forget_versions(&mut self) {
        self.versions.clear();
    }

    /// The plan of the function that starts at `entry`.
    pub(super) fn plan(&mut self, entry: usize) -> Option<Rc<Plan>> {
        let code = self.program.instructions();
        let plan = || Plan::new(code, entry, 0..code.len()).map(Rc::new);
        self.plans.entry(entry).or_insert_with(plan).clone()
    }

    /// The number of a version's unit, which is translated now if it is new.
    pub(super) fn version(&mut self, version: &Version, plan: &Rc<Plan>) -> Result<usize, Refusal> {
        if let Some(known) = self.versions.get(version) {
            let callers = self.open.iter_mut().rev().skip(1);
            callers.for_each(|open| open.is_relied_on |= Some(open.number) == *known);
            return known.ok_or(Refusal::Unsuitable);
        }
        if self.open.len() >= MOST_NESTED {
            return Err(Refusal::Unsuitable);
        }
        let number = self.new_unit()?;
        self.versions.insert(version.clone(), Some(number));
        let outcome = self.settle(number, &Unit::Function(version.clone()), plan);
        if outcome == Err(Refusal::Unsuitable) {
            self.discard_from(number);
            self.versions.insert(version.clone(), None);
        }
        outcome.map(|()| number)
    }

    /// Takes instructions out of the batch's allowance.
    pub(super) fn pay(&mut self, instructions: usize) -> Result<(), Refusal> {
        self.allowance = self.allowance.checked_sub(instructions).ok_or(Refusal::TooCostly)?;
        Ok(())
    }

    fn new_unit(&mut self) -> Result<usize, Refusal> {
        self.pay(UNIT_OVERHEAD)?;
        // Each call states the signature that it uses, so the declared one does not matter.
        let declared = self.module().declare_anonymous_function(&Signature::new(CallConv::Tail));
        self.exits.push(Vec::new());
        self.interfaces.push(Interface::default());
        declared.map(|id| id.as_u32() as usize).map_err(|_| Refusal::Unsuitable)
    }

    /// Translates a unit again and again, until it learns nothing new.
    fn settle(&mut self, number: usize, unit: &Unit, plan: &Rc<Plan>) -> Result<(), Refusal> {
        let (mut lessons, mut is_relied_on) = (Lessons::default(), false);
        for pass in 0..MOST_PASSES {
            let before = (lessons.clone(), self.interfaces[number].clone());
            self.exits[number].clear();
            self.open.push(Open { number, is_relied_on: false });
            let translation = translate(self, number, unit, plan, &mut lessons, pass);
            is_relied_on |= self.open.pop().is_some_and(|open| open.is_relied_on);
            let (function, size) = translation?;
            let keeps_interface = before.1 == self.interfaces[number];
            if keeps_interface && before.0 == lessons {
                self.translated.push((number, function));
                return self.pay(size);
            }
            self.pay(size / 8)?;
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

    /// Has Cranelift compile the batch, and returns the code of `region`.
    fn emit(&mut self, region: usize) -> Option<Code> {
        if self.is_full {
            return None;
        }
        // A batch that fails half-way leaves calls that lead nowhere, so it is the last.
        self.is_full = true;
        let mut context = self.module().make_context();
        for (number, function) in std::mem::take(&mut self.translated) {
            let width = self.exits[number].iter().map(|exit| exit.held.len() + 1).max();
            self.runtime.allow_exits(width.unwrap_or(1));
            context.clear();
            context.func = function;
            let defined =
                self.module().define_function(FuncId::from_u32(number as u32), &mut context);
            debug_assert!(
                !matches!(defined, Err(cranelift_module::ModuleError::Compilation(_))),
                "{defined:?}\n{}",
                context.func
            );
            defined.ok()?;
        }
        self.module().finalize_definitions().ok()?;
        self.is_full = false;
        let address = self.module().get_finalized_function(FuncId::from_u32(region as u32));
        // SAFETY: a region is translated with the signature of `Code`.
        Some(unsafe { std::mem::transmute::<*const u8, Code>(address) })
    }
}

impl Drop for Compiler<'_> {
    fn drop(&mut self) {
        if let Some(module) = self.module.take() {
            // SAFETY: no code is running, and the pointers to it go with the engine that owns this.
            unsafe { module.free_memory() };
        }
    }
}

fn new_module() -> Option<JITModule> {
    // The translation takes a cell's tag to be its second half, and a pointer to have 64 bits.
    if cfg!(not(all(target_endian = "little", target_pointer_width = "64"))) {
        return None;
    }
    let mut flags = settings::builder();
    for (name, value) in [
        ("opt_level", "speed"),
        ("enable_verifier", if cfg!(debug_assertions) { "true" } else { "false" }),
        // The translation remembers loads itself, and needs each that it emits to stay in place.
        ("enable_alias_analysis", "false"),
        ("enable_probestack", "true"),
        ("probestack_strategy", "inline"),
        ("unwind_info", "false"),
    ] {
        flags.set(name, value).ok()?;
    }
    let processor = cranelift_native::builder().ok()?.finish(settings::Flags::new(flags)).ok()?;
    let mut builder = JITBuilder::with_isa(processor, default_libcall_names());
    builder.memory_provider(Box::new(ArenaMemoryProvider::new_with_size(CODE_BYTES).ok()?));
    Some(JITModule::new(builder))
}
