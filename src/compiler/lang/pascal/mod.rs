//! mili-Pascal, the part of ISO Pascal that the compilers course at Coimbra uses.
//!
//! `parse` makes the tree that `ast` defines, and `check` lowers that to the IR. Unlike the other
//! languages it goes on after a lexical error, so a phase may have both a result and errors.

mod ast;
mod check;
mod course;
mod lexical;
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
    #[grammar = "compiler/lang/pascal/grammar.pest"]
    pub(crate) struct Parser;
}

type Failure<'a> = syntax::Failure<'a, Rule>;

pub(super) struct Pascal;

impl Grammar for Pascal {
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
        match rule {
            Rule::compound | Rule::parenthesized | Rule::arguments => Shape::Brackets,
            Rule::if_statement | Rule::while_statement | Rule::repeat_statement => Shape::Compound,
            Rule::ELSE => Shape::Else,
            Rule::sum | Rule::term => Shape::Chain,
            _ => Shape::Other,
        }
    }

    fn explain(&self, failure: &Failure) -> Option<Diagnostic> {
        slips::explain(failure)
    }
}

impl Checker for Pascal {
    fn check_tree(&self, root: syntax::Node<Rule>) -> Analysis {
        check::program(&parse::program(root))
    }
}

impl FrontEnd for Pascal {
    fn parse(&self, source: &Source) -> Result<Tree, Vec<Diagnostic>> {
        match with_tree(source, |program| Ok(tree::program(program))) {
            Ok(tree) => {
                let errors = lexical::add_errors(Vec::new(), source);
                if errors.is_empty() { Ok(tree) } else { Err(errors) }
            }
            Err(errors) => Err(lexical::add_errors(errors, source)),
        }
    }

    fn analyse(&self, source: &Source) -> Analysis {
        let analysis = repair::analyse(self, source);
        Analysis { diagnostics: lexical::add_errors(analysis.diagnostics, source), ..analysis }
    }

    fn has_program_arguments(&self) -> bool {
        true
    }

    fn names_ignore_case(&self) -> bool {
        true
    }

    fn course_messages(&self, errors: &[Diagnostic], source: &Source) -> String {
        course::errors(errors, source)
    }

    fn course_view(&self, view: View, source: &Source) -> Option<Printout> {
        course::view(view, source)
    }
}

/// Parses a program, passing over any bad text in it, and gives its tree to the next phase.
fn with_tree<T>(
    source: &Source,
    next: impl FnOnce(&ast::Program) -> Result<T, Vec<Diagnostic>>,
) -> Result<T, Vec<Diagnostic>> {
    next(&parse::program(syntax::parse(&Pascal, source)?.root()))
}
