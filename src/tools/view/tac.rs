//! `cmc tac`: three-address code.

use serde_json::{Value, json};

use super::{Format, placed};
use crate::compiler::source::{Source, Span};
use crate::compiler::tac::{Code, Instruction};

pub(super) fn print(code: &Code, source: &Source, format: Format) -> String {
    if format == Format::Json {
        return format!("{}\n", json(code, source));
    }
    lines(code).into_iter().map(|(line, _)| line + "\n").collect()
}

/// The lines of the listing, each with the source that it comes from.
pub(crate) fn lines(code: &Code) -> Vec<(String, Option<Span>)> {
    let mut lines = vec![(format!("entry {}", code.entry), None)];
    lines.extend(code.globals.iter().map(|(text, span)| (format!("global {text}"), Some(*span))));
    for function in &code.functions {
        lines.push((String::new(), None));
        lines.push((format!("function {}", function.heading), Some(function.span)));
        lines.extend(
            function.locals.iter().map(|(text, span)| (format!("    local {text}"), Some(*span))),
        );
        lines.extend(
            function.body.iter().map(|(instruction, span)| (indented(instruction), Some(*span))),
        );
    }
    lines
}

pub(super) fn indented(instruction: &Instruction) -> String {
    let indent = if matches!(instruction, Instruction::Label(_)) { "" } else { "    " };
    format!("{indent}{instruction}")
}

pub(super) fn json_instructions(body: &[(Instruction, Span)], source: &Source) -> Value {
    body.iter()
        .map(|(instruction, span)| placed(json!({"text": instruction.to_string()}), *span, source))
        .collect()
}

fn json(code: &Code, source: &Source) -> Value {
    let declarations =
        |all: &[(String, Span)]| all.iter().map(|(text, _)| json!(text)).collect::<Value>();
    let functions = code.functions.iter().map(|function| {
        json!({
            "name": function.name,
            "heading": function.heading,
            "locals": declarations(&function.locals),
            "code": json_instructions(&function.body, source),
        })
    });
    json!({"entry": code.entry, "globals": declarations(&code.globals), "functions": functions.collect::<Value>()})
}
