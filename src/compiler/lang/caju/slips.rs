//! The lexical and syntax errors that are usual in Caju. Most are habits from C.

use super::{Failure, Rule, braces};
use crate::compiler::diagnostic::{Code, Diagnostic, quote};
use crate::compiler::lang::syntax::Class;
use crate::compiler::source::Span;

pub(super) fn explain(failure: &Failure) -> Option<Diagnostic> {
    failure.token(0)?;
    (accented_keyword(failure))
        .or_else(|| decimal_point(failure))
        .or_else(|| foreign_keyword(failure))
        .or_else(|| foreign_symbol(failure))
        .or_else(|| misplaced_declaration(failure))
        .or_else(|| foreign_construct(failure))
        .or_else(|| braces::missing_body(failure))
}

/// An accent splits a word into several tokens, and the parse may fail at any of them.
fn accented_keyword(failure: &Failure) -> Option<Diagnostic> {
    const SPELLINGS: &[(&str, &str)] =
        &[("senão", "senao"), ("não", "nao"), ("início", "inicio"), ("número", "numero")];
    let (before, after) = failure.source.text().split_at(failure.span().start as usize);
    let start = before.trim_end_matches(char::is_alphanumeric).len();
    let length = after.len() - after.trim_start_matches(char::is_alphanumeric).len();
    let word = failure.source.slice(Span::new(start, before.len() + length));
    let (_, plain) = SPELLINGS.iter().find(|(accented, _)| *accented == word && length > 0)?;
    Some(failure.slip("Caju's keywords have no accents", format!("write `{plain}`")))
}

/// In an assignment the point of `1.5` ends the statement, so there the parse fails at the `5`.
fn decimal_point(failure: &Failure) -> Option<Diagnostic> {
    let point = if failure.text(0) == "." { 0 } else { -1 };
    let (whole, fraction) = (failure.token(point - 1)?, failure.token(point + 1)?);
    let is_decimal = failure.text(point) == "."
        && [whole.class, fraction.class] == [Class::Number; 2]
        && whole.span.end + 1 == fraction.span.start;
    let number = quote(&format!("{},{}", failure.text(point - 1), failure.text(point + 1)));
    is_decimal.then(|| failure.slip("the decimal mark is a comma", format!("write {number}")))
}

/// `if (a) ...` is read as a call, so the parse fails some way after the word that is wrong.
fn foreign_keyword(failure: &Failure) -> Option<Diagnostic> {
    let starts_statement = |distance: &isize| {
        matches!(failure.text(distance - 1), "" | "." | "inicio" | "fim" | "senao")
    };
    let first = (0..).map(|steps: isize| -steps).find(starts_statement)?;
    let word = failure.token(first).filter(|token| token.class == Class::Identifier)?;
    let keyword = match &*failure.text(first).to_lowercase() {
        _ if matches!(failure.text(first + 1), ":=" | "=" | "[") => return None,
        "if" | "se" => "se",
        "else" | "senao" => "senao",
        "while" | "enquanto" => "enquanto",
        "for" | "para" => "para",
        "return" | "retorna" | "retorne" => "retorne",
        "int" | "float" | "inteiro" | "real" | "numero" => "numero",
        "char" | "caracter" | "caractere" => "caractere",
        "bool" | "booleano" => "booleano",
        "void" | "vazio" => "vazio",
        _ => return None,
    };
    let message = format!("{} is not a keyword of Caju", quote(failure.text(first)));
    let error = failure.slip(message, format!("write `{keyword}`"));
    Some(if first == 0 { error } else { error.related(word.span, "this is read as a name") })
}

