//! LCC, also called ConvCC, a C-like teaching language from the Universidade Federal de Santa
//! Catarina.
//!
//! `parse` makes the tree that `ast` defines, `check` lowers that to the IR, and `course` prints
//! the course's listings from it.

mod ast;
mod check;
mod course;
mod parse;
mod slips;
mod tree;
mod vocabulary;

use super::syntax::{self, Grammar, Shape, Vocabulary};
use super::{Analysis, Checker, FrontEnd, Printout, Tree, View, repair};
use crate::compiler::diagnostic::Diagnostic;
use crate::compiler::source::Source;
use grammar::Rule;

mod grammar {
    #[derive(pest_derive::Parser)]
    #[grammar = "compiler/lang/lcc/grammar.pest"]
    pub(crate) struct Parser;
}

type Node<'a> = syntax::Node<'a, Rule>;
type Failure<'a> = syntax::Failure<'a, Rule>;

pub(super) struct Lcc;

impl Grammar for Lcc {
    type Rule = Rule;
    type Parser = grammar::Parser;

    const VOCABULARY: &'static Vocabulary<Rule> = &vocabulary::VOCABULARY;

    fn program(&self) -> Rule {
        Rule::program
    }

    fn next_item(&self) -> Option<Rule> {
        Some(Rule::next_item)
    }

    fn token_list(&self) -> Rule {
        Rule::tokens
    }

    fn shape(rule: Rule) -> Shape {
        use Rule::*;
        match rule {
            block | parenthesized | subscript | call => Shape::Brackets,
            if_statement | while_statement | for_statement => Shape::Compound,
            ELSE => Shape::Else,
            sum | term | variable | declaration | parameter | allocation => Shape::Chain,
            _ => Shape::Other,
        }
    }

    fn explain(&self, failure: &Failure) -> Option<Diagnostic> {
        slips::explain(failure)
    }
}

impl Checker for Lcc {
    fn check_tree(&self, root: syntax::Node<Rule>) -> Analysis {
        check::program(&parse::program(root))
    }
}

impl FrontEnd for Lcc {
    fn parse(&self, source: &Source) -> Result<Tree, Vec<Diagnostic>> {
        with_tree(source, |program| Ok(tree::program(program)))
    }

    fn analyse(&self, source: &Source) -> Analysis {
        repair::analyse(self, source)
    }

    fn course_messages(&self, errors: &[Diagnostic], source: &Source) -> String {
        // The course's compiler stops at its first error.
        errors.first().map_or(String::new(), |first| course::error(first, source))
    }

    fn course_view(&self, view: View, source: &Source) -> Option<Printout> {
        course::view(view, source)
    }
}

/// Parses a program and hands its syntax tree to the next phase.
fn with_tree<T>(
    source: &Source,
    next: impl FnOnce(&ast::Program) -> Result<T, Vec<Diagnostic>>,
) -> Result<T, Vec<Diagnostic>> {
    next(&parse::program(syntax::parse(&Lcc, source)?.root()))
}
