//! From a checked program to stack assembly. Every command that needs assembly comes this way.

use super::emit::stack::{self, Assembly};
use super::ir::Program;
use super::lang::FrontEnd;
use super::options::Options;
use super::source::Source;
use super::tac::{self, Code};

pub(crate) fn assembly(
    program: &Program,
    source: &Source,
    front_end: &dyn FrontEnd,
    options: Options,
) -> Assembly {
    stack::generate(program, source, sanitizes(front_end, options))
}

/// The three-address code that the views show.
pub(crate) fn three_address_code(
    program: &Program,
    _source: &Source,
    _front_end: &dyn FrontEnd,
    _options: Options,
) -> Code {
    tac::generate(program)
}

/// `--sanitize` changes nothing in a language that defines everything.
pub(crate) fn sanitizes(front_end: &dyn FrontEnd, options: Options) -> bool {
    options.sanitize && front_end.has_undefined_behaviour()
}
