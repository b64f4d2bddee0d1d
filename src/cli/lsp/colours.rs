//! Semantic tokens: the protocol's way of colouring a file.

use lsp_types::{Position, SemanticToken, SemanticTokens, SemanticTokensLegend};
use serde_json::Value;

use super::client::Client;
use super::file::File;
use super::message::{Failure, to_json};
use crate::compiler::source::Span;
use crate::tools::editor::{Kind, NameKind};

/// A token gives its type as an index into this.
const TYPES: [&str; 10] = [
    "keyword",
    "comment",
    "string",
    "number",
    "operator",
    "function",
    "variable",
    "parameter",
    "type",
    "label",
];

/// A token gives its modifiers as a bit for each of these.
const MODIFIERS: [&str; 3] = ["declaration", "defaultLibrary", "readonly"];

pub(super) fn legend() -> SemanticTokensLegend {
    SemanticTokensLegend {
        token_types: TYPES.map(Into::into).into(),
        token_modifiers: MODIFIERS.map(Into::into).into(),
    }
}

/// Each token is placed relative to the one before it, and none may span lines.
pub(super) fn of_file(file: &File, _: Client, _: Value) -> Result<Value, Failure> {
    let document = &file.document;
    let (mut data, mut previous) = (Vec::new(), Position::default());
    for lexeme in &document.lexemes {
        let name = document.name_of(lexeme);
        let token_type = match name.map(|name| name.kind) {
            Some(NameKind::Function) => "function",
            Some(NameKind::Variable | NameKind::Constant) => "variable",
            Some(NameKind::Parameter) => "parameter",
            Some(NameKind::Type) => "type",
            Some(NameKind::Label) => "label",
            None => match lexeme.kind {
                Kind::Keyword | Kind::Mnemonic(_) => "keyword",
                Kind::Comment => "comment",
                Kind::Text => "string",
                Kind::Number => "number",
                Kind::Operator => "operator",
                Kind::Name | Kind::Punctuation | Kind::Bad => continue,
            },
        };
        let token_type = TYPES.iter().position(|&it| it == token_type).expect("it is listed");
        let token_modifiers_bitset = name.map_or(0, |name| {
            u32::from(name.is_declared_at(lexeme.span))
                | u32::from(name.is_predefined()) << 1
                | u32::from(name.kind == NameKind::Constant) << 2
        });
        let mut start = lexeme.span.start as usize;
        for line in document.source.slice(lexeme.span).split('\n') {
            let range = file.range(Span::new(start, start + line.len()));
            start += line.len() + 1;
            if line.is_empty() {
                continue;
            }
            let delta_line = range.start.line - previous.line;
            let from = if delta_line == 0 { previous.character } else { 0 };
            data.push(SemanticToken {
                delta_line,
                delta_start: range.start.character - from,
                length: range.end.character - range.start.character,
                token_type: token_type as u32,
                token_modifiers_bitset,
            });
            previous = range.start;
        }
    }
    Ok(to_json(SemanticTokens { result_id: None, data }))
}
