//! The library's entry point: from source text to a program that the VM can run.

use super::diagnostic::Diagnostic;
use super::executable::Executable;
use super::options::Options;
use super::source::Source;
use super::stack_room;

/// A correct program, ready to run.
#[derive(Debug)]
pub struct Compiled {
    assembly: String,
    program: cmvm::Program,
    warnings: Vec<Diagnostic>,
}

impl Compiled {
    /// The stack assembly, as `cmc asm` prints it.
    pub fn assembly(&self) -> &str {
        &self.assembly
    }

    /// That assembly, assembled for a [`cmvm::Machine`].
    pub fn program(&self) -> &cmvm::Program {
        &self.program
    }

    /// What is legal but probably not meant, in source order.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }
}

/// Compiles a program.
///
/// # Errors
///
/// The earliest lexical or syntax error, or else all the semantic errors. If the system refuses
/// the thread on which the compiler runs, that is the error.
pub fn compile(source: &Source, options: Options) -> Result<Compiled, Vec<Diagnostic>> {
    stack_room::with(stack_room::FOR_COMPILING, || {
        let executable = Executable::new(source, options)?;
        let Executable { program, warnings, .. } = executable;
        let assembly =
            executable.compilation.map_or_else(|| source.text().to_owned(), |it| it.assembly.text);
        Ok(Compiled { assembly, program, warnings })
    })?
}
