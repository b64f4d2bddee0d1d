//! What the LCC course asks a compiler to print: five listings, and its own words for errors.

mod code;
mod expressions;
mod json;
mod scopes;
mod tables;

use super::{Lcc, check, with_tree};
use crate::compiler::diagnostic::{Code, Diagnostic, Phase};
use crate::compiler::lang::syntax::{self, Token, lexical_errors};
use crate::compiler::lang::{Printout, View};
use crate::compiler::source::Source;

const SUCCESS: &str = "
Expressoes aritmeticas: Sucesso
Declaracao de Variaveis: Sucesso
Checagem de Breaks: Sucesso
";

pub(super) fn view(view: View, source: &Source) -> Option<Printout> {
    let tokens = || syntax::scan(&Lcc, source);
    Some(Printout::from(match view {
        View::Tokens => return Some(token_table(&tokens(), source)),
        View::Report => return Some(report(&tokens(), source)),
        View::Tree => with_tree(source, |program| Ok(expressions::list(program, source))),
        View::Symbols => with_tree(source, |program| {
            check::program(program).into_checked()?;
            Ok(tables::identifiers(&tokens(), source) + "\n" + &scopes::list(program, source))
        }),
        View::Tac => with_tree(source, |program| {
            check::program(program).into_checked().map(|_| code::list(program))
        }),
        _ => return None,
    }))
}

/// The table, and after it a line for each bad token.
fn token_table(tokens: &[Token], source: &Source) -> Printout {
    let errors = lexical_errors(tokens, source);
    let mut text = tables::tokens(tokens, source);
    text.extend(errors.iter().map(|one| error(one, source)));
    Printout { text, errors, includes_errors: true }
}

/// All five listings under headings, as far as the program allows.
fn report(tokens: &[Token], source: &Source) -> Printout {
    let table = token_table(tokens, source);
    let mut text = format!("===== TABELA DE TOKENS =====\n{}", table.text);
    if !table.errors.is_empty() {
        return Printout { text, ..table };
    }
    let mut add = |heading, listing: String| text += &format!("\n===== {heading} =====\n{listing}");
    let outcome = with_tree(source, |program| {
        add("TABELA DE IDENTIFICADORES", tables::identifiers(tokens, source));
        add("ÁRVORES DE EXPRESSÕES", expressions::list(program, source));
        check::program(program).into_checked()?;
        add("ESCOPOS", scopes::list(program, source));
        add("CÓDIGO INTERMEDIÁRIO", code::list(program) + SUCCESS);
        Ok(())
    });
    Printout { text, errors: outcome.err().unwrap_or_default(), includes_errors: false }
}

pub(super) fn error(error: &Diagnostic, source: &Source) -> String {
    let ((line, column), subject) = (error.position(source), error.subject(source));
    match error.phase {
        Phase::Lexical => {
            let character: String = source.slice(error.span).chars().take(1).collect();
            format!("Illegal char {character} in line {line}, column {column}\n")
        }
        Phase::Semantic => semantic_error(error, subject, line) + "\n",
        _ if error.is(Code::TooDeep) => format!("Erro: {} (linha {line})\n", error.message),
        _ if subject.is_empty() => "End of File!\n".to_owned(),
        _ => format!("Erro: {subject} (linha {line})\n"),
    }
}

fn semantic_error(error: &Diagnostic, subject: &str, line: usize) -> String {
    let (name, detail) = if error.is(Code::OutsideLoop) {
        return format!("BreakOutLoopError: {line}");
    } else if error.is(Code::OperandType) || error.is(Code::NotAnArray) {
        // The subject of these is the operator and the types of its operands.
        return format!("InvalidTypeOperationError: Error on operation {subject},{line}");
    } else if error.is(Code::Redeclared) {
        ("VariableAlreadyDeclaredError", format!("Variavel {subject} ja declarada"))
    } else if error.is(Code::Undeclared) || error.is(Code::NotAVariable) {
        ("VariableNotDeclaredError", format!("Variavel {subject} nao declarada"))
    } else if error.is(Code::NotAFunction) {
        ("IdentifierNotFunction", format!("{subject} nao e uma funcao"))
    } else if error.is(Code::ArgumentCount) {
        ("ParamCountError", format!("Numero invalido de parametros para {subject}"))
    } else {
        ("TypeError", format!("Tipo invalido em {subject}"))
    };
    format!("{name}: Linha {line}: {detail}")
}
