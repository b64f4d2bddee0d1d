//! The choices that a user makes about how a source is read and compiled.

use std::path::Path;

use cmvm::Dialect;

use super::lang::{FrontEnd, Language};
use super::source::Source;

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
    /// Optimise the program, which changes nothing that it can observe but its steps and memory.
    pub(crate) optimise: bool,
    /// Assemble and run exactly as EWVM does, with none of our leniencies.
    pub(crate) strict: bool,
    /// The dialect of an assembly source, whatever its first line says.
    pub dialect: Option<Dialect>,
    /// The dialect of an assembly source whose first line names none.
    pub(crate) default_dialect: Dialect,
}

impl Options {
    pub(crate) fn language_of(self, path: impl AsRef<Path>) -> Language {
        self.language.or_else(|| Language::from_path(path)).unwrap_or_default()
    }

    /// The dialect of an assembly source: the one asked for, or else the one on its first line.
    /// A strict run is always in EWVM's.
    pub(crate) fn dialect_of(self, source: &Source) -> Dialect {
        if self.strict {
            return Dialect::Ewvm;
        }
        self.dialect.or_else(|| Dialect::declared_in(source.text())).unwrap_or(self.default_dialect)
    }

    /// The language's front end, or `None` for assembly, which goes straight to the assembler.
    pub(crate) fn front_end(self, source: &Source) -> Option<Box<dyn FrontEnd>> {
        self.language_of(source.name()).front_end(self.extended)
    }
}
