//! From a checked program to stack assembly. Every command that needs assembly comes this way.

use super::emit::stack::{self, Assembly};
use super::ir::Program;
use super::lang::FrontEnd;
use super::options::Options;
use super::source::Source;
use super::tac::passes::{self, Pass};
use super::tac::{self, Checks, Code};

pub(crate) fn assembly(
    program: &Program,
    source: &Source,
    front_end: &dyn FrontEnd,
    options: Options,
) -> Assembly {
    let sanitize = sanitizes(front_end, options);
    if options.optimise {
        let code = optimised(program, source, sanitize, passes::STANDARD);
        return tac::stack::generate(&code, program, source);
    }
    stack::generate(program, source, sanitize)
}

/// The three-address code that the views show.
pub(crate) fn three_address_code(
    program: &Program,
    source: &Source,
    front_end: &dyn FrontEnd,
    options: Options,
) -> Code {
    if options.optimise {
        return optimised(program, source, sanitizes(front_end, options), passes::STANDARD);
    }
    tac::translate(program, source, Checks::Hidden)
}

/// Three-address code with its checks written out, after the passes.
pub(crate) fn optimised(
    program: &Program,
    source: &Source,
    sanitize: bool,
    passes: &[Pass],
) -> Code {
    let checks = if sanitize { Checks::All } else { Checks::Indices };
    let mut code = tac::translate(program, source, checks);
    passes::optimise(&mut code, passes);
    code
}

/// `--sanitize` changes nothing in a language that defines everything.
pub(crate) fn sanitizes(front_end: &dyn FrontEnd, options: Options) -> bool {
    options.sanitize && front_end.has_undefined_behaviour()
}
