//! Builds the syntax tree from what pest matched. Each function takes the rule of its name.

use super::Rule;
use super::ast::*;
use crate::compiler::lang::syntax::{self, Word};

type Node<'a> = syntax::Node<'a, Rule>;

pub(super) fn program(node: Node) -> Program {
    Program {
        functions: node.each(Rule::function, function),
        start: function(node.get(Rule::start)),
        span: node.span(),
    }
}

/// It takes `start` too, whose name is its keyword.
fn function(node: Node) -> Function {
    let (first, body) = (node.child(0), node.get(Rule::body));
    let declarators = body.all(Rule::variables).flat_map(|list| list.all(Rule::declarator));
    Function {
        is_atom: first.rule() == Rule::ATOM,
        name: node.find(Rule::ID).map_or(Word { text: "start", span: first.span() }, Node::word),
        declarations: declarators.map(declarator).collect(),
        statements: body.each(Rule::statement, statement),
        result: body.find(Rule::result).map(result),
        end: body.get(Rule::RBRACE).span(),
        span: node.span(),
    }
}

fn declarator(node: Node) -> Declaration {
    let sizes = node.all(Rule::size).map(|size| size.get(Rule::integer));
    Declaration {
        name: node.child(0).word(),
        sizes: sizes.map(|size| (integer(size), size.span())).collect(),
        value: node.find(Rule::expression).map(expression),
        span: node.span(),
    }
}

fn result(node: Node) -> Return {
    Return { keyword: node.child(0).span(), value: inside(node), span: node.span() }
}

fn block(node: Node) -> Block {
    Block { statements: node.each(Rule::statement, statement), span: node.span() }
}

fn statement(node: Node) -> Stmt {
    let inner = node.child(0);
    let kind = match inner.rule() {
        Rule::assignment => StmtKind::Assign(variable(inner.child(0)), inside(inner)),
        Rule::call => StmtKind::Call(inner.child(0).word()),
        Rule::if_statement => {
            let otherwise = inner.all(Rule::block).nth(1).map(block);
            StmtKind::If(inside(inner), block(inner.get(Rule::block)), otherwise)
        }
        Rule::while_statement => StmtKind::While(inside(inner), block(inner.get(Rule::block))),
        Rule::print_statement => match inner.find(Rule::STRING) {
            Some(text) => StmtKind::PrintText(text.word()),
            None => StmtKind::Print(inside(inner)),
        },
        _ => inner.unhandled(),
    };
    Stmt { kind, span: node.span() }
}

/// The one expression among a node's children.
fn inside(node: Node) -> Expr {
    expression(node.get(Rule::expression))
}

fn expression(node: Node) -> Expr {
    node.fold_operators(precedence, negation, binary)
}

fn negation(node: Node) -> Expr {
    match node.find(Rule::negation) {
        Some(operand) => Expr { kind: ExprKind::Not(negation(operand).into()), span: node.span() },
        None => node.get(Rule::comparison).fold_operators(precedence, factor, binary),
    }
}

fn precedence(operator: Node) -> u8 {
    match operator.rule() {
        Rule::MULOP => 5,
        Rule::PLUS | Rule::MINUS => 4,
        Rule::RELOP => 3,
        Rule::AND => 2,
        Rule::OR => 1,
        _ => operator.unhandled(),
    }
}

fn binary<'a>(left: Expr<'a>, operator: Node<'a>, right: Expr<'a>) -> Expr<'a> {
    let span = left.span.to(right.span);
    Expr { kind: ExprKind::Binary(left.into(), operator.word(), right.into()), span }
}

fn factor(node: Node) -> Expr {
    let inner = node.child(0);
    let kind = match inner.rule() {
        Rule::variable => ExprKind::Variable(variable(inner)),
        Rule::integer => ExprKind::Number(integer(inner)),
        Rule::call => ExprKind::Call(inner.child(0).word()),
        Rule::read => ExprKind::Read,
        Rule::parenthesized => inside(inner).kind,
        _ => inner.unhandled(),
    };
    Expr { kind, span: node.span() }
}

fn integer(node: Node) -> i32 {
    let value = node.get(Rule::NUM).word().wrapped_integer();
    if node.find(Rule::MINUS).is_some() { value.wrapping_neg() } else { value }
}

fn variable(node: Node) -> Variable {
    let subscripts = node.each(Rule::subscript, inside);
    Variable { name: node.child(0).word(), subscripts, span: node.span() }
}
