//! C-, the subset of C from Louden's *Compiler Construction*.
//!
//! Its grammar is `grammar.pest`, at the root of the project. `parse` makes the tree that `ast`
//! defines, and `check` lowers that to the IR.

mod ast;
mod check;
mod course;
mod extensions;
mod parse;
mod slips;
mod tree;
mod vocabulary;

use super::syntax::{self, Grammar, Shape, Token, Vocabulary};
use super::{Analysis, Checker, FrontEnd, Tree, View, repair};
use crate::compiler::diagnostic::Diagnostic;
use crate::compiler::source::Source;
use grammar::Rule;

mod grammar {
    #[derive(pest_derive::Parser)]
    #[grammar = "../grammar.pest"]
    pub(crate) struct Parser;
}

type Failure<'a> = syntax::Failure<'a, Rule>;

pub(super) struct CMinus {
    /// Whether to accept the extensions that courses commonly add.
    pub extended: bool,
}

impl Grammar for CMinus {
    type Rule = Rule;
    type Parser = grammar::Parser;

    const VOCABULARY: &'static Vocabulary<Rule> = &vocabulary::VOCABULARY;

    fn program(&self) -> Rule {
        if self.extended { Rule::extended_program } else { Rule::program }
    }

    fn next_item(&self) -> Option<Rule> {
        Some(if self.extended { Rule::extended_next_item } else { Rule::next_item })
    }

    fn token_list(&self) -> Rule {
        if self.extended { Rule::extended_tokens } else { Rule::tokens }
    }

    fn shape(rule: Rule) -> Shape {
        match rule {
            Rule::block | Rule::parenthesized | Rule::subscript | Rule::call => Shape::Brackets,
            Rule::if_statement | Rule::while_statement | Rule::for_statement => Shape::Compound,
            Rule::ELSE => Shape::Else,
            Rule::expression => Shape::Chain,
            _ => Shape::Other,
        }
    }

    fn explain(&self, failure: &Failure) -> Option<Diagnostic> {
        slips::explain(self, failure)
    }
}

impl Checker for CMinus {
    fn check_tree(&self, root: syntax::Node<Rule>) -> Analysis {
        check::program(&parse::program(root), self.extended)
    }
}

impl FrontEnd for CMinus {
    fn lexical_errors(&self, tokens: &[Token], source: &Source) -> Vec<Diagnostic> {
        extensions::lexical_errors(tokens, source)
    }

    fn parse(&self, source: &Source) -> Result<Tree, Vec<Diagnostic>> {
        let parsed = syntax::parse(self, source)?;
        Ok(tree::program(&parse::program(parsed.root())))
    }

    fn analyse(&self, source: &Source) -> Analysis {
        let analysis = repair::analyse(self, source);
        if self.extended { analysis } else { extensions::read_past(analysis, source) }
    }

    fn course_messages(&self, errors: &[Diagnostic], source: &Source) -> String {
        errors.iter().map(|error| course::error(error, source)).collect()
    }

    fn report(&self) -> &'static [(&'static str, View)] {
        course::REPORT
    }

    fn defines_index_past_the_end(&self) -> bool {
        false
    }

    fn has_undefined_behaviour(&self) -> bool {
        true
    }
}
