//! The listings that the Caju course asks for.

use super::ast::type_name;
use super::{Node, Rule};
use crate::diagnostic::Diagnostic;
use crate::ir::Role;
use crate::lang::syntax::{Class, Token, lexical_errors};
use crate::lang::{Checked, Meaning, Printout, Symbol, View};
use crate::source::Source;

pub(super) const REPORT: &[(&str, View)] = &[
    ("TOKENS", View::Tokens),
    ("ÁRVORE SINTÁTICA", View::ParseTree),
    ("ÁRVORE SINTÁTICA ABSTRATA", View::Tree),
    ("TABELA DE SÍMBOLOS", View::Symbols),
];

pub(super) fn error(error: &Diagnostic, source: &Source) -> String {
    format!("{} error, line {}: {}\n", error.phase.name(), source.line(error.span), error.message)
}

/// A line for each token, or for the error that stands in its place.
pub(super) fn tokens(tokens: &[Token], source: &Source) -> Printout {
    let errors = lexical_errors(tokens, source);
    let mut messages = errors.iter().map(|one| error(one, source));
    let line = |&Token { class, span, .. }: &Token| {
        let lexeme = source.slice(span);
        let kind = match class {
            Class::Keyword => "reservada",
            Class::Identifier => "identificador",
            Class::Number => "numero",
            Class::Text if lexeme.starts_with('\'') => "caractere",
            Class::Text => "cadeia",
            Class::Symbol => "simbolo",
            Class::Bad(_) => return messages.next(),
        };
        Some(format!("{}:{} {kind} {lexeme}\n", source.line(span), source.column(span)))
    };
    Printout { text: tokens.iter().filter_map(line).collect(), errors, includes_errors: true }
}

/// Every rule that matched, with every token as a leaf.
pub(super) fn parse_tree(root: Node) -> String {
    let mut text = String::new();
    derivation(root, 0, &mut text);
    text
}

fn derivation(node: Node, mut depth: usize, text: &mut String) {
    /// Past this a number replaces the indent, or a long chain would print a huge triangle.
    const DEEPEST_INDENT: usize = 500;
    let is_token = node.children().next().is_none() && !node.text().is_empty();
    if let Some(caption) = if is_token { Some(node.text()) } else { course_name(node.rule()) } {
        let indent =
            if depth > DEEPEST_INDENT { format!("[{depth}] ") } else { "  ".repeat(depth) };
        text.extend([&indent, caption, "\n"]);
        depth += 1;
    }
    node.children().for_each(|child| derivation(child, depth, text));
}

/// What the course's grammar calls a rule. It writes the others out in place.
fn course_name(rule: Rule) -> Option<&'static str> {
    Some(match rule {
        Rule::program => "program",
        Rule::variables => "vardecl",
        Rule::type_name => "type",
        Rule::base => "base",
        Rule::function => "function",
        Rule::block => "block",
        Rule::statement => "stmt",
        Rule::assignments => "assigns",
        Rule::assignment => "assign",
        Rule::variable => "var",
        Rule::call => "call",
        Rule::expression => "expr",
        Rule::conjunction => "and",
        Rule::equality => "eq",
        Rule::comparison => "rel",
        Rule::sum => "sum",
        Rule::term => "term",
        Rule::unary => "unary",
        _ => return None,
    })
}

/// `DEPTH NAME KIND TYPE LINE` for each declaration.
pub(super) fn symbols(Checked { program, symbols, .. }: &Checked, source: &Source) -> String {
    let line = |symbol: &Symbol| {
        let (kind, ty) = match symbol.meaning {
            Meaning::Variable(id) if program[id].role == Role::Parameter => {
                ("parametro", program[id].ty)
            }
            Meaning::Variable(id) => ("variavel", program[id].ty),
            Meaning::Function(id) => ("funcao", program[id].result),
            Meaning::Predefined(_) => return None,
        };
        let line = source.line(symbol.declared?);
        Some(format!("{} {} {kind} {} {line}\n", symbol.depth, symbol.name, type_name(ty)))
    };
    symbols.iter().filter_map(line).collect()
}
