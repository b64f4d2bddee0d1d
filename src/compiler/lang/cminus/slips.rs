//! The syntax errors that are usual in C-. Most are correct C: strict C- names the extension, and
//! the flag that allows it.

use super::{CMinus, Failure, Rule};
use crate::compiler::diagnostic::{Code, Diagnostic, quote};
use crate::compiler::lang::syntax::{self, Class, Lexeme, Token};
use crate::compiler::source::{Source, Span};

/// The error for a use of an extension: `what` is its name, and `instead` the way to do without.
pub(super) fn extension(code: Code, span: Span, what: &str, instead: &str) -> Diagnostic {
    Diagnostic::new(code, span, format!("strict C- does not have {what}"))
        .help(format!("{instead}, or allow this extension with `--extended`"))
}

pub(super) fn explain(language: &CMinus, failure: &Failure) -> Option<Diagnostic> {
    let strict = !language.extended;
    strict.then(|| used_extension(failure)).flatten().or_else(|| other_slip(failure))
}

/// An error for each bad token, which names the extension if the token would be part of one.
pub(super) fn lexical_errors(tokens: &[Token], source: &Source) -> Vec<Diagnostic> {
    let mut errors = syntax::lexical_errors(tokens, source);
    let extended = if errors.is_empty() { Vec::new() } else { extended_tokens(source) };
    for error in errors.iter_mut().filter(|error| error.is(Code::IllegalCharacter)) {
        if let Some((what, instead)) = extended_token(&extended, error.span) {
            *error = extension(Code::ExtensionCharacter, error.span, &what, instead);
        }
    }
    errors
}

fn used_extension(failure: &Failure) -> Option<Diagnostic> {
    let (found, source) = (failure.token(0)?, failure.source);
    let code = if found.is_bad() { Code::ExtensionCharacter } else { Code::ExtensionSyntax };
    let (what, instead) =
        extended_token(&extended_tokens(source), found.span).or_else(|| construct(failure))?;
    Some(extension(code, found.span, &what, instead))
}

fn extended_tokens(source: &Source) -> Vec<Lexeme<'_, Rule>> {
    syntax::lexemes(&CMinus { extended: true }, source.text())
}

/// Looks at a place through the extended scanner, which may see a longer token, or a comment.
fn extended_token(tokens: &[Lexeme<Rule>], found: Span) -> Option<(String, &'static str)> {
    let at = tokens.partition_point(|token| token.span.end <= found.start);
    let Some(token) = tokens.get(at).filter(|token| token.span.start <= found.start) else {
        return Some(("`//` comments".into(), "write `/* ... */`"));
    };
    let text = token.text;
    let instead = match token.rule {
        Rule::ID if text.contains('_') => return Some(("`_` in names".into(), "use letters only")),
        Rule::ID if token.span != found => {
            return Some(("digits in names".into(), "use letters only"));
        }
        Rule::INCOP => "write the assignment out, as in `i = i + 1`",
        Rule::ASSIGNOP => "write the assignment out, as in `x = x + y`",
        Rule::LOGOP => "use one `if` for each test",
        Rule::NOT => "compare with 0",
        Rule::MULOP if text == "%" => "write `a - a / b * b`",
        _ => return None,
    };
    Some((format!("the operator {}", quote(text)), instead))
}

fn construct(failure: &Failure) -> Option<(String, &'static str)> {
    let in_declaration = failure.expects(Rule::SEMI) && statement_starts_with_type(failure);
    let (what, instead) = match (failure.text(-1), failure.text(0)) {
        _ if in_for_header(failure) => ("`for` loops", "write a `while` loop"),
        ("(", ")") if failure.expects(Rule::parameters) => {
            ("empty parameter lists", "write `(void)`")
        }
        (")", ";") if failure.expects(Rule::LBRACE) => {
            ("prototypes", "define each function before its first call")
        }
        ("int", "," | ")" | "[") if failure.expects(Rule::ID) && is_prototype(failure) => {
            ("prototypes", "define each function before its first call")
        }
        (_, "=") if in_declaration => ("initialisers", "assign the value in a statement"),
        ("[", "]") if failure.text(1) == "=" => {
            ("initialisers", "give a size and assign each element")
        }
        (_, ",") if in_declaration => {
            ("commas between declared names", "declare one name at a time")
        }
        (_, sign @ ("-" | "+")) => {
            let instead = if sign == "-" { "write `(0 - x)`" } else { "leave the sign out" };
            let wants_operand =
                failure.expects_any(&[Rule::expression, Rule::statement, Rule::variable, Rule::ID]);
            return (wants_operand && !statement_starts_with_type(failure))
                .then(|| (format!("unary `{sign}`"), instead));
        }
        (";" | "}", "int") if failure.expects(Rule::statement) && failure.text(2) != "(" => {
            ("declarations after a statement", "move it to the top of its block")
        }
        _ => return None,
    };
    Some((what.into(), instead))
}

/// The tokens from the start of the failing statement or declaration to the failure, backwards.
fn statement_so_far<'a>(failure: &Failure<'a>) -> impl Iterator<Item = &'a str> {
    let before = (1..).map(|distance| failure.text(-distance));
    before.take_while(|text| !matches!(*text, "" | ";" | "{" | "}"))
}

fn statement_starts_with_type(failure: &Failure) -> bool {
    matches!(statement_so_far(failure).last(), Some("int" | "void"))
}

/// Strict C- reads `for (i = 0; ...` as a call that fails at the first `;`, or at an `int`.
fn in_for_header(failure: &Failure) -> bool {
    let opener = failure.open_bracket().map(|(opener, _)| opener.span);
    let is_header = |pair: &[Lexeme<Rule>]| Some(pair[1].span) == opener && pair[0].text == "for";
    matches!(failure.text(0), ";" | "int") && failure.before.windows(2).rev().any(is_header)
}

fn is_prototype(failure: &Failure) -> bool {
    let mut ahead = (0..).map(|distance| failure.text(distance));
    ahead.find(|text| matches!(*text, ")" | ""));
    ahead.next() == Some(";")
}

fn other_slip(failure: &Failure) -> Option<Diagnostic> {
    let found = failure.token(0)?;
    let code = if found.is_bad() { Code::IllegalCharacter } else { Code::UnexpectedToken };
    let is_type = |text| matches!(text, "float" | "double" | "char" | "bool" | "long" | "string");
    let is_name =
        |distance| failure.token(distance).is_some_and(|it| it.class == Class::Identifier);
    let no_type = |name| (format!("C- has no type `{name}`"), "its values are all of type `int`");
    let (message, help) = match (failure.text(-1), failure.text(0)) {
        (_, "=") if failure.expects(Rule::MULOP) => (
            "only a variable or an element can be assigned".into(),
            "put a name before `=`, or write `==` to compare",
        ),
        (_, name) if is_type(name) && is_name(1) => no_type(name),
        (name, _) if is_type(name) && is_name(0) => no_type(name),
        ("do", "{") => ("C- has no `do` loops".into(), "write a `while` loop"),
        (_, "#") if matches!(failure.text(1), "include" | "define") => (
            "C- has no preprocessor, so no `#`".into(),
            "remove the line; `input` and `output` are predefined",
        ),
        (_, "\"" | "'") => {
            ("C- has no strings or characters".into(), "`output` prints only integers")
        }
        (_, ".") if failure.token(-1)?.class == Class::Number => {
            ("C- has no fractions, so no `.`".into(), "its numbers are all integers")
        }
        _ => return None,
    };
    Some(Diagnostic::new(code, found.span, message).help(help))
}
