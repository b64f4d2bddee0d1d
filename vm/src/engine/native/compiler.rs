//! Has Cranelift turn a translated region, and the functions that it calls, into machine code.

use cranelift_codegen::ir::Signature;
use cranelift_codegen::isa::CallConv;
use cranelift_codegen::settings::{self, Configurable};
use cranelift_jit::{
    ArenaMemoryProvider, BranchProtection, JITBuilder, JITMemoryKind, JITMemoryProvider, JITModule,
    SystemMemoryProvider,
};
use cranelift_module::{FuncId, Module, ModuleError, default_libcall_names};

use super::analysis::FlowGraph;
use super::runtime::{Code, Runtime};
use super::translate::Units;
use super::unit::{Refusal, Region};
use crate::code::program::Program;
use crate::memory::system;

/// Address space for all machine code, in one piece so that every call is a near one.
const CODE_BYTES: usize = 16 << 20;
/// Cranelift aborts if it runs out of memory, so it is used only while the system has this much.
const WORKING_BYTES: usize = 64 << 20;

pub(super) struct Compiler<'p> {
    pub(super) units: Units<'p>,
    pub(super) runtime: Runtime,
    /// How many units have been declared to Cranelift. A unit's number is also its `FuncId`.
    declared: usize,
    /// Whether Cranelift has failed. That can leave calls that lead nowhere, so nothing more is
    /// compiled afterwards.
    has_failed: bool,
    /// It is `None` only while the compiler is being dropped.
    module: Option<JITModule>,
}

impl<'p> Compiler<'p> {
    /// `None` if this processor, system or thread cannot run native code.
    pub(super) fn new(program: &'p Program, globals: usize, counts_steps: bool) -> Option<Self> {
        if !has_memory_to_compile() || !allows_executable_memory() {
            return None;
        }
        let (runtime, module) = (Runtime::new()?, new_module()?);
        let convention = module.isa().default_call_conv();
        let units =
            Units::new(program, globals, counts_steps, convention, runtime.context_address());
        Some(Compiler { units, runtime, declared: 0, has_failed: false, module: Some(module) })
    }

    /// Compiles a region, if the units' allowance covers it and its new callees.
    pub(super) fn compile(&mut self, region: Region, graph: FlowGraph) -> Result<Code, Refusal> {
        if self.has_failed || !has_memory_to_compile() {
            return Err(Refusal::Unsuitable);
        }
        let number = self.units.translate_region(region, graph)?;
        let code = self.emit(number);
        self.has_failed = code.is_none();
        code.ok_or(Refusal::Unsuitable)
    }

    /// Compiles all the units that have just been translated, and returns the code of `region`.
    fn emit(&mut self, region: usize) -> Option<Code> {
        let module = self.module.as_mut()?;
        while self.declared < self.units.exits.len() {
            // Each call states the signature that it uses, so the declared one does not matter.
            module.declare_anonymous_function(&Signature::new(CallConv::Tail)).ok()?;
            self.declared += 1;
        }
        let mut context = module.make_context();
        for (number, function) in self.units.take_translated() {
            for exit in &self.units.exits[number] {
                self.runtime.make_room_for(exit);
            }
            context.clear();
            context.func = function;
            debug_assert_eq!(context.verify(module.isa()), Ok(()), "{}", context.func);
            let defined = module.define_function(FuncId::from_u32(number as u32), &mut context);
            debug_assert!(!matches!(defined, Err(ModuleError::Compilation(_))), "{defined:?}");
            defined.ok()?;
        }
        module.finalize_definitions().ok()?;
        let address = module.get_finalized_function(FuncId::from_u32(region as u32));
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

fn has_memory_to_compile() -> bool {
    system::allocate(WORKING_BYTES).is_some()
}

/// Tries to make one page executable, which a locked-down system forbids. The arena that holds
/// the real code would panic at that refusal, where this provider returns an error.
fn allows_executable_memory() -> bool {
    let mut provider = SystemMemoryProvider::new();
    let is_allowed = provider.allocate(1, 1, JITMemoryKind::Executable).is_ok()
        && provider.finalize(BranchProtection::None).is_ok();
    // SAFETY: the page holds no code, and no pointer to it has been kept.
    unsafe { provider.free_memory() };
    is_allowed
}

fn new_module() -> Option<JITModule> {
    // The translation takes a cell's tag to be its second half, and a pointer to have 64 bits.
    if cfg!(not(all(target_endian = "little", target_pointer_width = "64"))) {
        return None;
    }
    let mut flags = settings::builder();
    for (name, value) in [
        ("opt_level", "speed"),
        // A debug build verifies our IR once, in `emit`. This would do it again after every pass.
        ("enable_verifier", "false"),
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
