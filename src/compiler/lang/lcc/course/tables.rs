//! The token table and the identifier table.

use std::collections::HashMap;

use crate::compiler::lang::syntax::{Class, Token};
use crate::compiler::source::Source;

const POSITIONS_IN_A_ROW: usize = 10;
/// A longer name sticks out of its column, or it would make every row as long as itself.
const WIDEST_NAME: usize = 256;

pub(super) fn tokens(tokens: &[Token], source: &Source) -> String {
    let mut text = token_row(["TOKEN", "VALUE", "LINE", "COLUMN"]);
    for Token { kind, span, .. } in tokens.iter().filter(|token| !token.is_bad()) {
        let (line, column) = (source.line(*span).to_string(), source.column(*span).to_string());
        text += &token_row([kind, source.slice(*span), &line, &column]);
    }
    text
}

fn token_row([kind, value, line, column]: [&str; 4]) -> String {
    format!("{kind:^25} | {value:^60} | {line:^7} | {column:^7}").trim_end().to_owned() + "\n"
}

pub(super) fn identifiers(tokens: &[Token], source: &Source) -> String {
    let mut names: Vec<&str> = Vec::new();
    let mut positions: HashMap<&str, Vec<String>> = HashMap::new();
    for &Token { span, .. } in tokens.iter().filter(|token| token.class == Class::Identifier) {
        let of_name = positions.entry(source.slice(span)).or_insert_with_key(|name| {
            names.push(name);
            Vec::new()
        });
        of_name.push(format!("({}, {})", source.line(span), source.column(span)));
    }
    let width = names.iter().map(|name| name.len()).max().unwrap_or(0).min(WIDEST_NAME) + 4;
    let mut text = format!("{:^width$} | (LINE,COLUMN)\n", "IDENT");
    for name in names {
        for (row, some) in positions[name].chunks(POSITIONS_IN_A_ROW).enumerate() {
            let name = if row == 0 { name } else { "" };
            text += &format!("{name:^width$} | [{}]\n", some.join(", "));
        }
    }
    text
}
