//! Caju, a teaching language with Portuguese keywords, from the Universidade Federal de Sergipe.
//!
//! `parse` makes the tree that `ast` defines, and `check` lowers that to the IR.

mod ast;
mod braces;
mod check;
mod course;
mod derivation;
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
    #[grammar = "compiler/lang/caju/grammar.pest"]
    pub(crate) struct Parser;
}

type Node<'a> = syntax::Node<'a, Rule>;
type Failure<'a> = syntax::Failure<'a, Rule>;

pub(super) struct Caju;

impl Grammar for Caju {
    type Rule = Rule;
    type Parser = grammar::Parser;

    const VOCABULARY: &'static Vocabulary<Rule> = &vocabulary::VOCABULARY;

    fn program(&self) -> Rule {
        Rule::program
    }

    fn token_list(&self) -> Rule {
        Rule::tokens
    }

    fn shape(rule: Rule) -> Shape {
        use Rule::*;
        match rule {
            block | parenthesized | subscript | call => Shape::Brackets,
            if_statement | while_statement | for_statement | each_statement => Shape::Compound,
            SENAO => Shape::Else,
            expression => Shape::Chain,
            variable | type_name => Shape::Subscripts,
            _ => Shape::Other,
        }
    }

    fn explain(&self, failure: &Failure) -> Option<Diagnostic> {
        slips::explain(failure)
    }
}

impl Checker for Caju {
    fn check_tree(&self, root: syntax::Node<Rule>) -> Analysis {
        check::program(&parse::program(root))
    }
}

impl FrontEnd for Caju {
    fn parse(&self, source: &Source) -> Result<Tree, Vec<Diagnostic>> {
        let parsed = syntax::parse(self, source)?;
        Ok(tree::program(&parse::program(parsed.root())))
    }

    fn analyse(&self, source: &Source) -> Analysis {
        let mut analysis = repair::analyse(self, source);
        if !analysis.has_errors() {
            analysis.diagnostics.extend(braces::comments_as_bodies(source));
        }
        analysis
    }

    fn course_messages(&self, errors: &[Diagnostic], source: &Source) -> String {
        errors.iter().map(|error| course::error(error, source)).collect()
    }

    fn course_view(&self, view: View, source: &Source) -> Option<Printout> {
        Some(match view {
            View::Tokens => course::tokens(&syntax::scan(self, source), source),
            View::ParseTree => {
                syntax::parse(self, source).map(|parsed| derivation::print(parsed.root())).into()
            }
            View::Symbols => {
                self.check(source).map(|checked| course::symbols(&checked, source)).into()
            }
            _ => return None,
        })
    }

    fn report(&self) -> &'static [(&'static str, View)] {
        course::REPORT
    }
}
