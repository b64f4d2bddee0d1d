//! The road from source text to a program that the VM can run.
//!
//! The VM is given the very text that `cmc asm` prints, so running a source and running its
//! assembly cannot differ.

use std::path::Path;

use cmvm::{AssemblyError, Dialect};

use crate::diagnostic::{Diagnostic, Phase, Severity};
use crate::emit::stack::{self, Assembly};
use crate::lang::{Checked, FrontEnd, Language};
use crate::source::{Source, Span};
use crate::{lint, stack_room};

/// How to read a source.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// By default the one that the extension of the source's name stands for, or else C-.
    pub language: Option<Language>,
    /// Accept C- with the extensions that courses commonly add.
    pub extended: bool,
    /// Make the program fault at anything that its language leaves undefined.
    pub sanitize: bool,
    /// The dialect of an assembly source, whatever its first line says.
    pub dialect: Option<Dialect>,
    /// The dialect of an assembly source whose first line names none.
    pub(crate) default_dialect: Dialect,
}

impl Options {
    pub(crate) fn language_of(self, path: impl AsRef<Path>) -> Language {
        self.language.or_else(|| Language::from_path(path)).unwrap_or_default()
    }

    /// Assembly has none.
    pub(crate) fn front_end(self, source: &Source) -> Option<Box<dyn FrontEnd>> {
        self.language_of(source.name()).front_end(self.extended)
    }
}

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

/// The front end's result, with the warnings that all languages share.
pub(crate) fn check(front_end: &dyn FrontEnd, source: &Source) -> Result<Checked, Vec<Diagnostic>> {
    let mut checked = front_end.check(source)?;
    lint::add_warnings(&mut checked);
    Ok(checked)
}

pub(crate) fn sanitizes(front_end: &dyn FrontEnd, options: Options) -> bool {
    options.sanitize && front_end.has_undefined_behaviour()
}

/// A program for the VM, with all that is known of where it came from.
pub(crate) struct Executable<'s> {
    pub source: &'s Source,
    pub program: cmvm::Program,
    pub warnings: Vec<Diagnostic>,
    /// An assembly source has none.
    pub compilation: Option<Compilation>,
}

pub(crate) struct Compilation {
    pub checked: Checked,
    pub assembly: Assembly,
}

impl<'s> Executable<'s> {
    /// Compiles and assembles. It needs a stack of [`stack_room::FOR_COMPILING`].
    pub fn new(source: &'s Source, options: Options) -> Result<Self, Vec<Diagnostic>> {
        let Some(front_end) = options.front_end(source) else {
            return Executable::from_assembly(source, options);
        };
        let mut checked = check(&*front_end, source)?;
        let assembly = stack::generate(&checked.program, source, sanitizes(&*front_end, options));
        let program = cmvm::assemble(&assembly.text, Dialect::Cmc).expect("our assembly is valid");
        let warnings = std::mem::take(&mut checked.warnings);
        Ok(Executable {
            source,
            program,
            warnings,
            compilation: Some(Compilation { checked, assembly }),
        })
    }

    fn from_assembly(source: &'s Source, options: Options) -> Result<Self, Vec<Diagnostic>> {
        let dialect = options.dialect.or_else(|| Dialect::declared_in(source.text()));
        let convert = |all: &[AssemblyError]| all.iter().map(Diagnostic::from).collect::<Vec<_>>();
        let program = cmvm::assemble(source.text(), dialect.unwrap_or(options.default_dialect))
            .map_err(|errors| convert(&errors))?;
        Ok(Executable { source, warnings: convert(program.warnings()), program, compilation: None })
    }

    /// The piece of the source that an instruction comes from.
    pub fn span(&self, pc: usize) -> Span {
        match &self.compilation {
            Some(compilation) => compilation.assembly.spans.get(pc).copied().unwrap_or_default(),
            None => self.program.span(pc).into(),
        }
    }
}

impl From<&AssemblyError> for Diagnostic {
    fn from(error: &AssemblyError) -> Diagnostic {
        Diagnostic {
            severity: if error.code.starts_with('W') { Severity::Warning } else { Severity::Error },
            related: error
                .related
                .iter()
                .map(|(span, text)| (span.clone().into(), text.clone()))
                .collect(),
            help: error.help.clone(),
            ..Diagnostic::error(
                Phase::Assemble,
                error.code,
                error.span.clone().into(),
                &error.message,
            )
        }
    }
}
