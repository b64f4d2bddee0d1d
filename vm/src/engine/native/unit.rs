//! The two things that get compiled: a region that the interpreter enters, and a version of a
//! function that native code calls.

use cranelift_codegen::ir::{AbiParam, Signature, types};
use cranelift_codegen::isa::CallConv;

use super::kind::Kind;

/// What becomes one function of machine code.
#[derive(Clone, Debug)]
pub(super) enum Unit {
    Region(Region),
    Function(Version),
}

/// Why something was not compiled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Refusal {
    /// It is left to the interpreter.
    Unsuitable,
    /// There is more of it than the time allowed for compiling can pay for just now.
    TooCostly,
}

/// A hot loop, or one hot call. It takes its cells from the stack, and ends only by an exit.
#[derive(Clone, Debug)]
pub(super) struct Region {
    /// `sp - fp` on entry.
    pub(super) depth: i32,
    /// The lowest position that it may hold in a register.
    pub(super) lowest: i32,
    /// The cells to hold from the start, and their kinds.
    pub(super) slots: Vec<(i32, Kind)>,
    pub(super) is_loop: bool,
}

/// A function, for one list of argument kinds. Arguments and results travel in registers.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Version {
    pub(super) entry: usize,
    /// The cells under `fp` that it names, deepest first.
    pub(super) arguments: Vec<Kind>,
    /// Whether the first is a result slot that holds zero, and so is not passed.
    pub(super) omits_first: bool,
    /// How many cells the caller pops at once, which need not be handed back.
    pub(super) dropped: i32,
}

/// What a caller must know about a version. It is found out while the version is translated.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Interface {
    /// Whether it is passed `fp`, which it needs only to reach memory in its frame.
    pub(super) takes_fp: bool,
    /// `None` until a `return` has been met.
    pub(super) returns: Option<Returns>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Returns {
    /// How many cells it leaves above its `fp`.
    pub(super) top: i32,
    /// The cells from its deepest argument upwards, except those dropped.
    pub(super) kinds: Vec<Kind>,
}

impl Version {
    /// The kinds of the arguments that are passed.
    pub(super) fn passed(&self) -> &[Kind] {
        &self.arguments[usize::from(self.omits_first)..]
    }

    /// `([fp], [fuel], arguments) -> (status, results)`. The status is negative after an exit;
    /// otherwise it is the fuel left.
    pub(super) fn signature(&self, interface: &Interface, counts_steps: bool) -> Signature {
        let word = AbiParam::new(types::I64);
        let register = |kind: &Kind| AbiParam::new(kind.register_type());
        // Cranelift's own convention has eight registers for results.
        let mut signature = Signature::new(CallConv::Tail);
        if interface.takes_fp {
            signature.params.push(word);
        }
        if counts_steps {
            signature.params.push(word);
        }
        signature.params.extend(self.passed().iter().map(register));
        signature.returns.push(word);
        if let Some(returns) = &interface.returns {
            signature.returns.extend(returns.kinds.iter().map(register));
        }
        signature
    }
}
