//! `cmc tac`: three-address code.

use serde::Serialize;

use super::{Format, Position, to_json};
use crate::compiler::source::{Source, Span};
use crate::compiler::tac::{Code, Instruction};

pub(super) fn print(code: &Code, source: &Source, format: Format) -> String {
    if format == Format::Json {
        return to_json(&json(code, source)) + "\n";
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

#[derive(Serialize)]
struct JsonCode<'a> {
    entry: &'a str,
    globals: Vec<String>,
    functions: Vec<JsonFunction<'a>>,
}

#[derive(Serialize)]
struct JsonFunction<'a> {
    name: &'a str,
    heading: String,
    locals: Vec<String>,
    code: Vec<JsonInstruction>,
}

#[derive(Serialize)]
pub(super) struct JsonInstruction {
    text: String,
    #[serde(flatten)]
    position: Position,
}

pub(super) fn json_instructions(
    body: &[(Instruction, Span)],
    source: &Source,
) -> Vec<JsonInstruction> {
    let instruction = |(instruction, span): &(Instruction, Span)| JsonInstruction {
        text: instruction.to_string(),
        position: Position::of(*span, source),
    };
    body.iter().map(instruction).collect()
}

fn json<'a>(code: &'a Code, source: &Source) -> JsonCode<'a> {
    let declarations = |all: &[(String, Span)]| all.iter().map(|(text, _)| text.clone()).collect();
    let functions = code.functions.iter().map(|function| JsonFunction {
        name: &function.name,
        heading: function.heading.clone(),
        locals: declarations(&function.locals),
        code: json_instructions(&function.body, source),
    });
    JsonCode {
        entry: &code.entry,
        globals: declarations(&code.globals),
        functions: functions.collect(),
    }
}
