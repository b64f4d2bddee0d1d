//! `cmc cfg`: the basic blocks of the three-address code, the jumps between them, and with `--show`
//! what the analyses find there.

use serde::Serialize;

use super::findings::{Analyser, Analysis, Findings};
use super::{Format, graph, tac};
use crate::compiler::source::{Source, Span};
use crate::compiler::tac::{Code, Function, Graph, Instruction};

pub(crate) struct Block<'a> {
    function: &'a Function,
    code: &'a [Instruction],
    /// The blocks that can come next, by index. After a test, the one for true is first.
    pub successors: Vec<usize>,
}

impl Block<'_> {
    /// The text of each line, with the source that it comes from.
    pub fn lines(&self) -> Vec<(String, Span)> {
        self.code.iter().flat_map(|instruction| self.function.lines(instruction)).collect()
    }

    /// Each successor, with `true` or `false` if a test chooses it.
    pub fn edges(&self) -> impl Iterator<Item = (usize, &'static str)> {
        let captions = if self.successors.len() == 2 { ["true", "false"] } else { ["", ""] };
        self.successors.iter().copied().zip(captions)
    }

    /// The indented code, between what is found at its top and at its bottom.
    fn annotated(&self, findings: &Findings) -> Vec<String> {
        let mut lines = findings.above();
        let mut definitions = findings.definitions.iter().flatten();
        for instruction in self.code {
            lines.extend(
                tac::indented(self.function, instruction).into_iter().map(|(text, _)| text),
            );
            if instruction.result.is_some()
                && let (Some(line), Some(definition)) = (lines.last_mut(), definitions.next())
            {
                *line = format!("{line:<28} ({})", definition.name);
            }
        }
        lines.extend(findings.below());
        lines
    }
}

pub(crate) fn blocks(function: &Function) -> Vec<Block<'_>> {
    let blocks = Graph::new(function).blocks.into_iter();
    blocks
        .map(|it| Block { function, code: &function.body[it.range], successors: it.successors })
        .collect()
}

pub(crate) fn block_name(index: usize) -> String {
    format!("B{}", index + 1)
}

pub(crate) fn print(code: &Code, analyses: &[Analysis], source: &Source, format: Format) -> String {
    let analyser = Analyser::new(code, analyses);
    let functions = code.functions.iter().map(|function| {
        (function, blocks(function).into_iter().zip(analyser.findings(function)).collect())
    });
    match format {
        Format::Json => super::json_array(functions.map(|(it, blocks)| json(it, blocks, source))),
        Format::Dot => {
            let mut text =
                String::from("digraph cfg {\n  node [shape=box, fontname=\"monospace\"];\n");
            for (number, (function, blocks)) in functions.enumerate() {
                text += &dot(number, function, blocks);
            }
            text + "}\n"
        }
        Format::Text | Format::Course => functions
            .map(|(function, blocks)| text(function, blocks))
            .collect::<Vec<_>>()
            .join("\n"),
    }
}

fn text(function: &Function, blocks: Vec<(Block, Findings)>) -> String {
    let mut text = format!("function {}\n", function.heading());
    for (index, (block, findings)) in blocks.iter().enumerate() {
        let edge = |(target, caption): (usize, &str)| match caption {
            "" => block_name(target),
            _ => format!("{} if {caption}", block_name(target)),
        };
        let edges: Vec<String> = block.edges().map(edge).collect();
        let next = if edges.is_empty() { "exit".to_owned() } else { edges.join(", ") };
        text += &format!("  {} -> {next}\n", block_name(index));
        for line in block.annotated(findings) {
            text += &format!("    {line}\n");
        }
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
    #[serde(flatten)]
    findings: Findings,
}

fn json<'a>(
    function: &'a Function,
    blocks: Vec<(Block, Findings)>,
    source: &Source,
) -> JsonFunction<'a> {
    let mut all = Vec::new();
    for (index, (block, findings)) in blocks.into_iter().enumerate() {
        all.push(JsonBlock {
            name: block_name(index),
            code: tac::json_instructions(function, block.code, source),
            successors: block.successors.into_iter().map(block_name).collect(),
            findings,
        });
    }
    JsonFunction { name: &function.name, blocks: all }
}

fn dot(number: usize, function: &Function, blocks: Vec<(Block, Findings)>) -> String {
    let name = graph::escape(&function.name);
    let mut text = format!("  subgraph cluster_{number} {{\n    label=\"{name}\";\n");
    for (index, (block, findings)) in blocks.iter().enumerate() {
        text += &format!("    f{number}b{index} [label=\"{}\\n\"", block_name(index));
        // A string for each line, because Graphviz limits the length of one.
        for line in block.annotated(findings) {
            text += &format!("\n      + \"{}\\l\"", graph::escape(&line));
        }
        text += "];\n";
        for (target, caption) in block.edges() {
            text +=
                &format!("    f{number}b{index} -> f{number}b{target} [label=\"{caption}\"];\n");
        }
    }
    text + "  }\n"
}
