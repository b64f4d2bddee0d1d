//! The abstract syntax tree as `cmc tree` shows it.

use std::iter::once;

use super::ast::*;
use crate::compiler::lang::Tree;

pub(super) fn program(program: &Program) -> Tree {
    let items = program.items.iter().map(|item| match item {
        Item::Function(inner) => function(inner),
        Item::Statement(inner) => statement(inner),
    });
    Tree::new("Program", program.span, items)
}

fn function(function: &Function) -> Tree {
    let parameters = function.parameters.iter().map(|one| declaration("Parameter", one));
    Tree::new("Function", function.span, parameters.chain([block(&function.body)]))
        .with_text(function.name.text)
}

fn declaration(kind: &'static str, declared: &Declaration) -> Tree {
    let ty = type_name(declared.base.with_rank(declared.rank));
    Tree::new(kind, declared.span, declared.sizes.iter().map(expression))
        .with_text(format!("{}: {ty}", declared.name.text))
}

fn block(block: &Block) -> Tree {
    Tree::new("Block", block.span, block.statements.iter().map(statement))
}

fn statement(stmt: &Stmt) -> Tree {
    let (kind, children) = match &stmt.kind {
        StmtKind::Declare(inner) => return declaration("Variable", inner),
        StmtKind::Assign(inner) => return assignment(inner),
        StmtKind::Call(inner) => return call(inner),
        StmtKind::Block(inner) => return block(inner),
        StmtKind::Print(value) => ("Print", vec![expression(value)]),
        StmtKind::Read(target) => ("Read", vec![variable(target)]),
        StmtKind::Return(value) => ("Return", value.iter().map(expression).collect()),
        StmtKind::If(condition, then, otherwise) => {
            let branches = once(then).chain(otherwise).map(|branch| statement(branch));
            ("If", once(expression(condition)).chain(branches).collect())
        }
        StmtKind::Loop(parts) if stmt.first.text == "for" => ("For", loop_parts(parts)),
        StmtKind::Loop(parts) => ("While", loop_parts(parts)),
        StmtKind::Break => ("Break", Vec::new()),
        StmtKind::Empty => ("Empty", Vec::new()),
    };
    Tree::new(kind, stmt.span, children)
}

fn loop_parts(Loop { init, condition, step, body }: &Loop) -> Vec<Tree> {
    let part = |kind, one: &Assignment| Tree::new(kind, one.span, [assignment(one)]);
    let init = init.iter().map(|init| part("Init", init));
    let step = step.iter().map(|step| part("Step", step));
    init.chain(condition.iter().map(expression)).chain(step).chain([statement(body)]).collect()
}

fn assignment(assignment: &Assignment) -> Tree {
    let value = match &assignment.value {
        RightSide::Expr(value) => expression(value),
        RightSide::Call(inner) => call(inner),
        RightSide::New(new) => Tree::new("New", new.span, new.sizes.iter().map(expression))
            .with_text(base_name(new.base)),
    };
    Tree::new("Assign", assignment.span, [variable(&assignment.target), value])
        .with_text(assignment.operator.text)
}

fn call(call: &Call) -> Tree {
    Tree::new("Call", call.span, call.arguments.iter().map(expression)).with_text(call.name.text)
}

fn variable(variable: &Variable) -> Tree {
    match variable.subscripts.last() {
        Some(&(_, span)) => Tree::new("Element", span, variable.indices().map(expression))
            .with_text(variable.name.text),
        None => Tree::leaf("Name", variable.name),
    }
}

fn expression(expr: &Expr) -> Tree {
    match &expr.kind {
        ExprKind::Constant(Constant::Int | Constant::Float, word) => Tree::leaf("Number", *word),
        ExprKind::Constant(Constant::String, word) => Tree::leaf("String", *word),
        ExprKind::Constant(Constant::Null, word) => Tree::new("Null", word.span, []),
        ExprKind::Variable(inner) => variable(inner),
        ExprKind::Sign(sign, operand) => {
            Tree::new("Unary", expr.span, [expression(operand)]).with_text(sign.text)
        }
        ExprKind::Binary(left, operator, right) => {
            Tree::new("Binary", expr.span, [expression(left), expression(right)])
                .with_text(operator.text)
        }
    }
}
