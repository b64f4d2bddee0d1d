//! The syntax tree as `cmc tree` shows it. The nodes and their names are the course's.

use super::ast::*;
use crate::compiler::lang::Tree;
use crate::compiler::lang::syntax::Word;
use crate::compiler::source::Span;

pub(super) fn program(program: &Program) -> Tree {
    let Program { name, functions, body, span } = program;
    let functions = part("FuncPart", functions.iter().map(function), name.span);
    let children = [id(name), variables(body, name), functions, statement(&body.statement)];
    Tree::new("Program", *span, children)
}

fn id(name: &Word) -> Tree {
    Tree::leaf("Id", *name)
}

/// A list of declarations. It is shown even when it is empty, and then stands after `before`.
fn part(kind: &'static str, children: impl Iterator<Item = Tree>, before: Span) -> Tree {
    let children: Vec<Tree> = children.collect();
    let ends = children.first().zip(children.last());
    Tree::new(kind, ends.map_or(before.after(), |(first, last)| first.span.to(last.span)), children)
}

fn variables(body: &Body, owner: &Word) -> Tree {
    part("VarPart", body.variables.iter().map(|one| group("VarDecl", one)), owner.span)
}

fn group(kind: &'static str, group: &Group) -> Tree {
    Tree::new(kind, group.span, group.names.iter().chain([&group.type_name]).map(id))
}

fn function(function: &Function) -> Tree {
    let name = &function.name;
    let (kind, signature, body) = match &function.kind {
        FunctionKind::Forward(signature) => ("FuncDecl", Some(signature), None),
        FunctionKind::Whole(signature, body) => ("FuncDef", Some(signature), Some(body)),
        FunctionKind::Completion(body) => ("FuncDef2", None, Some(body)),
    };
    let mut children = vec![id(name)];
    if let Some(Signature { parameters, result }) = signature {
        let parameter =
            |one: &Group| group(if one.by_reference { "VarParams" } else { "Params" }, one);
        children
            .extend([part("FuncParams", parameters.iter().map(parameter), name.span), id(result)]);
    }
    if let Some(body) = body {
        children.extend([variables(body, name), statement(&body.statement)]);
    }
    Tree::new(kind, function.span, children)
}

fn statement(stmt: &Stmt) -> Tree {
    let (kind, children) = match &stmt.kind {
        StmtKind::List(statements) => ("StatList", statements.iter().map(statement).collect()),
        StmtKind::Assign(target, value) => ("Assign", vec![id(target), expression(value)]),
        StmtKind::If(condition, then, otherwise) => {
            ("IfElse", vec![expression(condition), statement(then), statement(otherwise)])
        }
        StmtKind::While(condition, body) => ("While", vec![expression(condition), statement(body)]),
        StmtKind::Repeat(body, until) => ("Repeat", vec![statement(body), expression(until)]),
        StmtKind::Val(index, target) => ("ValParam", vec![expression(index), id(target)]),
        StmtKind::WriteLn(values) => ("WriteLn", values.iter().map(expression).collect()),
    };
    Tree::new(kind, stmt.span, children)
}

fn expression(expr: &Expr) -> Tree {
    let (kind, children) = match &expr.kind {
        ExprKind::Integer => return Tree::leaf("IntLit", expr.root),
        ExprKind::Real => return Tree::leaf("RealLit", expr.root),
        ExprKind::String => return Tree::leaf("String", expr.root),
        ExprKind::Name => return id(&expr.root),
        ExprKind::Call(arguments) => {
            ("Call", [id(&expr.root)].into_iter().chain(arguments.iter().map(expression)).collect())
        }
        ExprKind::Unary(Operator::Plus, operand) => ("Plus", vec![expression(operand)]),
        ExprKind::Unary(Operator::Minus, operand) => ("Minus", vec![expression(operand)]),
        ExprKind::Unary(operator, operand) => (name(*operator), vec![expression(operand)]),
        ExprKind::Binary(operator, left, right) => {
            (name(*operator), vec![expression(left), expression(right)])
        }
    };
    Tree::new(kind, expr.span, children)
}

fn name(operator: Operator) -> &'static str {
    match operator {
        Operator::Plus => "Add",
        Operator::Minus => "Sub",
        Operator::Times => "Mul",
        Operator::Slash => "RealDiv",
        Operator::Div => "Div",
        Operator::Mod => "Mod",
        Operator::And => "And",
        Operator::Or => "Or",
        Operator::Not => "Not",
        Operator::Equal => "Eq",
        Operator::NotEqual => "Neq",
        Operator::Less => "Lt",
        Operator::Greater => "Gt",
        Operator::LessEqual => "Leq",
        Operator::GreaterEqual => "Geq",
    }
}
