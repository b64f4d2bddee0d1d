//! `cmc tree`: the syntax tree.

use serde_json::json;

use super::{Format, graph, placed};
use crate::compiler::lang::Tree;
use crate::compiler::source::Source;
use crate::compiler::text::visible;

pub(super) fn print(root: &Tree, source: &Source, format: Format) -> String {
    match format {
        Format::Json => json(root, source),
        Format::Dot => dot(root),
        Format::Text | Format::Course => {
            root.outline("  ", Tree::DEEPEST_INDENT, |node| visible(&caption(node)))
        }
    }
}

/// A node's kind, and its name, operator or literal.
pub(crate) fn caption(node: &Tree) -> String {
    node.text.as_ref().map_or(node.kind.to_owned(), |text| format!("{} {text}", node.kind))
}

/// Written node by node, because the whole tree as JSON values would take far more memory.
fn json(root: &Tree, source: &Source) -> String {
    let mut text = String::new();
    let mut open = 0;
    for (depth, node) in root.walk() {
        text += &"]}".repeat(open - depth);
        text += if open > depth { "," } else { "" };
        text +=
            &placed(json!({"kind": node.kind, "text": node.text}), node.span, source).to_string();
        text.pop();
        text += r#","children":["#;
        open = depth + 1;
    }
    text + &"]}".repeat(open) + "\n"
}

fn dot(root: &Tree) -> String {
    let mut text = String::from(
        "digraph tree {\n  ordering=out;\n  node [shape=box, fontname=\"monospace\"];\n",
    );
    let mut ancestors = Vec::new();
    for (number, (depth, node)) in root.walk().enumerate() {
        text += &format!("  n{number} [label=\"{}\"];\n", graph::escape(&caption(node)));
        ancestors.truncate(depth);
        if let Some(parent) = ancestors.last() {
            text += &format!("  n{parent} -> n{number};\n");
        }
        ancestors.push(number);
    }
    text + "}\n"
}
