//! A syntax tree in a form that is the same for every language, for showing.

use super::syntax::Word;
use crate::compiler::source::Span;

pub(crate) struct Tree {
    /// Such as `While` or `Call`.
    pub kind: &'static str,
    /// The node's name, operator or literal.
    pub text: Option<String>,
    pub span: Span,
    pub children: Vec<Tree>,
}

impl Tree {
    /// How deep an [`outline`](Tree::outline) for people is indented.
    pub const DEEPEST_INDENT: usize = 60;

    pub fn new(kind: &'static str, span: Span, children: impl IntoIterator<Item = Tree>) -> Tree {
        Tree { kind, text: None, span, children: children.into_iter().collect() }
    }

    pub fn leaf(kind: &'static str, word: Word) -> Tree {
        Tree::new(kind, word.span, []).with_text(word.text)
    }

    pub fn with_text(self, text: impl Into<String>) -> Tree {
        Tree { text: Some(text.into()), ..self }
    }

    /// One node a line, behind an `indent` for each level. Past `deepest` levels a number stands in
    /// for more, since a long sum would otherwise print a huge triangle.
    pub fn outline(&self, indent: &str, deepest: usize, caption: fn(&Tree) -> String) -> String {
        let mut text = String::new();
        for (depth, node) in self.walk() {
            text += &indent.repeat(depth.min(deepest));
            if depth > deepest {
                text += &format!("[{depth}] ");
            }
            text += &caption(node);
            text.push('\n');
        }
        text
    }

    /// Every node with its depth, parents first.
    pub fn walk(&self) -> impl Iterator<Item = (usize, &Tree)> {
        let mut pending = vec![(0, self)];
        std::iter::from_fn(move || {
            let (depth, node) = pending.pop()?;
            pending.extend(node.children.iter().rev().map(|child| (depth + 1, child)));
            Some((depth, node))
        })
    }
}
