//! Builds the syntax tree from what pest matched. Each function takes the rule of its name.

use super::ast::*;
use super::{Node, Rule};
use crate::compiler::ir::Scalar;

pub(super) fn program(node: Node) -> Program {
    let mut items = Vec::new();
    for child in node.children() {
        match child.rule() {
            Rule::function => items.push(Item::Function(function(child))),
            Rule::statement => items.push(Item::Statement(statement(child))),
            Rule::EOI => {}
            _ => child.unhandled(),
        }
    }
    Program { items, span: node.span() }
}

fn function(node: Node) -> Function {
    Function {
        name: node.get(Rule::IDENT).word(),
        parameters: node.each(Rule::parameter, declaration),
        body: block(node.get(Rule::block)),
        span: node.span(),
    }
}

/// Takes a `parameter` too.
fn declaration(node: Node) -> Declaration {
    let sizes = sizes(node);
    let rank = (sizes.len() + node.all(Rule::dimension).count()) as u32;
    let name = node.get(Rule::IDENT).word();
    Declaration { base: base(node.child(0)), name, rank, sizes, span: node.span() }
}

fn base(node: Node) -> Scalar {
    match node.child(0).rule() {
        Rule::INT => Scalar::Int,
        Rule::FLOAT => Scalar::Real,
        Rule::STRING => Scalar::Str,
        _ => node.child(0).unhandled(),
    }
}

fn sizes(parent: Node) -> Vec<Expr> {
    parent.all(Rule::subscript).map(|size| expression(size.child(1))).collect()
}

fn block(node: Node) -> Block {
    let statements = node.each(Rule::statement, statement);
    Block { statements, end: node.get(Rule::RBRACE).span(), span: node.span() }
}

fn statement(node: Node) -> Stmt {
    let inner = node.child(0);
    let kind = match inner.rule() {
        Rule::declaration => StmtKind::Declare(declaration(inner)),
        Rule::assignment => StmtKind::Assign(Box::new(assignment(inner))),
        Rule::call => StmtKind::Call(call(inner)),
        Rule::if_statement => if_statement(inner),
        Rule::while_statement | Rule::for_statement => StmtKind::Loop(any_loop(inner)),
        Rule::block => StmtKind::Block(block(inner)),
        Rule::PRINT => StmtKind::Print(expression(node.child(1))),
        Rule::READ => StmtKind::Read(variable(node.child(1))),
        Rule::RETURN => StmtKind::Return(node.find(Rule::expression).map(expression)),
        Rule::BREAK => StmtKind::Break,
        Rule::SEMICOLON => StmtKind::Empty,
        _ => inner.unhandled(),
    };
    let mut first = inner;
    while let Some(child) = first.children().next() {
        first = child;
    }
    Stmt { kind, first: first.word(), span: node.span() }
}

fn if_statement(node: Node) -> StmtKind {
    let branch = |node| Box::new(statement(node));
    let (condition, then) = (expression(node.child(2)), branch(node.child(4)));
    StmtKind::If(condition, then, node.all(Rule::statement).nth(1).map(branch))
}

fn any_loop(node: Node) -> Box<Loop> {
    let mut before_semicolon = node.children().take_while(|child| child.rule() != Rule::SEMICOLON);
    let mut after_semicolon = node.children().skip_while(|child| child.rule() != Rule::SEMICOLON);
    let is_assignment = |child: &Node| child.rule() == Rule::assignment;
    Box::new(Loop {
        init: before_semicolon.find(is_assignment).map(assignment),
        condition: node.find(Rule::expression).map(expression),
        step: after_semicolon.find(is_assignment).map(assignment),
        body: statement(node.get(Rule::statement)),
    })
}

fn assignment(node: Node) -> Assignment {
    let right = node.child(2);
    let value = match right.rule() {
        Rule::call => RightSide::Call(call(right)),
        Rule::allocation => RightSide::New(allocation(right)),
        Rule::expression => RightSide::Expr(expression(right)),
        _ => right.unhandled(),
    };
    let (target, operator) = (variable(node.child(0)), node.child(1).word());
    Assignment { target, operator, value, span: node.span() }
}

fn allocation(node: Node) -> Allocation {
    let (keyword, base) = (node.child(0).word(), base(node.child(1)));
    Allocation { keyword, base, sizes: sizes(node), span: node.span() }
}

fn call(node: Node) -> Call {
    let arguments = node.each(Rule::expression, expression);
    Call { name: node.child(0).word(), arguments, span: node.span() }
}

/// Takes any level of precedence: each is a list of operands of the next.
fn expression(node: Node) -> Expr {
    if node.rule() == Rule::unary {
        return unary(node);
    }
    node.fold_operators(
        |_| 0,
        expression,
        |left, operator, right| Expr {
            span: left.span.to(right.span),
            kind: ExprKind::Binary(Box::new(left), operator.word(), Box::new(right)),
        },
    )
}

fn unary(node: Node) -> Expr {
    let (first, operand) = (node.child(0), factor(node.get(Rule::factor)));
    match first.rule() {
        Rule::factor => operand,
        Rule::PLUS | Rule::MINUS => {
            Expr { kind: ExprKind::Sign(first.word(), Box::new(operand)), span: node.span() }
        }
        _ => first.unhandled(),
    }
}

fn factor(node: Node) -> Expr {
    let inner = node.child(0);
    let kind = match inner.rule() {
        Rule::variable => ExprKind::Variable(variable(inner)),
        Rule::int_constant => ExprKind::Constant(Constant::Int, inner.word()),
        Rule::float_constant => ExprKind::Constant(Constant::Float, inner.word()),
        Rule::string_constant => ExprKind::Constant(Constant::String, inner.word()),
        Rule::null_constant => ExprKind::Constant(Constant::Null, inner.word()),
        Rule::parenthesized => expression(inner.child(1)).kind,
        _ => inner.unhandled(),
    };
    Expr { kind, span: node.span() }
}

fn variable(node: Node) -> Variable {
    let name = node.child(0).word();
    let subscripts =
        node.all(Rule::subscript).map(|one| (expression(one.child(1)), name.span.to(one.span())));
    Variable { name, subscripts: subscripts.collect() }
}
