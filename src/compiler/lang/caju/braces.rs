//! Braces around a body, as in C. In Caju they make a comment, so the body is silently left out and
//! the next statement takes its place.

use super::{Caju, Failure, Rule};
use crate::compiler::diagnostic::{Code, Diagnostic, Edit};
use crate::compiler::lang::syntax::{self, Lexeme};
use crate::compiler::source::{Source, Span};

const ADVICE: &str = "braces make a comment in Caju: put a body between `inicio` and `fim`";

pub(super) fn comments_as_bodies(source: &Source) -> Vec<Diagnostic> {
    // Few files have a brace in such a place, and the others need not be scanned.
    let text = source.text();
    let may_be_body = |(at, _)| text[..at].trim_end().ends_with([')', 'o']);
    if !text.match_indices('{').any(may_be_body) {
        return Vec::new();
    }
    let mut warnings = Vec::new();
    for pair in syntax::lexemes(&Caju, text).windows(2) {
        if let Some(comment) = comment_as_body(&pair[0], Some(&pair[1]), source) {
            let message = "this is a comment, so the statements in it never run";
            let warning = Diagnostic::new(Code::CommentAsBody, comment, message)
                .related(pair[1].span, "the body starts here instead");
            warnings.push(with_keywords(warning, comment, source));
        }
    }
    warnings
}

/// The error where no statement follows that could take the body's place.
pub(super) fn missing_body(failure: &Failure) -> Option<Diagnostic> {
    let comment = comment_as_body(failure.token(-1)?, failure.token(0), failure.source)?;
    let error = failure.unexpected().related(comment, "this is a comment");
    Some(with_keywords(error, comment, failure.source))
}

/// The comment between two tokens, if a body should stand there and the comment reads like one.
fn comment_as_body(
    before: &Lexeme<Rule>,
    after: Option<&Lexeme<Rule>>,
    source: &Source,
) -> Option<Span> {
    let next = after.map_or(Rule::EOI, |token| token.rule);
    let ends_heading = matches!(before.rule, Rule::RPAREN | Rule::SENAO);
    if !ends_heading || matches!(next, Rule::INICIO | Rule::DOT) {
        return None;
    }
    let rest = source.text()[before.span.end as usize..].trim_start();
    let (inside, _) = rest.strip_prefix('{')?.split_once('}')?;
    let has_statement = inside.trim_end().ends_with(['.', ';'])
        && [":=", ").", ");", "retorne"].iter().any(|sign| inside.contains(sign));
    let start = source.text().len() - rest.len();
    has_statement.then(|| Span::new(start, start + inside.len() + 2))
}

fn with_keywords(diagnostic: Diagnostic, comment: Span, source: &Source) -> Diagnostic {
    let in_place_of = |brace: usize, keyword: &str| {
        let space = |touches: bool| if touches { " " } else { "" };
        let left = space(source.text()[..brace].ends_with(|it: char| !it.is_whitespace()));
        let right = space(source.text()[brace + 1..].starts_with(|it: char| !it.is_whitespace()));
        Edit { span: Span::new(brace, brace + 1), text: format!("{left}{keyword}{right}") }
    };
    let (open, close) = (comment.start as usize, comment.end as usize - 1);
    let edits = vec![in_place_of(open, "inicio"), in_place_of(close, "fim")];
    diagnostic.help(ADVICE).with_fix("write `inicio` and `fim`", edits)
}
