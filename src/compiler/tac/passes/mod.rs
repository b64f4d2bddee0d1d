//! The passes of the optimiser, and the order that `-O` runs them in.
//!
//! Each pass turns correct code into correct code, so they can run in any order. None changes what
//! a program prints, or where and how it faults: an instruction that can fault is never removed
//! unless it is proved not to, and never moved past a side effect or another fault.

mod algebra;
mod checks;
mod constants;
mod copies;
mod dead_code;
mod edits;
mod fold;
mod inline;
mod invariants;
mod inversion;
mod jumps;
mod subexpressions;
mod tail_recursion;
mod threading;

use super::analysis::aliases::Aliases;
use super::analysis::calls::call_writes;
use super::{Code, Function};
use crate::compiler::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pass {
    Constants,
    Algebra,
    Copies,
    Subexpressions,
    DeadCode,
    Jumps,
    Inversion,
    Invariants,
    Checks,
    TailRecursion,
    Inline,
}

/// What `-O` runs. Many passes leave copies, constants or dead code behind for another to tidy.
#[rustfmt::skip]
pub(crate) const STANDARD: &[Pass] = {
    use Pass::*;
    &[
        // Tidy each function, so that it is seen whether a call is worth replacing.
        Copies, Constants, Algebra, Jumps, DeadCode, TailRecursion, Inline,
        // Simplify what the calls were replaced by.
        Copies, Constants, Jumps, DeadCode, Subexpressions, Copies, Algebra, Copies, Constants,
        // The ranges of counters are easier to find while a loop has its test at the top.
        Checks, DeadCode, Inversion, Constants, Jumps,
        // Each run moves code out of one level of loop.
        Invariants, Invariants, Subexpressions, Copies, DeadCode,
    ]
};

/// Each pass, with its name on the command line, its name in the textbook and its idea.
#[rustfmt::skip]
const TABLE: [(Pass, &str, &str, &str); 11] = [
    (Pass::Constants, "constants", "constant folding and propagation",
        "Use a variable's value where it is known, and do arithmetic on constants now."),
    (Pass::Algebra, "algebra", "algebraic identities",
        "Replace an operation by a cheaper one that always gives the same value."),
    (Pass::Copies, "copies", "copy propagation",
        "After `x = y`, read `y` in place of `x`, so that the copy may become dead."),
    (Pass::Subexpressions, "subexpressions", "common subexpression elimination",
        "Reuse a value that every path has computed already."),
    (Pass::DeadCode, "dead-code", "dead code elimination",
        "Remove what cannot be reached, and what computes a value that nothing reads."),
    (Pass::Jumps, "jumps", "jump threading",
        "Send each jump straight to where control is sure to end up."),
    (Pass::Inversion, "inversion", "loop inversion",
        "Test a loop at its bottom, so that each turn takes one jump and not two."),
    (Pass::Invariants, "invariants", "loop-invariant code motion",
        "Compute before a loop what is the same in every turn of it."),
    (Pass::Checks, "checks", "check elimination",
        "Remove a run-time check that cannot fail."),
    (Pass::TailRecursion, "tail-recursion", "tail recursion elimination",
        "Turn a function's last call of itself into a jump to its start."),
    (Pass::Inline, "inline", "inlining",
        "Replace a call of a small function by that function's body."),
];

impl Pass {
    pub fn all() -> impl Iterator<Item = Pass> {
        TABLE.iter().map(|row| row.0)
    }

    pub fn name(self) -> &'static str {
        TABLE[self as usize].1
    }

    pub fn title(self) -> &'static str {
        TABLE[self as usize].2
    }

    pub fn idea(self) -> &'static str {
        TABLE[self as usize].3
    }

    pub fn run(self, code: &mut Code, log: &mut Log) {
        let on_function: fn(&mut Function, &Aliases, &mut Log) = match self {
            Pass::Constants => constants::run,
            Pass::Algebra => algebra::run,
            Pass::Copies => copies::run,
            Pass::Subexpressions => subexpressions::run,
            Pass::DeadCode => dead_code::run,
            Pass::Jumps => jumps::run,
            Pass::Inversion => inversion::run,
            Pass::Invariants => invariants::run,
            Pass::Checks => checks::run,
            Pass::TailRecursion => tail_recursion::run,
            Pass::Inline => return inline::run(code, log),
        };
        let call_writes = call_writes(code);
        for function in &mut code.functions {
            let aliases = Aliases::new(function, &call_writes);
            on_function(function, &aliases, log);
        }
    }
}

pub(crate) fn optimise(code: &mut Code, passes: &[Pass]) {
    for pass in passes {
        pass.run(code, &mut Log { reasons: None });
    }
}

/// Why a pass changed something, and the source that the change is about.
pub(crate) struct Reason {
    pub text: String,
    pub span: Span,
}

/// Where a pass gives its reasons.
pub(crate) struct Log {
    /// `None` if nobody will read them, and then they are not even put into words.
    pub reasons: Option<Vec<Reason>>,
}

impl Log {
    fn note(&mut self, span: Span, text: impl FnOnce() -> String) {
        if let Some(reasons) = &mut self.reasons {
            reasons.push(Reason { text: text(), span });
        }
    }
}
