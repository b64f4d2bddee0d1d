//! The words of the original Atomic compiler.

use crate::compiler::diagnostic::{Diagnostic, Phase};
use crate::compiler::lang::View;
use crate::compiler::source::Source;

/// The assembly is that compiler's one product. It has no heading, so that it can be run.
pub(super) const REPORT: &[(&str, View)] = &[("", View::Assembly)];

/// The semantic errors that it tells apart.
#[derive(Clone, Copy)]
pub(super) enum Complaint {
    FunctionTwice,
    UnknownFunction,
    MustReturn,
    CannotReturn,
    VariableTwice,
    UnknownVariable,
    NoSubscript,
    NotAnArray,
    NotAMatrix,
    ArraySize,
    MatrixSize,
}

impl Complaint {
    pub fn about(self, name: &str) -> String {
        use Complaint::*;
        match self {
            FunctionTwice => format!("A funcao {name} ja esta declarada."),
            UnknownFunction => format!("A funcao {name} nao existe ou nao esta declarada."),
            MustReturn => format!("A funcao {name} tem de devolver valor."),
            CannotReturn => format!("A funcao {name} nao devolve valor."),
            VariableTwice => format!("A variavel {name} ja esta declarada."),
            UnknownVariable => format!("A variavel {name} nao foi ainda declarada."),
            NoSubscript => format!("A variavel {name} nao pode ser acedida sem dimensoes."),
            NotAnArray => format!("A variavel {name} nao e um array."),
            NotAMatrix => format!("A variavel {name} nao e uma matriz."),
            ArraySize => format!("Dimensao do array {name} erradas."),
            MatrixSize => format!("Dimensoes da matriz {name} erradas."),
        }
    }
}

pub(super) fn error(error: &Diagnostic, source: &Source) -> String {
    let (line, subject) = (source.line(error.span), error.subject(source));
    let (token, message) = match error.phase {
        Phase::Lexical => {
            let character = subject.chars().next().unwrap_or_default();
            let code = u32::from(character);
            return format!(
                "Erro char invalido '{character}' com codigo ASCII {code} na linha {line}\n"
            );
        }
        Phase::Syntax => (subject, "syntax error"),
        _ => (source.slice(error.span), subject),
    };
    format!("ERRO (linha {line}):antes de '{token}'\n\n{message}\n")
}
