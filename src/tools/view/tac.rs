//! `cmc tac`: three-address code.

use serde::Serialize;

use super::{Format, Position, to_json};
use crate::compiler::source::{Source, Span};
use crate::compiler::tac::{Code, Function, Instruction, Variable};

pub(super) fn print(code: &Code, source: &Source, format: Format) -> String {
    if format == Format::Json {
        return to_json(&json(code, source)) + "\n";
    }
    lines(code).into_iter().map(|(line, _)| line + "\n").collect()
}

/// The lines of the listing, each with the source that it comes from.
pub(crate) fn lines(code: &Code) -> Vec<(String, Option<Span>)> {
    let mut lines = vec![(format!("entry {}", code.tables.function_names[code.entry.0]), None)];
    for global in &code.globals {
        lines.push((format!("global {}", global.declaration()), Some(global.span)));
    }
    for function in &code.functions {
        lines.push((String::new(), None));
        lines.extend(function_lines(function).into_iter().map(|(text, span)| (text, Some(span))));
    }
    lines
}

pub(super) fn function_lines(function: &Function) -> Vec<(String, Span)> {
    let mut lines = vec![(format!("function {}", function.heading()), function.span)];
    for local in function.declared_locals() {
        lines.push((format!("    local {}", local.declaration()), local.span));
    }
    for instruction in &function.body {
        lines.extend(indented(function, instruction));
    }
    lines
}

/// The lines of an instruction. All but a label are indented.
pub(super) fn indented(function: &Function, instruction: &Instruction) -> Vec<(String, Span)> {
    let mut lines = function.lines(instruction);
    if !instruction.op.is_label() {
        for (text, _) in &mut lines {
            text.insert_str(0, "    ");
        }
    }
    lines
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
    function: &Function,
    body: &[Instruction],
    source: &Source,
) -> Vec<JsonInstruction> {
    let lines = body.iter().flat_map(|instruction| function.lines(instruction));
    lines
        .map(|(text, span)| JsonInstruction { text, position: Position::of(span, source) })
        .collect()
}

fn json<'a>(code: &'a Code, source: &Source) -> JsonCode<'a> {
    let functions = code.functions.iter().map(|function| JsonFunction {
        name: &function.name,
        heading: function.heading(),
        locals: function.declared_locals().into_iter().map(Variable::declaration).collect(),
        code: json_instructions(function, &function.body, source),
    });
    JsonCode {
        entry: &code.tables.function_names[code.entry.0],
        globals: code.globals.iter().map(Variable::declaration).collect(),
        functions: functions.collect(),
    }
}
