//! What checking makes of a source. It never fails: beside the errors it gives the names and types
//! that it understood, which is what an editor needs for a half-written program.

use super::Symbol;
use crate::compiler::diagnostic::Diagnostic;
use crate::compiler::ir;

/// A program that may have errors.
#[derive(Default)]
pub(crate) struct Analysis {
    /// If there are errors, only its variables and the headings of its functions can be relied on,
    /// and a type may be `Unknown`.
    pub program: ir::Program,
    /// Every name, in the order of declaration.
    pub symbols: Vec<Symbol>,
    /// The errors, or the warnings if there is no error.
    pub diagnostics: Vec<Diagnostic>,
}

/// A correct program.
pub(crate) struct Checked {
    pub program: ir::Program,
    /// Every name, in the order of declaration.
    pub symbols: Vec<Symbol>,
    pub warnings: Vec<Diagnostic>,
}

impl Analysis {
    /// The analysis of a source of which nothing was understood.
    pub fn of_errors(errors: Vec<Diagnostic>) -> Analysis {
        Analysis { diagnostics: errors, ..Analysis::default() }
    }

    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    /// The program if it is correct, or else its errors.
    pub fn into_checked(self) -> Result<Checked, Vec<Diagnostic>> {
        if self.has_errors() {
            return Err(self.diagnostics);
        }
        Ok(Checked { program: self.program, symbols: self.symbols, warnings: self.diagnostics })
    }
}
