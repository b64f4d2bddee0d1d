//! Atomic, a teaching language of integers, from the Universidade do Minho.
//!
//! `parse` makes the tree that `ast` defines, and `check` lowers that to the IR.

mod ast;
mod check;
mod course;
mod parse;
mod slips;
mod tree;
mod vocabulary;

use super::syntax::{self, Grammar, Shape, Vocabulary};
use super::{Analysis, Checker, FrontEnd, Tree, View, repair};
use crate::compiler::diagnostic::Diagnostic;
use crate::compiler::source::Source;
use grammar::Rule;

mod grammar {
    #[derive(pest_derive::Parser)]
    #[grammar = "compiler/lang/atomic/grammar.pest"]
    pub(crate) struct Parser;
}

type Failure<'a> = syntax::Failure<'a, Rule>;

pub(super) struct Atomic;

impl Grammar for Atomic {
    type Rule = Rule;
    type Parser = grammar::Parser;

    const VOCABULARY: &'static Vocabulary<Rule> = &vocabulary::VOCABULARY;

    fn program(&self) -> Rule {
        Rule::program
    }

    fn token_list(&self) -> Rule {
        Rule::tokens
    }

    /// Every compound statement has braces, so counting brackets counts those too.
    fn shape(rule: Rule) -> Shape {
        match rule {
            Rule::body | Rule::block | Rule::parenthesized | Rule::subscript => Shape::Brackets,
            Rule::expression | Rule::comparison => Shape::Chain,
            _ => Shape::Other,
        }
    }

    fn explain(&self, failure: &Failure) -> Option<Diagnostic> {
        slips::explain(failure)
    }
}

impl Checker for Atomic {
    fn check_tree(&self, root: syntax::Node<Rule>) -> Analysis {
        check::program(&parse::program(root))
    }
}

impl FrontEnd for Atomic {
    fn parse(&self, source: &Source) -> Result<Tree, Vec<Diagnostic>> {
        let parsed = syntax::parse(self, source)?;
        Ok(tree::program(&parse::program(parsed.root())))
    }

    fn analyse(&self, source: &Source) -> Analysis {
        repair::analyse(self, source)
    }

    fn course_messages(&self, errors: &[Diagnostic], source: &Source) -> String {
        errors.iter().map(|error| course::error(error, source)).collect()
    }

    fn report(&self) -> &'static [(&'static str, View)] {
        course::REPORT
    }
}
