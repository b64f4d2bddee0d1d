//! The syntax tree that the course asks for: each rule of its grammar, with every token as a leaf.
//!
//! That grammar has a rule for each level of precedence, where ours has one flat list, so the
//! levels are put back here.

use super::parse::precedence;
use super::{Node, Rule};

/// The course's rule for each precedence, the loosest first.
const LEVELS: [&str; 6] = ["expr", "and", "eq", "rel", "sum", "term"];

/// Past this a number replaces the indent, or a long chain would print a huge triangle.
const DEEPEST_INDENT: usize = 500;

pub(super) fn print(root: Node) -> String {
    let mut outline = Outline(String::new());
    outline.node(root, 0);
    outline.0
}

struct Outline(String);

impl Outline {
    fn line(&mut self, caption: &str, depth: usize) {
        let indent =
            if depth > DEEPEST_INDENT { format!("[{depth}] ") } else { "  ".repeat(depth) };
        self.0.extend([&indent, caption, "\n"]);
    }

    fn node(&mut self, node: Node, mut depth: usize) {
        if node.rule() == Rule::expression {
            return self.level(0, &node.children().collect::<Vec<_>>(), depth);
        }
        let is_token = node.children().next().is_none() && !node.text().is_empty();
        if let Some(caption) = if is_token { Some(node.text()) } else { course_name(node.rule()) } {
            self.line(caption, depth);
            depth += 1;
        }
        for child in node.children() {
            self.node(child, depth);
        }
    }

    /// `items` are operands with operators between, none of a precedence below `level`.
    fn level(&mut self, level: u8, items: &[Node], depth: usize) {
        let Some(name) = LEVELS.get(usize::from(level)) else {
            return self.operand(items[0], depth);
        };
        self.line(name, depth);
        let mut start = 0;
        for at in (1..items.len()).step_by(2).filter(|&at| precedence(items[at]) == level) {
            self.level(level + 1, &items[start..at], depth + 1);
            self.node(items[at], depth + 1);
            start = at + 1;
        }
        self.level(level + 1, &items[start..], depth + 1);
    }

    fn operand(&mut self, node: Node, depth: usize) {
        self.line("unary", depth);
        if node.rule() != Rule::unary {
            return self.node(node, depth + 1);
        }
        self.node(node.child(0), depth + 1);
        self.operand(node.child(1), depth + 1);
    }
}

/// What the course's grammar calls a rule. It writes the others out in place.
fn course_name(rule: Rule) -> Option<&'static str> {
    Some(match rule {
        Rule::program => "program",
        Rule::variables => "vardecl",
        Rule::type_name => "type",
        Rule::base => "base",
        Rule::function => "function",
        Rule::block => "block",
        Rule::statement => "stmt",
        Rule::assignments => "assigns",
        Rule::assignment => "assign",
        Rule::variable => "var",
        Rule::call => "call",
        _ => return None,
    })
}
