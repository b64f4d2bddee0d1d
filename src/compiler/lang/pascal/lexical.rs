//! Lexical errors. The parser passes over bad text, so they are found by a scan of their own.

use pest::Parser;

use super::{Pascal, Rule, grammar};
use crate::compiler::diagnostic::{Code, Diagnostic, Phase};
use crate::compiler::lang::syntax::{self, Token};
use crate::compiler::source::{Source, Span};

/// Where a syntax error stopped the parser: at its token, or at the very end of the file.
pub(super) fn stopping_place(error: &Diagnostic, source: &Source) -> Span {
    let end = source.text().len();
    if error.subject(source).is_empty() && !error.is(Code::TooDeep) {
        Span::new(end, end)
    } else {
        error.span
    }
}

/// The lexical errors that the parser met on its way to `later`, the first error of another kind.
pub(super) fn errors_before(
    later: Option<&Diagnostic>,
    tokens: &[Token],
    source: &Source,
) -> Vec<Diagnostic> {
    let syntax_error = later.filter(|error| error.phase == Phase::Syntax);
    let stop = syntax_error.map_or(u32::MAX, |error| stopping_place(error, source).start);
    let read = &tokens[..tokens.partition_point(|token| token.span.start < stop)];
    syntax::lexical_errors(read, source).into_iter().map(|error| advise(error, source)).collect()
}

/// Adds a program's lexical errors to its other ones, and leaves out those that the missing text is
/// likely to have caused. The first error stays first unless a lexical one comes before it.
pub(super) fn add_errors(mut others: Vec<Diagnostic>, source: &Source) -> Vec<Diagnostic> {
    let tokens = tokens_if_bad(others.first(), source);
    let mut errors = errors_before(None, &tokens, source);
    if errors.is_empty() {
        return others;
    }
    let first_stays = errors_before(others.first(), &tokens, source).is_empty();
    let bad_lines: Vec<usize> = errors.iter().map(|error| source.line(error.span)).collect();
    let lost_line = errors.iter().any(|error| error.is(Code::UnclosedString));
    let follows_on = |error: &Diagnostic| {
        let place = stopping_place(error, source).start;
        let before = &tokens[..tokens.partition_point(|token| token.span.start < place)];
        before.last().is_some_and(Token::is_bad)
            || (lost_line && error.phase == Phase::Syntax)
            || bad_lines.binary_search(&source.line(error.span)).is_ok()
    };
    if first_stays {
        errors.insert(0, others.remove(0));
    }
    errors.extend(others.into_iter().filter(|other| other.is_error() && !follows_on(other)));
    errors[1..].sort_by_key(|error| match error.phase {
        Phase::Semantic => u32::MAX,
        _ => error.span.start,
    });
    errors
}

/// The file's tokens, if any is bad. A file that is refused as too deep is not worth a scan.
pub(super) fn tokens_if_bad(later: Option<&Diagnostic>, source: &Source) -> Vec<Token> {
    let is_too_deep = later.is_some_and(|error| error.is(Code::TooDeep));
    if is_too_deep || grammar::Parser::parse(Rule::clean_text, source.text()).is_ok() {
        return Vec::new();
    }
    syntax::scan(&Pascal, source)
}

/// Says how Pascal writes what a character means in other languages.
fn advise(error: Diagnostic, source: &Source) -> Diagnostic {
    let help = match source.slice(error.span) {
        "\"" | "“" | "”" => "a string stands between single quotes, as in `'text'`",
        "_" => "a name may have only letters and digits",
        "!" => "write `<>` for \"not equal\", and `not` to negate",
        "%" => "write `mod` for the remainder",
        "&" => "write `and`",
        "|" => "write `or`",
        "[" | "]" => "mili-Pascal has no arrays",
        "}" => "no comment is open here: comments do not nest, and end at the first `}` or `*)`",
        _ => return error,
    };
    error.help(help)
}