fn foreign_symbol(failure: &Failure) -> Option<Diagnostic> {
    let (message, help) = match (failure.text(-1), failure.text(0), failure.text(1)) {
        (_, "=", _) if failure.expects(Rule::ASSIGN) => {
            ("`=` only compares", "to assign, write `:=`")
        }
        (_, ":", "=") => ("`:=` is one token", "remove the space from it"),
        (_, ":=", _) if failure.expects(Rule::EQ) && !failure.expects(Rule::DOT) => {
            ("an assignment cannot be part of an expression", "to compare, write `=`")
        }
        (_, ";", _) if failure.expects(Rule::DOT) => {
            ("a statement or declaration ends with `.`, not `;`", "write `.` in its place")
        }
        ("fim", "." | ";", _) => ("a block ends with `fim` alone", "remove it"),
        (_, ",", _) if failure.expects(Rule::BAR) => {
            ("arguments and parameters are separated by `|`, not `,`", "write `|` in its place")
        }
        ("=", "=", _) => ("Caju has no `==`", "to compare, write `=`"),
        (_, "!", "=") | ("<", ">", _) => ("Caju has no \"not equal\"", "write `nao (a = b)`"),
        (_, "!", _) => ("Caju has no `!`", "write `nao`"),
        (_, "&", _) => ("Caju has no `&&`", "write `e`"),
        (_, "|", "|") | ("|", "|", _) => ("Caju has no `||`", "write `ou`"),
        (_, "%", _) => ("Caju has no remainder", "write `a - div(a | b) * b`"),
        (_, "+", "+" | "=") | (_, "-", "-" | "=") if failure.expects(Rule::ASSIGN) => {
            ("Caju has no short form of assignment", "write it out, as in `i := i + 1`")
        }
        (_, "/", "/" | "*") | ("/", "/" | "*", _) => {
            ("this is not how a comment starts", "write `# ...` or `{ ... }`")
        }
        (_, "}", _) => {
            ("this `}` closes no comment", "a comment ends at its first `}`: none nests")
        }
        (_, "_", _) => ("a name cannot start with `_`", "start it with a letter"),
        _ => return None,
    };
    Some(failure.slip(message, help))
}

fn misplaced_declaration(failure: &Failure) -> Option<Diagnostic> {
    let is_type = |distance| matches!(failure.text(distance), "numero" | "caractere" | "booleano");
    let after_name = failure.token(-1)?.class == Class::Identifier;
    let heading = match failure.text(0) {
        "->" => true,
        "(" => after_name && failure.expects(Rule::COMMA),
        found => (found == "vazio" || is_type(0)) && failure.text(2) == "(",
    };
    match failure.open_bracket() {
        Some((opener, Rule::FIM)) if heading && (failure.expects(Rule::FIM) || after_name) => {
            let message = "expected `fim` before the next function";
            let error = Diagnostic::new(Code::UnclosedBracket, failure.span(), message)
                .related(opener.span, "this `inicio` is still open");
            Some(error.help("close it with `fim`: functions do not nest"))
        }
        None if matches!(failure.text(0), "." | ",") && after_name => {
            let first = failure.before.iter().find(|token| token.rule == Rule::INICIO)?;
            let message = "a global variable cannot be declared after a function";
            let error = Diagnostic::new(Code::LateDeclaration, failure.span(), message)
                .related(first.span, "the first function's body");
            Some(error.help("move the declaration to the top of the file"))
        }
        _ => None,
    }
}

fn foreign_construct(failure: &Failure) -> Option<Diagnostic> {
    let in_declaration = failure.expects(Rule::COMMA) && failure.expects(Rule::DOT);
    let is_outside_functions = failure.expects(Rule::program) || failure.expects(Rule::EOI);
    let (message, help) = match (failure.text(-2), failure.text(-1), failure.text(0)) {
        (_, _, ":=" | "=") if in_declaration => (
            "a declaration cannot give a value",
            "assign it in a statement, after the declarations",
        ),
        (_, _, "[") if in_declaration => {
            ("a vector's sizes belong to its type", "write it as in `vetor numero[10] v.`")
        }
        (_, "numero" | "caractere" | "booleano", "[") if failure.expects(Rule::ID) => {
            ("a vector's type starts with `vetor`", "write it as in `vetor numero[10] v.`")
        }
        ("numero" | "caractere" | "booleano", "[", "]") => {
            ("a vector's type needs a size", "give one: in a parameter or a result, any will do")
        }
        ("para", "(", "numero" | "caractere" | "booleano" | "vetor") => {
            ("a `para` cannot declare a variable", "declare it at the top of the block")
        }
        _ if is_outside_functions && failure.token(0)?.class == Class::Identifier => (
            "expected a declaration or a function",
            "start with a type, `vazio` or `->`; a statement belongs inside a function",
        ),
        (_, _, "senao") if failure.expects(Rule::statement) => {
            ("this `senao` has no `se`", "put a branch of several statements in `inicio ... fim`")
        }
        _ => return None,
    };
    Some(failure.slip(message, help))
}
