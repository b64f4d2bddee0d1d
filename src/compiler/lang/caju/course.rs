//! The listings that the Caju course asks for, but for its syntax tree, which is in `derivation`.

use super::ast::type_name;
use crate::compiler::diagnostic::Diagnostic;
use crate::compiler::ir::Role;
use crate::compiler::lang::syntax::{Class, Token, lexical_errors};
use crate::compiler::lang::{Checked, Meaning, Printout, Symbol, View};
use crate::compiler::source::Source;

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
