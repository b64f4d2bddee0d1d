//! The front ends, and what they share.
//!
//! A front end is a pest grammar, a typed syntax tree, and a checker that lowers the tree to the
//! IR. It knows nothing of any back end.

mod analysis;
mod atomic;
mod caju;
mod cminus;
mod habits;
mod lcc;
mod lowering;
mod pascal;
mod repair;
mod scope;
pub(crate) mod syntax;
mod table;
mod tree;
mod undeclared;
mod wrong_language;

pub(crate) use analysis::{Analysis, Checked};
pub(crate) use scope::{Meaning, Symbol};
pub(crate) use table::LANGUAGES;
pub use table::Language;
pub(crate) use tree::Tree;
pub(crate) use wrong_language::wrong_language;

use crate::compiler::diagnostic::{Code, Diagnostic, Phase};
use crate::compiler::source::{Source, Span};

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

/// What every language can do with its grammar alone.
pub(crate) trait Scanner {
    /// Bad text is among the tokens too.
    fn tokens(&self, source: &Source) -> Vec<syntax::Token>;

    /// The words that a program may use, but not as names.
    fn keywords(&self) -> Vec<&'static str>;

    fn marks(&self) -> syntax::Marks;

    /// Whether the grammar accepts a source. It is quick, since it explains and repairs nothing.
    fn parses(&self, source: &Source) -> bool;

    /// The place of the first lexical or syntax error, or `None` if the whole source parses.
    fn parses_up_to(&self, source: &Source) -> Option<Span>;
}

impl<G: syntax::Grammar> Scanner for G {
    fn tokens(&self, source: &Source) -> Vec<syntax::Token> {
        syntax::scan(self, source)
    }

    fn keywords(&self) -> Vec<&'static str> {
        syntax::keywords(self)
    }

    fn marks(&self) -> syntax::Marks {
        G::VOCABULARY.marks()
    }

    fn parses(&self, source: &Source) -> bool {
        syntax::run_pest(self, source.text()).is_ok()
    }

    fn parses_up_to(&self, source: &Source) -> Option<Span> {
        match syntax::parse_or_fail(self, source.text()).err()? {
            syntax::Refusal::Syntax { offset, .. } => Some(Span::new(offset, offset)),
            syntax::Refusal::Limit(errors) => Some(errors[0].span),
        }
    }
}

/// A grammar with its checker, which is all that [`repair`] needs of a language.
trait Checker: syntax::Grammar {
    /// Builds the syntax tree from what pest matched, checks it, and lowers it to the IR.
    fn check_tree(&self, root: syntax::Node<Self::Rule>) -> Analysis;
}

/// The phases of one language. Each needs only those before it to succeed.
pub(crate) trait FrontEnd: Scanner {
    /// An error for each token that is bad.
    fn lexical_errors(&self, tokens: &[syntax::Token], source: &Source) -> Vec<Diagnostic> {
        syntax::lexical_errors(tokens, source)
    }

    /// The syntax tree, or the first error that stands in its way.
    fn parse(&self, source: &Source) -> Result<Tree, Vec<Diagnostic>>;

    /// The syntax tree, or all the lexical and syntax errors with their repairs.
    fn tree(&self, source: &Source) -> Result<Tree, Vec<Diagnostic>> {
        self.parse(source).map_err(|first| {
            if first[0].is(Code::TooDeep) {
                return first;
            }
            let mut errors = self.analyse(source).diagnostics;
            errors.retain(|error| error.phase != Phase::Semantic);
            errors
        })
    }

    /// Parses and checks a source, and gives all that it understood beside any errors.
    fn analyse(&self, source: &Source) -> Analysis;

    /// The program if it is correct, or else its errors.
    fn check(&self, source: &Source) -> Result<Checked, Vec<Diagnostic>> {
        self.analyse(source).into_checked()
    }

    /// These errors as the course words them. Each line ends in `\n`.
    fn course_messages(&self, errors: &[Diagnostic], source: &Source) -> String;

    /// What the course's compiler prints for a program that is rejected with these errors.
    fn course_errors(&self, errors: &[Diagnostic], source: &Source) -> String {
        self.course_messages(Diagnostic::as_a_course_has_them(errors), source)
    }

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

    /// Whether a program can read the arguments of its command line.
    fn has_program_arguments(&self) -> bool {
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
