//! Builds the syntax tree from what pest matched. Each function takes the rule of its name.

use super::ast::*;
use super::{Node, Rule};
use crate::compiler::ir::{Scalar, Type};

pub(super) fn program(node: Node) -> Program {
    Program {
        globals: node.each(Rule::variables, variables),
        functions: node.each(Rule::function, function),
        span: node.span(),
    }
}

fn variables(node: Node) -> Declaration {
    let names = node.all(Rule::ID).map(Node::word).collect();
    Declaration { ty: type_name(node.child(0)), names, span: node.span() }
}

fn type_name(node: Node) -> WrittenType {
    let keyword = node.get(Rule::base).child(0);
    let base = match keyword.rule() {
        Rule::NUMERO => Scalar::Real,
        Rule::CARACTERE => Scalar::Char,
        Rule::BOOLEANO => Scalar::Bool,
        _ => keyword.unhandled(),
    };
    WrittenType { base, sizes: node.each(Rule::subscript, inside), span: node.span() }
}

fn function(node: Node) -> Function {
    Function {
        mark: node.find(Rule::ARROW).map(Node::span),
        result: node.find(Rule::type_name).map_or(Type::Void, |ty| type_name(ty).meaning()),
        name: node.get(Rule::ID).word(),
        parameters: node.each(Rule::parameter, parameter),
        body: block(node.get(Rule::block)),
        span: node.span(),
    }
}

fn parameter(node: Node) -> Parameter {
    Parameter { ty: type_name(node.child(0)), name: node.child(1).word(), span: node.span() }
}

fn block(node: Node) -> Block {
    Block {
        declarations: node.each(Rule::variables, variables),
        statements: node.each(Rule::statement, statement),
        end: node.get(Rule::FIM).span(),
        span: node.span(),
    }
}

fn statement(node: Node) -> Stmt {
    let inner = node.child(0);
    let body = || Box::new(statement(inner.get(Rule::statement)));
    let kind = match inner.rule() {
        Rule::assignment => StmtKind::Assign(assignment(inner)),
        Rule::call => StmtKind::Call(call(inner)),
        Rule::block => StmtKind::Block(block(inner)),
        Rule::if_statement => {
            let otherwise = inner.all(Rule::statement).nth(1);
            StmtKind::If(condition(inner), body(), otherwise.map(statement).map(Box::new))
        }
        Rule::while_statement => StmtKind::While(condition(inner), body()),
        Rule::for_statement => StmtKind::For(for_statement(inner)),
        Rule::each_statement => StmtKind::Each(each_statement(inner)),
        Rule::return_statement => {
            StmtKind::Return(inner.child(0).word(), inner.find(Rule::expression).map(expression))
        }
        _ => inner.unhandled(),
    };
    Stmt { kind, span: node.span() }
}

fn condition(statement: Node) -> Condition {
    Condition { keyword: statement.child(0).word(), test: inside(statement) }
}

fn for_statement(node: Node) -> Box<For> {
    let assignments = |position| node.child(position).all(Rule::assignment).map(assignment);
    Box::new(For {
        init: assignments(2).collect(),
        condition: condition(node),
        step: assignments(6).collect(),
        body: statement(node.get(Rule::statement)),
    })
}

fn each_statement(node: Node) -> Box<Each> {
    Box::new(Each {
        variable: parameter(node.get(Rule::parameter)),
        vector: node.get(Rule::ID).word(),
        body: statement(node.get(Rule::statement)),
    })
}

fn assignment(node: Node) -> Assignment {
    let (target, operator) = (variable(node.child(0)), node.child(1).word());
    Assignment { target, operator, value: inside(node), span: node.span() }
}

/// The one expression among a node's children.
fn inside(node: Node) -> Expr {
    expression(node.get(Rule::expression))
}

fn expression(node: Node) -> Expr {
    node.fold_operators(precedence, operand, |left, operator, right| Expr {
        span: left.span.to(right.span),
        kind: ExprKind::Binary(Box::new(left), operator.word(), Box::new(right)),
    })
}

pub(super) fn precedence(operator: Node) -> u8 {
    match operator.rule() {
        Rule::OR => 0,
        Rule::AND => 1,
        Rule::EQ => 2,
        Rule::RELOP => 3,
        Rule::PLUS | Rule::MINUS => 4,
        Rule::MULOP => 5,
        _ => operator.unhandled(),
    }
}

fn operand(node: Node) -> Expr {
    let kind = match node.rule() {
        Rule::NUM => ExprKind::Number(node.word()),
        Rule::CHAR => ExprKind::Character(node.word()),
        Rule::STRING => ExprKind::String(node.word()),
        Rule::VERDADEIRO | Rule::FALSO => ExprKind::Boolean(node.word()),
        Rule::variable => ExprKind::Variable(variable(node)),
        Rule::call => ExprKind::Call(call(node)),
        Rule::parenthesized => ExprKind::Parenthesized(Box::new(inside(node))),
        Rule::unary => ExprKind::Unary(node.child(0).word(), Box::new(operand(node.child(1)))),
        _ => node.unhandled(),
    };
    Expr { kind, span: node.span() }
}

fn variable(node: Node) -> Variable {
    let name = node.child(0).word();
    let subscripts = node.all(Rule::subscript).map(|one| (inside(one), name.span.to(one.span())));
    Variable { name, subscripts: subscripts.collect() }
}

fn call(node: Node) -> Call {
    let arguments = node.each(Rule::expression, expression);
    Call { name: node.child(0).word(), arguments, span: node.span() }
}
