//! `cmc cfg`: the basic blocks of the three-address code, and the jumps between them.
//!
//! A block starts at a label or after a jump, so control enters it only at the top and leaves it
//! only at the bottom.

use std::collections::HashMap;

use serde::Serialize;

use super::{Format, graph, tac};
use crate::compiler::source::{Source, Span};
use crate::compiler::tac::{Code, Function, Instruction, Label};

pub(crate) struct Block<'a> {
    pub code: &'a [(Instruction, Span)],
    /// The blocks that can come next, by index. After a test, the one for true is first.
    pub successors: Vec<usize>,
}

impl Block<'_> {
    /// The text of each line, with the source that it comes from.
    pub fn lines(&self) -> Vec<(String, Span)> {
        self.code.iter().map(|(instruction, span)| (instruction.to_string(), *span)).collect()
    }

    /// Each successor, with `true` or `false` if a test chooses it.
    pub fn edges(&self) -> impl Iterator<Item = (usize, &'static str)> {
        let captions = if self.successors.len() == 2 { ["true", "false"] } else { ["", ""] };
        self.successors.iter().copied().zip(captions)
    }
}

pub(crate) fn blocks(function: &Function) -> Vec<Block<'_>> {
    let same_block =
        |(first, _): &(Instruction, Span), (second, _): &(Instruction, Span)| match (first, second)
        {
            (Instruction::Goto(_) | Instruction::IfFalse(..) | Instruction::Return(_), _) => false,
            (_, Instruction::Label(_)) => matches!(first, Instruction::Label(_)),
            _ => true,
        };
    let runs: Vec<_> = function.body.chunk_by(same_block).collect();
    let mut labelled: HashMap<Label, usize> = HashMap::new();
    for (index, run) in runs.iter().enumerate() {
        for (instruction, _) in *run {
            if let Instruction::Label(label) = instruction {
                labelled.insert(*label, index);
            }
        }
    }
    let block = |index: usize| {
        let (code, next) = (runs[index], Some(index + 1).filter(|&next| next < runs.len()));
        let successors = match &code[code.len() - 1].0 {
            Instruction::Return(_) => Vec::new(),
            Instruction::Goto(label) => vec![labelled[label]],
            Instruction::IfFalse(_, label) => next.into_iter().chain([labelled[label]]).collect(),
            _ => next.into_iter().collect(),
        };
        Block { code, successors }
    };
    (0..runs.len()).map(block).collect()
}

pub(crate) fn block_name(index: usize) -> String {
    format!("B{}", index + 1)
}

pub(super) fn print(code: &Code, source: &Source, format: Format) -> String {
    match format {
        Format::Json => {
            super::json_array(code.functions.iter().map(|function| json(function, source)))
        }
        Format::Dot => dot(code),
        Format::Text | Format::Course => {
            code.functions.iter().map(text).collect::<Vec<_>>().join("\n")
        }
    }
}

fn text(function: &Function) -> String {
    let mut text = format!("function {}\n", function.heading);
    for (index, block) in blocks(function).iter().enumerate() {
        let edge = |(target, caption): (usize, &str)| match caption {
            "" => block_name(target),
            _ => format!("{} if {caption}", block_name(target)),
        };
        let edges: Vec<String> = block.edges().map(edge).collect();
        let next = if edges.is_empty() { "exit".to_owned() } else { edges.join(", ") };
        text += &format!("  {} -> {next}\n", block_name(index));
        text.extend(
            block
                .code
                .iter()
                .map(|(instruction, _)| format!("    {}\n", tac::indented(instruction))),
        );
    }
    text
}

#[derive(Serialize)]
struct JsonFunction<'a> {
    name: &'a str,
    blocks: Vec<JsonBlock>,
}

#[derive(Serialize)]
struct JsonBlock {
    name: String,
    code: Vec<tac::JsonInstruction>,
    successors: Vec<String>,
}

fn json<'a>(function: &'a Function, source: &Source) -> JsonFunction<'a> {
    let mut all = Vec::new();
    for (index, block) in blocks(function).into_iter().enumerate() {
        all.push(JsonBlock {
            name: block_name(index),
            code: tac::json_instructions(block.code, source),
            successors: block.successors.into_iter().map(block_name).collect(),
        });
    }
    JsonFunction { name: &function.name, blocks: all }
}

fn dot(code: &Code) -> String {
    let mut text = String::from("digraph cfg {\n  node [shape=box, fontname=\"monospace\"];\n");
    for (number, function) in code.functions.iter().enumerate() {
        text += &format!(
            "  subgraph cluster_{number} {{\n    label=\"{}\";\n",
            graph::escape(&function.name)
        );
        for (index, block) in blocks(function).iter().enumerate() {
            // A string for each line, because Graphviz limits the length of one.
            let line = |(instruction, _): &(Instruction, Span)| {
                format!("\n      + \"{}\\l\"", graph::escape(&tac::indented(instruction)))
            };
            let lines: String = block.code.iter().map(line).collect();
            text +=
                &format!("    f{number}b{index} [label=\"{}\\n\"{lines}];\n", block_name(index));
            for (target, caption) in block.edges() {
                text += &format!(
                    "    f{number}b{index} -> f{number}b{target} [label=\"{caption}\"];\n"
                );
            }
        }
        text += "  }\n";
    }
    text + "}\n"
}
