//! Errors and warnings as the protocol has them, and their fixes as code actions.

use lsp_types::notification::PublishDiagnostics;
use lsp_types::{
    CodeAction, CodeActionKind, CodeActionParams, DiagnosticRelatedInformation, DiagnosticSeverity,
    DiagnosticTag, NumberOrString, PublishDiagnosticsParams,
};
use serde_json::Value;

use super::answers::edit_of;
use super::client::Client;
use super::file::File;
use super::message::{Failure, Outgoing, parse, to_json};
use crate::compiler::diagnostic::Diagnostic;
use crate::compiler::source::Span;
use crate::tools::explain;

/// More would only slow the editor down.
const MOST_SHOWN: usize = 1000;

pub(super) fn publish(file: &File) -> Outgoing {
    let shown = file.document.diagnostics.iter().take(MOST_SHOWN);
    Outgoing::notification::<PublishDiagnostics>(PublishDiagnosticsParams {
        uri: file.item.uri.clone(),
        diagnostics: shown.map(|diagnostic| convert(file, diagnostic)).collect(),
        version: Some(file.item.version),
    })
}

fn convert(file: &File, diagnostic: &Diagnostic) -> lsp_types::Diagnostic {
    let mut lines = vec![diagnostic.message.clone()];
    lines.extend(diagnostic.label.clone());
    lines.extend(diagnostic.notes.iter().map(|note| format!("note: {note}")));
    lines.extend(diagnostic.help.iter().map(|help| format!("help: {help}")));
    for setting in ["extended", "dialect", "strict"] {
        if lines.iter().any(|line| line.contains(&format!("`--{setting}"))) {
            lines.push(format!("note: in an editor, `--{setting}` is the setting `cmc.{setting}`"));
        }
    }
    lines.push(explain::pointer(diagnostic.code));
    let mut related = Vec::new();
    for (span, message) in &diagnostic.related {
        let (location, message) = (file.location(*span), message.clone());
        related.push(DiagnosticRelatedInformation { location, message });
    }
    let severity =
        if diagnostic.is_error() { DiagnosticSeverity::ERROR } else { DiagnosticSeverity::WARNING };
    lsp_types::Diagnostic {
        range: file.range(diagnostic.span),
        severity: Some(severity),
        code: Some(NumberOrString::String(diagnostic.code.to_owned())),
        source: Some("cmc".to_owned()),
        message: lines.join("\n"),
        related_information: (!related.is_empty()).then_some(related),
        // An editor draws unused and unreachable code faded.
        tags: (!diagnostic.points_to_a_bug()).then(|| vec![DiagnosticTag::UNNECESSARY]),
        ..Default::default()
    }
}

/// The fixes on the lines of a range. An error's mark is often one character, so the cursor need
/// only be on its line, or on a line that the fix changes.
pub(super) fn fixes(file: &File, _: Client, params: Value) -> Result<Value, Failure> {
    let CodeActionParams { range, context, .. } = parse(params)?;
    let is_wanted = context.only.is_none_or(|kinds| {
        kinds.contains(&CodeActionKind::QUICKFIX) || kinds.contains(&CodeActionKind::EMPTY)
    });
    let is_near = |span: Span| {
        let place = file.range(span);
        place.start.line <= range.end.line && range.start.line <= place.end.line
    };
    let mut actions = Vec::new();
    for diagnostic in file.document.diagnostics.iter().take(MOST_SHOWN) {
        if let Some(fix) = &diagnostic.fix
            && is_wanted
            && (is_near(diagnostic.span) || fix.edits.iter().any(|edit| is_near(edit.span)))
        {
            let edits = fix.edits.iter().map(|edit| file.edit(edit.span, &edit.text)).collect();
            actions.push(CodeAction {
                title: fix.title.clone(),
                kind: Some(CodeActionKind::QUICKFIX),
                diagnostics: Some(vec![convert(file, diagnostic)]),
                edit: Some(edit_of(file, edits)),
                is_preferred: Some(true),
                ..Default::default()
            });
        }
    }
    Ok(to_json(actions))
}
