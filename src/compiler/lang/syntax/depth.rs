//! Refuses a program that is nested too deeply, so that every later pass may simply recurse.

use super::{Grammar, Node, ParseTree};
use crate::compiler::diagnostic::{Code, Diagnostic};
use crate::compiler::source::Span;

/// The most brackets, and the most statements, that may be open at once.
const MAX_NESTING: usize = 1024;
/// The greatest height of a tree. It leaves room for a chain of 10,000 `else if`s or operators
/// inside the deepest nesting.
const MAX_HEIGHT: usize = 25_000;

/// How a rule counts towards the limits.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Shape {
    /// Something in brackets: a block, a call, a subscript.
    Brackets,
    /// A statement with statements inside. Straight after `else` it is a link in a flat chain.
    Compound,
    /// The keyword `else`.
    Else,
    /// A flat list of operands and operators that makes a tall tree.
    Chain,
    /// A list of subscripts, each of which makes the tree taller.
    Subscripts,
    Other,
}

#[derive(Clone, Copy, Default)]
struct Depth {
    brackets: usize,
    statements: usize,
    height: usize,
}

/// Gives the first place that is too deep.
pub(super) fn check<G: Grammar>(tree: &ParseTree<G::Rule>) -> Result<(), Span> {
    visit::<G>(tree.root(), Depth::default(), &mut false)
}

fn visit<G: Grammar>(
    node: Node<G::Rule>,
    mut depth: Depth,
    after_else: &mut bool,
) -> Result<(), Span> {
    let shape = G::shape(node.rule());
    depth.height += 1;
    match shape {
        Shape::Brackets => depth.brackets += 1,
        Shape::Compound if !*after_else => depth.statements += 1,
        Shape::Chain => depth.height += node.children().count() / 2,
        Shape::Subscripts => depth.height += node.children().count(),
        _ => {}
    }
    if depth.brackets.max(depth.statements) > MAX_NESTING || depth.height > MAX_HEIGHT {
        return Err(node.span());
    }
    if node.children().next().is_none() {
        *after_else = shape == Shape::Else;
    }
    node.children().try_for_each(|child| visit::<G>(child, depth, after_else))
}

pub(super) fn error(span: Span) -> Vec<Diagnostic> {
    let start = Span { end: span.start, ..span };
    let error = Diagnostic::new(Code::TooDeep, start, "the program is nested too deeply here")
        .note("brackets and statements may nest 1,000 deep, and a chain may be 10,000 long")
        .help("split this into several statements or functions");
    vec![error]
}
