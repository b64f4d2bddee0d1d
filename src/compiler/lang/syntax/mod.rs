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
pub(crate) use lexical::{lexical_errors, look_alike};
pub(crate) use parse_tree::{Node, ParseTree, Word};
pub(crate) use token::{Class, Lexeme, Role, Token, keywords, lexemes, parser_input, scan};
pub(crate) use vocabulary::{Kind, Marks, Term, Vocabulary};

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

/// Why a text has no parse tree.
pub(crate) enum Refusal<R> {
    /// The token at `offset` cannot continue the program, and these rules could have.
    Syntax { offset: usize, expected: Vec<R> },
    /// It is nested too deeply, or the system has no room for the parser.
    Limit(Vec<Diagnostic>),
}

/// Parses a program, or gives its earliest lexical or syntax error, with no attempt at a repair.
pub(crate) fn parse<'s, G: Grammar>(
    grammar: &G,
    source: &'s Source,
) -> Result<ParseTree<'s, G::Rule>, Vec<Diagnostic>> {
    parse_or_fail(grammar, source.text()).map_err(|refusal| match refusal {
        Refusal::Limit(errors) => errors,
        Refusal::Syntax { offset, expected } => {
            let tokens = parser_input(grammar, source);
            let failure = Failure::at_offset(offset, &tokens, expected, G::VOCABULARY, source);
            vec![failure.diagnostic(grammar)]
        }
    })
}

pub(crate) fn parse_or_fail<'s, G: Grammar>(
    grammar: &G,
    text: &'s str,
) -> Result<ParseTree<'s, G::Rule>, Refusal<G::Rule>> {
    let parsed = stack_room::with(stack_room::FOR_PARSING, || run_pest(grammar, text));
    let tree = parsed.map_err(Refusal::Limit)??;
    match depth::check::<G>(&tree) {
        Ok(()) => Ok(tree),
        Err(too_deep) => Err(Refusal::Limit(depth::error(too_deep))),
    }
}

/// It runs on the caller's stack, and does not check the limits on nesting.
pub(super) fn run_pest<'s, G: Grammar>(
    grammar: &G,
    text: &'s str,
) -> Result<ParseTree<'s, G::Rule>, Refusal<G::Rule>> {
    let program = grammar.program();
    if let Some(item) = grammar.next_item()
        && let Some(tree) =
            ParseTree::of_items(program, text, |rest| G::Parser::parse(item, rest).ok())
    {
        return Ok(tree);
    }
    // An error always comes from the whole program's rule, which knows all that could have followed.
    let error = match G::Parser::parse(program, text) {
        Ok(pairs) => return Ok(ParseTree::new(pairs, text)),
        Err(error) => error,
    };
    let (InputLocation::Pos(offset) | InputLocation::Span((offset, _))) = error.location;
    Err(match error.variant {
        ErrorVariant::ParsingError { positives, .. } => {
            Refusal::Syntax { offset, expected: positives }
        }
        // pest's only other error says that it has used up the stack.
        ErrorVariant::CustomError { .. } => Refusal::Limit(depth::error(Span::new(offset, offset))),
    })
}
