//! The requests about a place in a file, each turned into a question to its [`Document`].
//!
//! [`Document`]: crate::tools::editor::Document

use std::collections::HashMap;

use lsp_types::{
    CompletionItem, CompletionItemKind, DocumentHighlight, DocumentSymbol, Documentation, Hover,
    HoverContents, Location, MarkupContent, MarkupKind, ParameterInformation, ParameterLabel,
    ReferenceParams, RenameParams, SignatureHelp, SignatureInformation, SymbolInformation,
    SymbolKind, TextDocumentPositionParams, TextEdit, WorkspaceEdit,
};
use serde_json::Value;

use super::client::Client;
use super::file::File;
use super::message::{ErrorCode, Failure, parse, to_json};
use crate::tools::editor::{Name, NameKind, Proposed};

type Outcome = Result<Value, Failure>;

/// The offset that a request is about.
fn cursor(file: &File, params: Value) -> Result<u32, Failure> {
    let TextDocumentPositionParams { position, .. } = parse(params)?;
    Ok(file.offset(position))
}

pub(super) fn declaration(file: &File, _: Client, params: Value) -> Outcome {
    let declared = file.document.name_at(cursor(file, params)?).and_then(|name| name.declared);
    Ok(to_json(declared.map(|span| file.location(span))))
}

pub(super) fn definition(file: &File, _: Client, params: Value) -> Outcome {
    let defined = file.document.name_at(cursor(file, params)?).and_then(|name| name.defined);
    Ok(to_json(defined.map(|span| file.location(span))))
}

pub(super) fn references(file: &File, _: Client, params: Value) -> Outcome {
    let ReferenceParams { text_document_position: place, context, .. } = parse(params)?;
    let Some(name) = file.document.name_at(file.offset(place.position)) else {
        return Ok(Value::Null);
    };
    let mut locations: Vec<Location> = Vec::new();
    for &span in &name.occurrences {
        if context.include_declaration || !name.is_declared_at(span) {
            locations.push(file.location(span));
        }
    }
    Ok(to_json(locations))
}

pub(super) fn highlights(file: &File, _: Client, params: Value) -> Outcome {
    let Some(name) = file.document.name_at(cursor(file, params)?) else { return Ok(Value::Null) };
    let highlight = |&span| DocumentHighlight { range: file.range(span), kind: None };
    Ok(to_json(name.occurrences.iter().map(highlight).collect::<Vec<_>>()))
}

pub(super) fn hover(file: &File, client: Client, params: Value) -> Outcome {
    let Some((span, about)) = file.document.hover(cursor(file, params)?) else {
        return Ok(Value::Null);
    };
    let (kind, value) = if client.shows_markdown {
        (MarkupKind::Markdown, format!("```\n{}\n```\n{}", about.heading, about.text))
    } else {
        (MarkupKind::PlainText, format!("{}\n{}", about.heading, about.text))
    };
    let contents = HoverContents::Markup(MarkupContent { kind, value });
    Ok(to_json(Hover { contents, range: Some(file.range(span)) }))
}

pub(super) fn completion(file: &File, _: Client, params: Value) -> Outcome {
    let mut items = Vec::new();
    for (rank, proposal) in file.document.complete(cursor(file, params)?).into_iter().enumerate() {
        let kind = match proposal.what {
            Proposed::Keyword | Proposed::Instruction => CompletionItemKind::KEYWORD,
            Proposed::Name(NameKind::Function) => CompletionItemKind::FUNCTION,
            Proposed::Name(NameKind::Variable | NameKind::Parameter) => {
                CompletionItemKind::VARIABLE
            }
            Proposed::Name(NameKind::Type) => CompletionItemKind::CLASS,
            Proposed::Name(NameKind::Constant) => CompletionItemKind::CONSTANT,
            Proposed::Name(NameKind::Label) => CompletionItemKind::REFERENCE,
        };
        let (detail, text) = proposal.about.map(|about| (about.heading, about.text)).unzip();
        items.push(CompletionItem {
            label: proposal.text,
            kind: Some(kind),
            detail,
            documentation: text.map(|text| Documentation::String(text.replace('`', ""))),
            sort_text: Some(format!("{rank:08}")),
            ..Default::default()
        });
    }
    Ok(to_json(items))
}

