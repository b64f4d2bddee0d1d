//! `cmc tokens`: the kind, lexeme and place of each token.

use serde::Serialize;

use super::{Format, Position, json_array, table};
use crate::compiler::lang::syntax::{Class, Token};
use crate::compiler::source::Source;

#[derive(Serialize)]
struct JsonToken<'a> {
    kind: &'a str,
    class: &'static str,
    lexeme: &'a str,
    #[serde(flatten)]
    position: Position,
}

pub(super) fn print(tokens: &[Token], source: &Source, format: Format) -> String {
    let good = tokens.iter().filter(|token| !token.is_bad());
    if format == Format::Json {
        return json_array(good.map(|token| JsonToken {
            kind: &token.kind,
            class: class_name(token.class),
            lexeme: source.slice(token.span),
            position: Position::of(token.span, source),
        }));
    }
    let row = |token: &Token| {
        let place = format!("{}:{}", source.line(token.span), source.column(token.span));
        [place, token.kind.to_string(), source.slice(token.span).to_owned()]
    };
    table::aligned(["PLACE", "KIND", "LEXEME"], good.map(row))
}

pub(crate) fn class_name(class: Class) -> &'static str {
    match class {
        Class::Keyword => "keyword",
        Class::Identifier => "identifier",
        Class::Number => "number",
        Class::Text => "text",
        Class::Symbol => "symbol",
        Class::Bad(_) => "error",
    }
}
