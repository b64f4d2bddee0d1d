//! What all front ends do with their pest grammars: scan, parse, and explain a failure.
//!
//! One mechanism serves them because the grammars keep to the same habits:
//!
//! - Every token is a named atomic rule in upper case. pest then fails exactly at the first token
//!   that cannot continue the program, and the rule's name is the token's kind.
//! - A rule lists all tokens, ending with those that match bad text, such as an unclosed comment.
//! - A [`Vocabulary`] beside the grammar says what each token is, and which tokens are brackets.
//! - No two alternatives start with the same nested construct, because pest backtracks without
//!   memory, and that would cost exponential time.

mod depth;
mod expected;
mod failure;
mod lexical;
mod parse_tree;
mod token;
mod vocabulary;

use pest::error::{ErrorVariant, InputLocation};
use pest::{Parser, RuleType};

pub(crate) use depth::Shape;
pub(crate) use failure::Failure;
pub(crate) use lexical::lexical_errors;
pub(crate) use parse_tree::{Node, ParseTree, Word};
pub(crate) use token::{Class, Lexeme, Token, keywords, lexemes, scan};
pub(crate) use vocabulary::{Term, Vocabulary};

use crate::compiler::diagnostic::Diagnostic;
use crate::compiler::source::{Source, Span};
use crate::compiler::stack_room;

/// What the shared parser needs to know of a language.
pub(crate) trait Grammar: Sync {
    type Rule: RuleType + Send + Sync + 'static;
    type Parser: Parser<Self::Rule>;

    const VOCABULARY: &'static Vocabulary<Self::Rule>;

    /// The rule for a whole program.
    fn program(&self) -> Self::Rule;

    /// If a program is a list of like items, the rule for the next one or the end. pest holds much
    /// memory for all that it has matched, so a long program is faster to parse item by item.
    fn next_item(&self) -> Option<Self::Rule> {
        None
    }

    /// The rule for a whole file as a list of tokens. It never fails.
    fn token_list(&self) -> Self::Rule;

    /// How a rule counts towards the limits on nesting.
    fn shape(rule: Self::Rule) -> Shape;

    /// A message of its own for a slip that is usual in this language.
    fn explain(&self, _failure: &Failure<Self::Rule>) -> Option<Diagnostic> {
        None
    }
}

/// Parses a program, or gives its earliest lexical or syntax error.
pub(crate) fn parse<'s, G: Grammar>(
    grammar: &G,
    source: &'s Source,
) -> Result<ParseTree<'s, G::Rule>, Vec<Diagnostic>> {
    let (rule, text) = (grammar.program(), source.text());
    let by_items = |item| ParseTree::of_items(rule, text, |rest| G::Parser::parse(item, rest).ok());
    let as_a_whole = || match G::Parser::parse(rule, text) {
        Ok(pairs) => Ok(ParseTree::new(pairs, text)),
        Err(error) => Err((error.location, error.variant)),
    };
    // An error always comes from the whole program's rule, which knows all that could have followed.
    let parse = || grammar.next_item().and_then(by_items).map_or_else(as_a_whole, Ok);
    let (location, cause) = match stack_room::with(stack_room::FOR_PARSING, parse)? {
        Ok(tree) => return depth::check::<G>(&tree).map(|()| tree).map_err(depth::error),
        Err(error) => error,
    };
    let (InputLocation::Pos(offset) | InputLocation::Span((offset, _))) = location;
    match cause {
        ErrorVariant::ParsingError { positives, .. } => {
            let mut tokens = lexemes(grammar, text);
            tokens.retain(|token| !(token.is_bad() && G::VOCABULARY.skips_bad_text));
            let at = tokens.partition_point(|token| token.span.end as usize <= offset);
            let (before, rest) = tokens.split_at(at);
            let failure =
                Failure { source, vocabulary: G::VOCABULARY, before, rest, expected: positives };
            Err(vec![failure.diagnostic(grammar.explain(&failure))])
        }
        // pest's only other error says that it has used up the stack.
        ErrorVariant::CustomError { .. } => Err(depth::error(Span::new(offset, offset))),
    }
}
