//! What all front ends do with their pest grammars: scan, parse, and explain a failure.
//!
//! One mechanism serves them because the grammars keep to the same habits:
//!
//! - Every token is a named atomic rule in upper case. pest then fails exactly at the first token
//!   that cannot continue the program, and the rule's name is the token's kind.
//! - A keyword's rule is named as it is spelt, and punctuation has the names in `expected.rs`.
//! - A rule lists all tokens, ending with those that match bad text: `UNCLOSED_COMMENT`,
//!   `UNCLOSED_STRING`, `BAD_LITERAL` and `ILLEGAL`.
//! - No two alternatives start with the same nested construct, because pest backtracks without
//!   memory, and that would cost exponential time.

mod depth;
mod expected;
mod failure;
mod lexical;
mod parse_tree;
mod token;

use pest::error::{ErrorVariant, InputLocation};
use pest::{Parser, RuleType};

pub(crate) use depth::Shape;
pub(crate) use failure::Failure;
pub(crate) use lexical::lexical_errors;
pub(crate) use parse_tree::{Node, ParseTree, Word};
pub(crate) use token::{Class, Token, scan};

use crate::diagnostic::Diagnostic;
use crate::source::{Source, Span};

/// What the shared parser needs to know of a language.
pub(crate) trait Grammar {
    type Rule: RuleType;
    type Parser: Parser<Self::Rule>;

    /// The token that ends or separates statements.
    const TERMINATOR: &'static str = ";";
    /// The keywords that start a declaration, if those must come before a block's statements.
    const DECLARATION_KEYWORDS: &'static [&'static str] = &[];

    /// The rule for a whole program.
    fn program(&self) -> Self::Rule;

    /// The rule for a whole file as a list of tokens. It never fails.
    fn tokens(&self) -> Self::Rule;

    /// How a rule counts towards the limits on nesting.
    fn shape(rule: Self::Rule) -> Shape;

    /// A message of its own for a slip that is usual in this language.
    fn explain(&self, _failure: &Failure) -> Option<Diagnostic> {
        None
    }
}

/// Parses a program, or gives its earliest lexical or syntax error.
pub(crate) fn parse<'s, G: Grammar>(
    grammar: &G,
    source: &'s Source,
) -> Result<ParseTree<'s, G::Rule>, Vec<Diagnostic>> {
    let error = match G::Parser::parse(grammar.program(), source.text()) {
        Ok(pairs) => {
            let tree = ParseTree::new(pairs, source.text());
            return depth::check::<G>(&tree).map(|()| tree).map_err(|span| depth::error(span));
        }
        Err(error) => error,
    };
    let offset = offset_of(&error);
    match error.variant {
        ErrorVariant::ParsingError { positives, .. } => {
            let expected = positives.iter().map(|rule| format!("{rule:?}")).collect();
            let failure = Failure::new(source, scan(grammar, source), offset, expected);
            Err(vec![failure.diagnostic(grammar)])
        }
        // pest's only other error says that it has used up the stack.
        ErrorVariant::CustomError { .. } => Err(depth::error(Span::new(offset, offset))),
    }
}

/// Where a parse failed.
pub(crate) fn offset_of<R>(error: &pest::error::Error<R>) -> usize {
    match error.location {
        InputLocation::Pos(offset) | InputLocation::Span((offset, _)) => offset,
    }
}
