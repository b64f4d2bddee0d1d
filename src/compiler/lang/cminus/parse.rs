//! Builds the syntax tree from what pest matched. Each function takes the rule of its name.

use super::Rule;
use super::ast::*;
use crate::compiler::lang::syntax::{self, Word};

type Node<'a> = syntax::Node<'a, Rule>;

pub(super) fn program(node: Node) -> Program {
    Program { declarations: node.each(Rule::declaration, declaration), span: node.span() }
}

fn declaration(node: Node) -> Declaration {
    let inner = node.child(0);
    match inner.rule() {
        Rule::function => Declaration::Function(function(inner)),
        Rule::variables => Declaration::Variables(variables(inner)),
        _ => inner.unhandled(),
    }
}

fn variables(node: Node) -> Vec<Variable> {
    let base = node.get(Rule::type_name).word();
    node.each(Rule::declarator, |node| declarator(base, node))
}

fn declarator<'a>(base: Word<'a>, node: Node<'a>) -> Variable<'a> {
    let brackets = node.find(Rule::size).map_or(Brackets::None, |size| {
        size.find(Rule::NUM).map_or(Brackets::Empty, |number| Brackets::Size(number.word()))
    });
    let initialiser = match node.find(Rule::initialisers) {
        Some(list) => Some(Initialiser::List(expressions(list), list.span())),
        None => node.find(Rule::expression).map(expression).map(Initialiser::Value),
    };
    Variable { base, name: node.get(Rule::ID).word(), brackets, initialiser, span: node.span() }
}

fn function(node: Node) -> Function {
    Function {
        result: node.get(Rule::type_name).word(),
        name: node.get(Rule::ID).word(),
        parameters: node.get(Rule::parameters).each(Rule::parameter, parameter),
        body: node.find(Rule::block).map(block),
        span: node.span(),
    }
}

fn parameter(node: Node) -> Variable {
    let base = node.get(Rule::type_name).word();
    let name = node.find(Rule::ID).map_or(Word { text: "", span: base.span }, Node::word);
    let brackets = node.find(Rule::LBRACKET).map_or(Brackets::None, |_| Brackets::Empty);
    Variable { base, name, brackets, initialiser: None, span: node.span() }
}

fn block(node: Node) -> Block {
    let mut statements = Vec::new();
    for child in node.children() {
        match child.rule() {
            Rule::variables => statements.push(local_variables(child)),
            Rule::statement => statements.push(statement(child)),
            Rule::LBRACE | Rule::RBRACE => {}
            _ => child.unhandled(),
        }
    }
    Block { statements, span: node.span() }
}

fn local_variables(node: Node) -> Stmt {
    Stmt { kind: StmtKind::Variables(variables(node)), span: node.span() }
}

fn statement(node: Node) -> Stmt {
    let inner = node.child(0);
    let condition = || expression(inner.get(Rule::expression));
    let body = || Box::new(statement(inner.get(Rule::statement)));
    let kind = match inner.rule() {
        Rule::expression => StmtKind::Expr(expression(inner)),
        Rule::block => StmtKind::Block(block(inner)),
        Rule::if_statement => {
            let otherwise = inner.all(Rule::statement).nth(1).map(statement);
            StmtKind::If(condition(), body(), otherwise.map(Box::new))
        }
        Rule::while_statement => StmtKind::While(condition(), body()),
        Rule::for_statement => StmtKind::For(Box::new(for_statement(inner))),
        Rule::return_statement => {
            StmtKind::Return(inner.child(0).word(), inner.find(Rule::expression).map(expression))
        }
        Rule::BREAK => StmtKind::Break(inner.word()),
        Rule::CONTINUE => StmtKind::Continue(inner.word()),
        Rule::SEMI => StmtKind::Empty,
        _ => inner.unhandled(),
    };
    Stmt { kind, span: node.span() }
}

fn for_statement(node: Node) -> For {
    let statements = |rule| {
        let all = node.find(rule).map(expressions).unwrap_or_default().into_iter();
        all.map(|expr| Stmt { span: expr.span, kind: StmtKind::Expr(expr) })
    };
    let declared = node.find(Rule::variables).map(local_variables);
    For {
        init: declared.into_iter().chain(statements(Rule::for_init)).collect(),
        condition: node.find(Rule::expression).map(expression),
        step: statements(Rule::for_step).collect(),
        body: statement(node.get(Rule::statement)),
    }
}

fn expressions(node: Node) -> Vec<Expr> {
    node.each(Rule::expression, expression)
}

/// The grammar gives a flat list of operands and operators, and this builds their tree. An
/// assignment is one more operator, whose right operand is a whole expression.
fn expression(node: Node) -> Expr {
    node.fold_operators(precedence, factor, |left, operator, right| {
        let (span, left, right) = (left.span.to(right.span), Box::new(left), Box::new(right));
        let kind = match operator.rule() {
            Rule::ASSIGN | Rule::ASSIGNOP => ExprKind::Assign(left, operator.word(), right),
            Rule::MULOP | Rule::ADDOP | Rule::RELOP | Rule::LOGOP => {
                ExprKind::Binary(left, operator.word(), right)
            }
            _ => operator.unhandled(),
        };
        Expr { kind, span }
    })
}

fn precedence(operator: Node) -> u8 {
    match operator.rule() {
        Rule::MULOP => 5,
        Rule::ADDOP => 4,
        Rule::RELOP => 3,
        Rule::LOGOP if operator.text() == "&&" => 2,
        Rule::LOGOP | Rule::ASSIGN | Rule::ASSIGNOP => 1,
        _ => operator.unhandled(),
    }
}

fn factor(node: Node) -> Expr {
    let kind = match node.rule() {
        Rule::expression => return expression(node),
        Rule::variable => return variable(node),
        Rule::parenthesized => expression(node.child(1)).kind,
        Rule::call => ExprKind::Call(node.child(0).word(), expressions(node)),
        Rule::unary => ExprKind::Prefix(node.child(0).word(), Box::new(factor(node.child(1)))),
        Rule::NUM => ExprKind::Number(node.word()),
        _ => node.unhandled(),
    };
    Expr { kind, span: node.span() }
}

fn variable(node: Node) -> Expr {
    let name = node.child(0).word();
    let variable = match node.find(Rule::subscript) {
        Some(subscript) => Expr {
            kind: ExprKind::Element(name, Box::new(expression(subscript.child(1)))),
            span: name.span.to(subscript.span()),
        },
        None => Expr { kind: ExprKind::Name(name), span: name.span },
    };
    match node.find(Rule::INCOP) {
        Some(operator) => {
            Expr { kind: ExprKind::Postfix(Box::new(variable), operator.word()), span: node.span() }
        }
        None => variable,
    }
}
