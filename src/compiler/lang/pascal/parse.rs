//! Builds the syntax tree from what pest matched. Each function takes the rule of its name.

use super::Rule;
use super::ast::*;
use crate::compiler::lang::syntax;

type Node<'a> = syntax::Node<'a, Rule>;

pub(super) fn program(node: Node) -> Program {
    Program {
        name: node.get(Rule::ID).word(),
        functions: node.each(Rule::function, function),
        body: body(node),
        span: node.get(Rule::PROGRAM).span().to(node.get(Rule::DOT).span()),
    }
}

fn function(node: Node) -> Function {
    let kind = match (node.find(Rule::signature).map(signature), node.find(Rule::FORWARD)) {
        (Some(signature), None) => FunctionKind::Whole(signature, body(node)),
        (Some(signature), Some(_)) => FunctionKind::Forward(signature),
        (None, _) => FunctionKind::Completion(body(node)),
    };
    Function { name: node.get(Rule::ID).word(), kind, span: node.span() }
}

fn signature(node: Node) -> Signature {
    Signature {
        parameters: node.each(Rule::parameter, parameter),
        result: node.get(Rule::type_name).word(),
    }
}

fn parameter(node: Node) -> Group {
    let by_reference = node.find(Rule::VAR).is_some();
    Group { by_reference, span: node.span(), ..group(node.get(Rule::group)) }
}

fn group(node: Node) -> Group {
    Group {
        names: node.all(Rule::ID).map(Node::word).collect(),
        type_name: node.get(Rule::type_name).word(),
        by_reference: false,
        span: node.span(),
    }
}

/// Takes the program or the function that the body is part of.
fn body(node: Node) -> Body {
    let groups = node.all(Rule::variables).flat_map(|variables| variables.all(Rule::group));
    let compound = node.get(Rule::compound);
    Body {
        variables: groups.map(group).collect(),
        statement: statements(compound),
        end: compound.get(Rule::END).span(),
    }
}

/// The statements of a `begin` or a `repeat`, without the empty ones. One alone needs no list.
fn statements(node: Node) -> Stmt {
    let all = node.all(Rule::statement).map(statement);
    let kept: Vec<Stmt> = all.filter(|statement| !statement.is_empty()).collect();
    match <[Stmt; 1]>::try_from(kept) {
        Ok([only]) => only,
        Err(list) => Stmt { kind: StmtKind::List(list), span: node.span() },
    }
}

fn statement(node: Node) -> Stmt {
    let node = node.child(0);
    let value = || expression(node.get(Rule::expression));
    let target = || node.get(Rule::ID).word();
    let after = |word| Box::new(statement_after(node, word));
    let kind = match node.rule() {
        Rule::compound => return statements(node),
        Rule::assignment => StmtKind::Assign(target(), value()),
        Rule::if_statement => StmtKind::If(value(), after(Rule::THEN), after(Rule::ELSE)),
        Rule::while_statement => StmtKind::While(value(), after(Rule::DO)),
        Rule::repeat_statement => StmtKind::Repeat(Box::new(statements(node)), value()),
        Rule::val_statement => StmtKind::Val(value(), target()),
        Rule::writeln_statement => StmtKind::WriteLn(arguments(node)),
        _ => node.unhandled(),
    };
    Stmt { kind, span: node.span() }
}

/// The statement that follows `then`, `else` or `do`. It is empty if either is missing.
fn statement_after(node: Node, word: Rule) -> Stmt {
    let next = node.children().skip_while(|child| child.rule() != word).nth(1);
    match next.filter(|next| next.rule() == Rule::statement) {
        Some(next) => statement(next),
        None => {
            let span = node.find(word).unwrap_or(node).span();
            Stmt { kind: StmtKind::List(Vec::new()), span: span.after() }
        }
    }
}

fn arguments(node: Node) -> Vec<Expr> {
    let is_argument = |child: &Node| matches!(child.rule(), Rule::expression | Rule::STRING);
    node.children().filter(is_argument).map(expression).collect()
}

/// Takes any level of an expression, down to a literal.
fn expression(node: Node) -> Expr {
    let (kind, root) = match node.rule() {
        // The grammar has a rule for each precedence, so those within one node are equal.
        Rule::expression | Rule::sum | Rule::term => {
            return node.fold_operators(|_| 0, expression, binary);
        }
        Rule::parenthesized => return Expr { span: node.span(), ..expression(node.child(1)) },
        Rule::signed | Rule::negation => {
            let (sign, operand) = (node.child(0), expression(node.child(1)));
            (ExprKind::Unary(operator(sign), Box::new(operand)), sign)
        }
        Rule::name => {
            let arguments = node.find(Rule::arguments).map(arguments);
            (arguments.map_or(ExprKind::Name, ExprKind::Call), node.child(0))
        }
        Rule::INTLIT => (ExprKind::Integer, node),
        Rule::REALLIT => (ExprKind::Real, node),
        Rule::STRING => (ExprKind::String, node),
        _ => node.unhandled(),
    };
    Expr { kind, root: root.word(), span: node.span() }
}

fn binary<'a>(left: Expr<'a>, node: Node<'a>, right: Expr<'a>) -> Expr<'a> {
    let span = left.span.to(right.span);
    let kind = ExprKind::Binary(operator(node), Box::new(left), Box::new(right));
    Expr { kind, root: node.word(), span }
}

fn operator(node: Node) -> Operator {
    match node.text().to_ascii_lowercase().as_str() {
        "+" => Operator::Plus,
        "-" => Operator::Minus,
        "*" => Operator::Times,
        "/" => Operator::Slash,
        "div" => Operator::Div,
        "mod" => Operator::Mod,
        "and" => Operator::And,
        "or" => Operator::Or,
        "not" => Operator::Not,
        "=" => Operator::Equal,
        "<>" => Operator::NotEqual,
        "<" => Operator::Less,
        ">" => Operator::Greater,
        "<=" => Operator::LessEqual,
        ">=" => Operator::GreaterEqual,
        _ => node.unhandled(),
    }
}
