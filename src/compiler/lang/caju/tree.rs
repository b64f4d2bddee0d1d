//! The abstract syntax tree as `cmc tree` shows it.

use std::iter::once;

use super::ast::*;
use crate::compiler::lang::Tree;

pub(super) fn program(program: &Program) -> Tree {
    let globals = program.globals.iter().map(declaration);
    Tree::new("Program", program.span, globals.chain(program.functions.iter().map(function)))
}

fn declaration(declaration: &Declaration) -> Tree {
    let size = |size: &Expr| Tree::new("Size", size.span, [expression(size)]);
    let names = declaration.names.iter().map(|&name| Tree::leaf("Variable", name));
    Tree::new("Declaration", declaration.span, declaration.ty.sizes.iter().map(size).chain(names))
        .with_text(type_name(declaration.ty.meaning()))
}

fn parameter(kind: &'static str, parameter: &Parameter) -> Tree {
    let text = format!("{}: {}", parameter.name.text, type_name(parameter.ty.meaning()));
    Tree::new(kind, parameter.span, []).with_text(text)
}

fn function(function: &Function) -> Tree {
    let kind = if function.mark.is_some() { "EntryFunction" } else { "Function" };
    let parameters = function.parameters.iter().map(|one| parameter("Parameter", one));
    Tree::new(kind, function.span, parameters.chain([block(&function.body)])).with_text(format!(
        "{}: {}",
        function.name.text,
        type_name(function.result)
    ))
}

fn block(block: &Block) -> Tree {
    let declarations = block.declarations.iter().map(declaration);
    Tree::new("Block", block.span, declarations.chain(block.statements.iter().map(statement)))
}

fn statement(stmt: &Stmt) -> Tree {
    let (kind, children) = match &stmt.kind {
        StmtKind::Assign(inner) => return assignment(inner),
        StmtKind::Call(inner) => return call(inner),
        StmtKind::Block(inner) => return block(inner),
        StmtKind::If(condition, then, otherwise) => {
            let branches = once(then).chain(otherwise).map(|branch| statement(branch));
            ("If", once(expression(&condition.test)).chain(branches).collect())
        }
        StmtKind::While(condition, body) => {
            ("While", vec![expression(&condition.test), statement(body)])
        }
        StmtKind::For(parts) => ("For", for_parts(parts)),
        StmtKind::Each(each) => {
            let variable = parameter("Variable", &each.variable);
            ("ForEach", vec![variable, Tree::leaf("Name", each.vector), statement(&each.body)])
        }
        StmtKind::Return(_, value) => ("Return", value.iter().map(expression).collect()),
    };
    Tree::new(kind, stmt.span, children)
}

fn for_parts(parts: &For) -> Vec<Tree> {
    let list = |kind, all: &[Assignment]| {
        Tree::new(kind, all[0].span.to(all[all.len() - 1].span), all.iter().map(assignment))
    };
    let test = expression(&parts.condition.test);
    vec![list("Init", &parts.init), test, list("Step", &parts.step), statement(&parts.body)]
}

fn assignment(assignment: &Assignment) -> Tree {
    let sides = [variable(&assignment.target), expression(&assignment.value)];
    Tree::new("Assign", assignment.span, sides).with_text(assignment.operator.text)
}

fn variable(Variable { name, subscripts }: &Variable) -> Tree {
    let Some(&(_, span)) = subscripts.last() else { return Tree::leaf("Name", *name) };
    let indices = subscripts.iter().map(|(index, _)| expression(index));
    Tree::new("Element", span, indices).with_text(name.text)
}

fn call(call: &Call) -> Tree {
    Tree::new("Call", call.span, call.arguments.iter().map(expression)).with_text(call.name.text)
}

fn expression(expr: &Expr) -> Tree {
    match &expr.kind {
        ExprKind::Number(word) => Tree::leaf("Number", *word),
        ExprKind::Boolean(word) => Tree::leaf("Boolean", *word),
        ExprKind::Character(word) => Tree::leaf("Character", *word),
        ExprKind::String(word) => Tree::leaf("String", *word),
        ExprKind::Variable(inner) => variable(inner),
        ExprKind::Call(inner) => call(inner),
        ExprKind::Parenthesized(inner) => expression(inner),
        ExprKind::Unary(operator, operand) => {
            Tree::new("Unary", expr.span, [expression(operand)]).with_text(operator.text)
        }
        ExprKind::Binary(left, operator, right) => {
            Tree::new("Binary", expr.span, [expression(left), expression(right)])
                .with_text(operator.text)
        }
    }
}
