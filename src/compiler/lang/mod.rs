//! The front ends, and what they share.
//!
//! A front end is a pest grammar, a typed syntax tree, and a checker that lowers the tree to the
//! IR. It knows nothing of any back end.

mod analysis;
mod atomic;
mod caju;
mod cminus;
mod lcc;
mod lowering;
mod pascal;
mod scope;
pub(crate) mod syntax;
mod table;
mod tree;

pub(crate) use analysis::{Analysis, Checked};
pub(crate) use scope::{Meaning, Symbol};
pub(crate) use table::LANGUAGES;
pub use table::Language;
pub(crate) use tree::Tree;

use crate::compiler::diagnostic::Diagnostic;
use crate::compiler::source::Source;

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

    /// The words that a program may use, but not as names.
    fn keywords(&self) -> Vec<&'static str>;
}

impl<G: syntax::Grammar> Scanner for G {
    fn tokens(&self, source: &Source) -> Vec<syntax::Token> {
        syntax::scan(self, source)
    }

    fn keywords(&self) -> Vec<&'static str> {
        syntax::keywords(self)
    }
}

/// The phases of one language. Each needs only those before it to succeed.
pub(crate) trait FrontEnd: Scanner {
    /// An error for each token that is bad.
    fn lexical_errors(&self, tokens: &[syntax::Token], source: &Source) -> Vec<Diagnostic> {
        syntax::lexical_errors(tokens, source)
    }

    fn tree(&self, source: &Source) -> Result<Tree, Vec<Diagnostic>>;

    /// Parses and checks a source, and gives all that it understood beside any errors.
    fn analyse(&self, source: &Source) -> Analysis;

    /// The program if it is correct, or else its errors.
    fn check(&self, source: &Source) -> Result<Checked, Vec<Diagnostic>> {
        self.analyse(source).into_checked()
    }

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

    /// Whether `Total` and `total` are the same name.
    fn names_ignore_case(&self) -> bool {
        false
    }

    /// Whether the language asks for a fault at an index past the end of an array. Where it does
    /// not, the code generator still makes that check if it is free.
    fn defines_index_past_the_end(&self) -> bool {
        true
    }

    /// Whether the language leaves anything undefined, for `--sanitize` to stop at.
    fn has_undefined_behaviour(&self) -> bool {
        false
    }
}
