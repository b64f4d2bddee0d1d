//! The syntax tree as `cmc tree` shows it.

use std::iter::once;

use super::ast::*;
use crate::compiler::lang::Tree;

pub(super) fn program(program: &Program) -> Tree {
    let functions = program.functions.iter().chain([&program.start]);
    Tree::new("Program", program.span, functions.map(function))
}

fn function(function: &Function) -> Tree {
    let declarations = function.declarations.iter().map(declaration);
    let statements = function.statements.iter().map(statement);
    let result = function.result.iter();
    let result = result.map(|result| Tree::new("Return", result.span, [expression(&result.value)]));
    Tree::new("Function", function.span, declarations.chain(statements).chain(result))
        .with_text(format!("{}: {}", function.name.text, function.result_name()))
}

fn declaration(declaration: &Declaration) -> Tree {
    Tree::new("Variable", declaration.span, declaration.value.as_ref().map(expression))
        .with_text(format!("{}: {}", declaration.name.text, declaration.type_name()))
}

fn block(block: &Block) -> Tree {
    Tree::new("Block", block.span, block.statements.iter().map(statement))
}

fn statement(&Stmt { ref kind, span }: &Stmt) -> Tree {
    match kind {
        StmtKind::Assign(target, value) => {
            Tree::new("Assign", span, [variable(target), expression(value)]).with_text("<-")
        }
        StmtKind::Call(name) => Tree::leaf("Call", *name),
        StmtKind::If(condition, then, otherwise) => {
            let branches = once(then).chain(otherwise).map(block);
            Tree::new("If", span, once(expression(condition)).chain(branches))
        }
        StmtKind::While(condition, body) => {
            Tree::new("While", span, [expression(condition), block(body)])
        }
        StmtKind::Print(value) => Tree::new("Print", span, [expression(value)]),
        StmtKind::PrintText(text) => Tree::new("Print", span, [Tree::leaf("String", *text)]),
    }
}

fn variable(Variable { name, subscripts, span }: &Variable) -> Tree {
    let kind = if subscripts.is_empty() { "Name" } else { "Element" };
    Tree::new(kind, *span, subscripts.iter().map(expression)).with_text(name.text)
}

fn expression(&Expr { ref kind, span }: &Expr) -> Tree {
    match kind {
        ExprKind::Number(value) => Tree::new("Number", span, []).with_text(value.to_string()),
        ExprKind::Variable(inner) => variable(inner),
        ExprKind::Call(name) => Tree::leaf("Call", *name),
        ExprKind::Read => Tree::new("Read", span, []),
        ExprKind::Not(operand) => Tree::new("Unary", span, [expression(operand)]).with_text("!"),
        ExprKind::Binary(left, operator, right) => {
            Tree::new("Binary", span, [expression(left), expression(right)])
                .with_text(operator.text)
        }
    }
}
