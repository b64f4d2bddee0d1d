//! The words that the C- assignment fixes.

use crate::compiler::diagnostic::{Diagnostic, Phase};
use crate::compiler::lang::View;
use crate::compiler::source::Source;

pub(super) const REPORT: &[(&str, View)] = &[
    ("TOKENS", View::Tokens),
    ("ÁRVORE SINTÁTICA", View::Tree),
    ("TABELA DE SÍMBOLOS", View::Symbols),
    ("CÓDIGO INTERMEDIÁRIO", View::Tac),
];

pub(super) fn error(error: &Diagnostic, source: &Source) -> String {
    let phase = match error.phase {
        Phase::Lexical => "LÉXICO",
        Phase::Syntax => "SINTÁTICO",
        _ => "SEMÂNTICO",
    };
    let subject = error.subject(source).lines().next().unwrap_or("EOF");
    format!("ERRO {phase}: {subject} LINHA: {}\n", source.line(error.span))
}
