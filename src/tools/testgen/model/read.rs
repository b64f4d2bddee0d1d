//! Makes a model of a C- program from the tree that `cmc tree` shows.

use std::rc::Rc;

use super::{Expr, Function, Item, Name, Program, Shape, Stmt, Unary, Variable};
use crate::compiler::ir::BinaryOp;
use crate::compiler::lang::Tree;
use crate::compiler::source::Source;

impl Program {
    pub fn read(tree: &Tree, source: &Source) -> Program {
        let reader = Reader { text: source.text() };
        let mut items = Vec::new();
        for (index, child) in tree.children.iter().enumerate() {
            match (child.kind, items.last_mut()) {
                ("Variable", Some(Item::Variables(list)))
                    if reader.continues_list(&tree.children, index) =>
                {
                    list.push(reader.variable(child))
                }
                ("Variable", _) => items.push(Item::Variables(vec![reader.variable(child)])),
                _ => items.push(Item::Function(Rc::new(reader.function(child)))),
            }
        }
        Program { items }
    }
}

/// The tree does not tell `int x, y;` from two declarations, nor `f()` from `f(void)`. The text does.
struct Reader<'a> {
    text: &'a str,
}

impl Reader<'_> {
    /// Whether no `;` stands between this sibling and the one before it.
    fn continues_list(&self, siblings: &[Tree], index: usize) -> bool {
        let (before, after) = (siblings[index - 1].span.end, siblings[index].span.start);
        !self.text[before as usize..after as usize].contains(';')
    }

    fn function(&self, tree: &Tree) -> Function {
        let (name, result) = name_and_type(tree);
        let (mut parameters, mut body) = (Vec::new(), None);
        for child in &tree.children {
            match child.kind {
                "Block" => body = Some(self.statements(&child.children)),
                _ => parameters.push(self.variable(child)),
            }
        }
        let after_bracket = self.text[tree.span.range()].split('(').nth(1).unwrap_or_default();
        let omits_void = after_bracket.trim_start().starts_with(')');
        Function { name, returns_int: result == "int", parameters, omits_void, body }
    }

    fn variable(&self, tree: &Tree) -> Variable {
        let (name, type_name) = name_and_type(tree);
        let shape = match type_name.split(['[', ']']).nth(1) {
            Some(length) => length.parse().map_or(Shape::OpenArray, Shape::Array),
            None => Shape::Scalar,
        };
        Variable { name, shape, values: tree.children.iter().map(expression).collect() }
    }

    fn statements(&self, trees: &[Tree]) -> Vec<Stmt> {
        let mut statements = Vec::new();
        for (index, tree) in trees.iter().enumerate() {
            match (tree.kind, statements.last_mut()) {
                ("Variable", Some(Stmt::Declare(list))) if self.continues_list(trees, index) => {
                    list.push(self.variable(tree))
                }
                _ => statements.push(self.statement(tree)),
            }
        }
        statements
    }

    fn statement(&self, tree: &Tree) -> Stmt {
        let children = &tree.children;
        let inner = |tree| Box::new(self.statement(tree));
        match tree.kind {
            "Variable" => Stmt::Declare(vec![self.variable(tree)]),
            "Block" => Stmt::Block(self.statements(children)),
            "If" => {
                Stmt::If(expression(&children[0]), inner(&children[1]), children.get(2).map(inner))
            }
            "While" => Stmt::While(expression(&children[0]), inner(&children[1])),
            "For" => {
                let (body, header) = children.split_last().expect("a `for` has a body");
                let (mut init, mut condition, mut step) = (Vec::new(), None, Vec::new());
                for part in header {
                    match part.kind {
                        "Init" => init = self.statements(&part.children),
                        "Step" => step = self.statements(&part.children),
                        _ => condition = Some(expression(part)),
                    }
                }
                Stmt::For { init, condition, step, body: inner(body) }
            }
            "Return" => Stmt::Return(children.first().map(expression)),
            "Break" => Stmt::Break,
            "Continue" => Stmt::Continue,
            "Empty" => Stmt::Empty,
            _ => Stmt::Expr(expression(tree)),
        }
    }
}

fn caption(tree: &Tree) -> &str {
    tree.text.as_deref().unwrap_or_default()
}

/// The two halves of a caption such as `list: int[3]`.
fn name_and_type(tree: &Tree) -> (Name, &str) {
    let (name, type_name) = caption(tree).split_once(": ").unwrap_or_default();
    (name.into(), type_name)
}

fn expression(tree: &Tree) -> Expr {
    let text = caption(tree);
    let operand = |index: usize| Box::new(expression(&tree.children[index]));
    match (tree.kind, text) {
        ("Number", _) => Expr::Number(text.parse().unwrap_or(i32::MAX)),
        ("Name", _) => Expr::Name(text.into()),
        ("Element", _) => Expr::Element(text.into(), operand(0)),
        ("Call", _) => Expr::Call(text.into(), tree.children.iter().map(expression).collect()),
        ("Binary", _) => {
            let operator = BinaryOp::from_symbol(text).expect("C- has only C's operators");
            Expr::Binary(operand(0), operator, operand(1))
        }
        ("Assign", _) => {
            Expr::Assign(operand(0), BinaryOp::from_symbol(text.trim_end_matches('=')), operand(1))
        }
        ("Prefix", "+") => Expr::Unary(Unary::Plus, operand(0)),
        ("Prefix", "-") => Expr::Unary(Unary::Minus, operand(0)),
        ("Prefix", "!") => Expr::Unary(Unary::Not, operand(0)),
        ("Prefix" | "Postfix", _) => {
            let by = if text == "++" { 1 } else { -1 };
            Expr::Increment { target: operand(0), by, is_prefix: tree.kind == "Prefix" }
        }
        (kind, _) => unreachable!("the model of C- has no `{kind}`"),
    }
}