pub(super) fn signature(file: &File, client: Client, params: Value) -> Outcome {
    let Some((signature, argument)) = file.document.call_at(cursor(file, params)?) else {
        return Ok(Value::Null);
    };
    let mut parameters = Vec::new();
    for span in &signature.parameters {
        // Names and types are ASCII, so bytes and UTF-16 units are the same here.
        let label = if client.takes_parameter_offsets {
            ParameterLabel::LabelOffsets([span.start, span.end])
        } else {
            ParameterLabel::Simple(signature.text[span.range()].to_owned())
        };
        parameters.push(ParameterInformation { label, documentation: None });
    }
    let only = SignatureInformation {
        label: signature.text,
        documentation: None,
        parameters: Some(parameters),
        active_parameter: None,
    };
    Ok(to_json(SignatureHelp {
        signatures: vec![only],
        active_signature: Some(0),
        active_parameter: Some(argument as u32),
    }))
}

pub(super) fn prepare_rename(file: &File, _: Client, params: Value) -> Outcome {
    let (span, _) = file.document.renamable_at(cursor(file, params)?).map_err(refusal)?;
    Ok(to_json(file.range(span)))
}

pub(super) fn rename(file: &File, _: Client, params: Value) -> Outcome {
    let RenameParams { text_document_position: place, new_name, .. } = parse(params)?;
    let spans = file.document.rename(file.offset(place.position), &new_name).map_err(refusal)?;
    let edits = spans.iter().map(|&span| file.edit(span, &new_name)).collect();
    Ok(to_json(edit_of(file, edits)))
}

fn refusal(reason: String) -> Failure {
    Failure::new(ErrorCode::RequestFailed, reason)
}

pub(super) fn edit_of(file: &File, edits: Vec<TextEdit>) -> WorkspaceEdit {
    WorkspaceEdit::new(HashMap::from([(file.item.uri.clone(), edits)]))
}

pub(super) fn outline(file: &File, client: Client, _: Value) -> Outcome {
    let mut nested = Vec::new();
    for (outer, inner) in file.document.outline() {
        let children = inner.into_iter().map(|name| symbol(file, name)).collect();
        nested.push(DocumentSymbol { children: Some(children), ..symbol(file, outer) });
    }
    if client.nests_symbols {
        return Ok(to_json(nested));
    }
    let mut flat = Vec::new();
    for outer in &nested {
        flat.push(flat_symbol(file, outer, None));
        for inner in outer.children.iter().flatten() {
            flat.push(flat_symbol(file, inner, Some(outer)));
        }
    }
    Ok(to_json(flat))
}

#[expect(deprecated, reason = "the protocol's type keeps an old field")]
fn symbol(file: &File, name: &Name) -> DocumentSymbol {
    DocumentSymbol {
        name: name.text.clone(),
        detail: Some(name.type_name.clone()),
        kind: match name.kind {
            NameKind::Function | NameKind::Label => SymbolKind::FUNCTION,
            _ => SymbolKind::VARIABLE,
        },
        range: file.range(name.extent),
        selection_range: file.range(name.defined.unwrap_or(name.extent)),
        children: None,
        tags: None,
        deprecated: None,
    }
}

#[expect(deprecated, reason = "the protocol's type keeps an old field")]
fn flat_symbol(
    file: &File,
    symbol: &DocumentSymbol,
    container: Option<&DocumentSymbol>,
) -> SymbolInformation {
    SymbolInformation {
        name: symbol.name.clone(),
        kind: symbol.kind,
        location: Location::new(file.item.uri.clone(), symbol.range),
        container_name: container.map(|container| container.name.clone()),
        tags: None,
        deprecated: None,
    }
}
