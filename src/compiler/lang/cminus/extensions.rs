//! What strict C- says of correct C that it does not have: the name of the extension, the way to
//! do without it, and the flag that allows it.

use std::collections::HashSet;

use super::{CMinus, Failure, Rule};
use crate::compiler::diagnostic::{Code, Diagnostic, Phase, quote};
use crate::compiler::lang::syntax::{self, Lexeme, Token};
use crate::compiler::lang::{Analysis, FrontEnd, Scanner};
use crate::compiler::source::{Source, Span};

/// The error for a use of an extension: `what` is its name, and `instead` the way to do without.
pub(super) fn extension(code: Code, span: Span, what: &str, instead: &str) -> Diagnostic {
    Diagnostic::new(code, span, format!("strict C- does not have {what}"))
        .help(format!("{instead}, or allow this extension with `--extended`"))
}

/// An error for each bad token, which names the extension if the token would be part of one.
pub(super) fn lexical_errors(tokens: &[Token], source: &Source) -> Vec<Diagnostic> {
    let mut errors = syntax::lexical_errors(tokens, source);
    let extended = if errors.is_empty() { Vec::new() } else { extended_tokens(source.text()) };
    for error in errors.iter_mut().filter(|error| error.is(Code::IllegalCharacter)) {
        if let Some((what, instead)) = extended_token(&extended, error.span) {
            *error = extension(Code::ExtensionCharacter, error.span, &what, instead);
        }
    }
    errors
}

/// The error for a failure at which an extension starts.
pub(super) fn used_extension(failure: &Failure) -> Option<Diagnostic> {
    const MARGIN: usize = 64;
    let (found, text) = (failure.token(0)?, failure.source.text());
    let code = if found.is_bad() { Code::ExtensionCharacter } else { Code::ExtensionSyntax };
    // An extended token may have started with the tokens that touch this one.
    let mut start = found.span.start;
    for earlier in failure.before.iter().rev().take(MARGIN) {
        if earlier.span.end == start {
            start = earlier.span.start;
        }
    }
    let end = text.floor_char_boundary(found.span.end as usize + MARGIN);
    let within = Span { start: found.span.start - start, end: found.span.end - start };
    let tokens = extended_tokens(&text[start as usize..end]);
    let (what, instead) = extended_token(&tokens, within).or_else(|| construct(failure))?;
    Some(extension(code, found.span, &what, instead))
}

fn extended_tokens(text: &str) -> Vec<Lexeme<'_, Rule>> {
    syntax::lexemes(&CMinus { extended: true }, text)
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
        (")", ";") if failure.expects(Rule::LBRACE) && failure.text(1) != "{" => {
            ("prototypes", "define each function before its first call")
        }
        ("int", "," | ")" | "[") if failure.expects(Rule::ID) && is_prototype(failure) => {
            ("prototypes", "define each function before its first call")
        }
        (_, "=") if in_declaration => ("initialisers", "assign the value in a statement"),
        ("[", "]") if failure.text(1) == "=" && statement_starts_with_type(failure) => {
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
    if !matches!(failure.rule(0), Rule::SEMI | Rule::INT) {
        return false;
    }
    let Some((opener, Rule::RPAREN)) = failure.open_bracket() else { return false };
    let mut from_opener = failure.before.iter().rev().skip_while(|token| token.span != opener.span);
    from_opener.nth(1).is_some_and(|token| token.text == "for")
}

fn is_prototype(failure: &Failure) -> bool {
    let mut ahead = (0..).map(|distance| failure.text(distance));
    ahead.find(|text| matches!(*text, ")" | ""));
    ahead.next() == Some(";")
}

/// Completes the analysis of a program that uses extensions. No repair makes strict C- of such a
/// program, so each extension is reported once, and the other errors are those under `--extended`.
pub(super) fn read_past(mut strict: Analysis, source: &Source) -> Analysis {
    let extended = CMinus { extended: true };
    let is_extension =
        |it: &Diagnostic| it.is(Code::ExtensionSyntax) || it.is(Code::ExtensionCharacter);
    if !strict.diagnostics.iter().any(is_extension) {
        if let Some(first) = strict.diagnostics.first_mut()
            && first.unrepaired.iter().any(is_extension)
            && extended.parses(source)
        {
            first.notes.push("with `--extended` this would parse as it is".to_owned());
        }
        return strict;
    }
    let (mut errors, mut messages) = (Vec::new(), HashSet::new());
    for error in strict.diagnostics {
        let is_kept = errors.is_empty() || is_extension(&error) || error.is(Code::ExtensionRule);
        if is_kept && messages.insert(error.message.clone()) {
            errors.push(error);
        }
    }
    let failing = errors.iter().filter(|error| error.phase != Phase::Semantic);
    let lines: Vec<usize> = failing.map(|error| source.line(error.span)).collect();
    let analysis = extended.analyse(source);
    for error in analysis.diagnostics {
        let is_known = error.phase != Phase::Semantic && lines.contains(&source.line(error.span));
        if error.is_error() && !is_known {
            errors.push(error);
        }
    }
    errors[1..].sort_by_key(|error| (error.phase == Phase::Semantic, error.span));
    Analysis { diagnostics: errors, ..analysis }
}
