//! The front ends, and what they share.
//!
//! A front end is a pest grammar, a typed syntax tree, and a checker that lowers the tree to the
//! IR. It knows nothing of any back end.

mod atomic;
mod caju;
mod cminus;
mod lcc;
mod lowering;
mod pascal;
mod scope;
pub(crate) mod syntax;
mod tree;

use std::path::Path;

pub(crate) use scope::{Meaning, Symbol};
pub(crate) use tree::Tree;

use crate::compiler::diagnostic::Diagnostic;
use crate::compiler::ir;
use crate::compiler::source::Source;

/// A language that `cmc` reads.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// C-, from Louden's *Compiler Construction*.
    #[default]
    CMinus,
    /// Atomic, from the Universidade do Minho.
    Atomic,
    /// mili-Pascal, from the compilers course at Coimbra.
    Pascal,
    /// Caju, from the Universidade Federal de Sergipe.
    Caju,
    /// LCC, also called ConvCC, from the Universidade Federal de Santa Catarina.
    Lcc,
    /// The VM's own assembly.
    Assembly,
}

/// Each language, its name for `--lang`, and its file extensions.
pub(crate) const LANGUAGES: &[(Language, &str, &[&str])] = &[
    (Language::CMinus, "cminus", &["cm"]),
    (Language::Atomic, "atomic", &["at"]),
    (Language::Pascal, "pascal", &["mpa"]),
    (Language::Caju, "caju", &["cj"]),
    (Language::Lcc, "lcc", &["lcc", "ccc"]),
    (Language::Assembly, "vm", &["vm"]),
];

impl Language {
    /// The language that a file's extension stands for, in any letter case.
    pub fn from_path(path: impl AsRef<Path>) -> Option<Language> {
        let extension = path.as_ref().extension()?.to_str()?.to_ascii_lowercase();
        let known = LANGUAGES.iter().find(|(_, _, extensions)| extensions.contains(&&*extension));
        known.map(|&(language, ..)| language)
    }

    /// Assembly has none.
    pub(crate) fn front_end(self, extended: bool) -> Option<Box<dyn FrontEnd>> {
        Some(match self {
            Language::CMinus => Box::new(cminus::CMinus { extended }),
            Language::Atomic => Box::new(atomic::Atomic),
            Language::Pascal => Box::new(pascal::Pascal),
            Language::Caju => Box::new(caju::Caju),
            Language::Lcc => Box::new(lcc::Lcc),
            Language::Assembly => return None,
        })
    }
}

/// A correct program.
pub(crate) struct Checked {
    pub program: ir::Program,
    /// Every name, in the order of declaration.
    pub symbols: Vec<Symbol>,
    pub warnings: Vec<Diagnostic>,
}

/// A listing of one phase.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum View {
    Tokens,
    /// The tree with every rule and token in it, where a course asks for that too.
    ParseTree,
    Tree,
    Symbols,
    Tac,
    Cfg,
    Assembly,
    /// All that the language's course asks a compiler to print.
    Report,
}

/// What a command prints, as far as it got, and the errors that it met.
pub(crate) struct Printout {
    pub text: String,
    pub errors: Vec<Diagnostic>,
    /// Whether `text` already has the course's messages for those errors, in their places.
    pub includes_errors: bool,
}

impl From<Result<String, Vec<Diagnostic>>> for Printout {
    fn from(result: Result<String, Vec<Diagnostic>>) -> Printout {
        match result {
            Ok(text) => Printout { text, errors: Vec::new(), includes_errors: false },
            Err(errors) => Printout { text: String::new(), errors, includes_errors: false },
        }
    }
}

/// The first phase, which a language's grammar gives it for nothing.
pub(crate) trait Scanner {
    /// Bad text is among the tokens too.
    fn tokens(&self, source: &Source) -> Vec<syntax::Token>;
}

impl<G: syntax::Grammar> Scanner for G {
    fn tokens(&self, source: &Source) -> Vec<syntax::Token> {
        syntax::scan(self, source)
    }
}

/// The phases of one language. Each needs only those before it to succeed.
pub(crate) trait FrontEnd: Scanner {
    /// An error for each token that is bad.
    fn lexical_errors(&self, tokens: &[syntax::Token], source: &Source) -> Vec<Diagnostic> {
        syntax::lexical_errors(tokens, source)
    }

    fn tree(&self, source: &Source) -> Result<Tree, Vec<Diagnostic>>;

    fn check(&self, source: &Source) -> Result<Checked, Vec<Diagnostic>>;

    /// The errors of a rejected program, as the course words them. Each line ends in `\n`.
    fn course_errors(&self, errors: &[Diagnostic], source: &Source) -> String;

    /// A view in the course's format, if the course fixes one.
    fn course_view(&self, _view: View, _source: &Source) -> Option<Printout> {
        None
    }

    /// The views that make up the report, each under its heading if it has one, where
    /// [`course_view`](FrontEnd::course_view) does not give the report whole.
    fn report(&self) -> &'static [(&'static str, View)] {
        &[]
    }

    /// Whether the language leaves anything undefined, for `--sanitize` to stop at.
    fn has_undefined_behaviour(&self) -> bool {
        false
    }
}
