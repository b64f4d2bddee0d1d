//! A program for the VM, made from a source in any language or from assembly.
//!
//! The VM is given the very text that `cmc asm` prints, so running a source and running its
//! assembly cannot differ.

use cmvm::{AssemblyError, Dialect};

use super::diagnostic::{Diagnostic, Phase, Severity};
use super::emit::stack::Assembly;
use super::lang::Checked;
use super::options::Options;
use super::source::{Source, Span};
use super::{generate, lint};

/// A program for the VM, with all that is known of where it came from.
pub(crate) struct Executable<'s> {
    pub source: &'s Source,
    pub program: cmvm::Program,
    pub warnings: Vec<Diagnostic>,
    /// What the compiler made on the way, or `None` if the source was assembly already.
    pub compilation: Option<Compilation>,
}

pub(crate) struct Compilation {
    pub checked: Checked,
    pub assembly: Assembly,
}

impl<'s> Executable<'s> {
    /// Compiles and assembles. It needs a stack of [`FOR_COMPILING`](super::stack_room::FOR_COMPILING).
    pub fn new(source: &'s Source, options: Options) -> Result<Self, Vec<Diagnostic>> {
        let Some(front_end) = options.front_end(source) else {
            return Executable::from_assembly(source, options);
        };
        let mut checked = lint::check(&*front_end, source)?;
        let assembly = generate::assembly(&checked.program, source, &*front_end, options);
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
            help: error.help.as_deref().map(with_dialect_flags),
            ..Diagnostic::error(
                Phase::Assemble,
                error.code,
                error.span.clone().into(),
                &error.message,
            )
        }
    }
}

/// Advice from the VM, in which each dialect to choose is named by the flag that chooses it. The
/// VM knows no command line, so it writes "the dialect `vms`".
pub(crate) fn with_dialect_flags(advice: &str) -> String {
    let mut advice = advice.to_owned();
    for dialect in Dialect::ALL {
        advice =
            advice.replace(&format!("the dialect `{dialect}`"), &format!("`--dialect {dialect}`"));
    }
    advice
}
