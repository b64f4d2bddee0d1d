//! `cmc tree`: the syntax tree.

use serde::Serialize;

use super::{Format, Position, graph, to_json};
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

/// A node's fields but `children`, which [`json`] adds.
#[derive(Serialize)]
struct JsonNode<'a> {
    kind: &'a str,
    text: Option<&'a str>,
    #[serde(flatten)]
    position: Position,
}

/// Writes one node at a time, since a tree may be too deep for a serialiser that recurses.
fn json(root: &Tree, source: &Source) -> String {
    let mut text = String::new();
    // How many nodes have a list of children that is still open.
    let mut open = 0;
    for (depth, node) in root.walk() {
        if open > depth {
            text += &"]}".repeat(open - depth);
            text += ",";
        }
        let position = Position::of(node.span, source);
        let object = to_json(&JsonNode { kind: node.kind, text: node.text.as_deref(), position });
        text += object.strip_suffix('}').expect("a JSON object ends in a brace");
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
