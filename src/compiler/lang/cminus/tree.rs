//! The syntax tree as `cmc tree` shows it.

use super::ast::*;
use crate::compiler::lang::Tree;

pub(super) fn program(program: &Program) -> Tree {
    let declarations = program.declarations.iter().flat_map(|declaration| match declaration {
        Declaration::Variables(all) => all.iter().map(|one| variable("Variable", one)).collect(),
        Declaration::Function(one) => vec![function(one)],
    });
    Tree::new("Program", program.span, declarations)
}

fn variable(kind: &'static str, variable: &Variable) -> Tree {
    let values = match &variable.initialiser {
        Some(Initialiser::Value(value)) => std::slice::from_ref(value),
        Some(Initialiser::List(values, _)) => values,
        None => &[],
    };
    let text = format!("{}: {}", variable.name.text, variable.type_name());
    Tree::new(kind, variable.span, values.iter().map(expression)).with_text(text)
}

fn function(function: &Function) -> Tree {
    let kind = if function.body.is_some() { "Function" } else { "Prototype" };
    let parameters = function.parameters.iter().map(|one| variable("Parameter", one));
    Tree::new(kind, function.span, parameters.chain(function.body.as_ref().map(block)))
        .with_text(format!("{}: {}", function.name.text, function.result.text))
}

fn block(block: &Block) -> Tree {
    Tree::new("Block", block.span, statements(&block.statements))
}

fn statements(statements: &[Stmt]) -> Vec<Tree> {
    let mut trees = Vec::new();
    for one in statements {
        statement(one, &mut trees);
    }
    trees
}

/// One declaration may add several trees.
fn statement(stmt: &Stmt, trees: &mut Vec<Tree>) {
    let mut children = Vec::new();
    let kind = match &stmt.kind {
        StmtKind::Variables(all) => {
            return trees.extend(all.iter().map(|one| variable("Variable", one)));
        }
        StmtKind::Expr(expr) => return trees.push(expression(expr)),
        StmtKind::Block(inner) => return trees.push(block(inner)),
        StmtKind::If(condition, then, otherwise) => {
            children.push(expression(condition));
            statement(then, &mut children);
            if let Some(otherwise) = otherwise {
                statement(otherwise, &mut children);
            }
            "If"
        }
        StmtKind::While(condition, body) => {
            children.push(expression(condition));
            statement(body, &mut children);
            "While"
        }
        StmtKind::For(parts) => {
            let part = |kind, all: &[Stmt]| {
                Some(Tree::new(kind, all.first()?.span.to(all.last()?.span), statements(all)))
            };
            children.extend(part("Init", &parts.init));
            children.extend(parts.condition.as_ref().map(expression));
            children.extend(part("Step", &parts.step));
            statement(&parts.body, &mut children);
            "For"
        }
        StmtKind::Return(_, value) => {
            children.extend(value.as_ref().map(expression));
            "Return"
        }
        StmtKind::Break(_) => "Break",
        StmtKind::Continue(_) => "Continue",
        StmtKind::Empty => "Empty",
    };
    trees.push(Tree::new(kind, stmt.span, children));
}

fn expression(expr: &Expr) -> Tree {
    let (kind, word, operands): (_, _, Vec<&Expr>) = match &expr.kind {
        ExprKind::Number(number) => return Tree::leaf("Number", *number),
        ExprKind::Name(name) => return Tree::leaf("Name", *name),
        ExprKind::Element(name, index) => ("Element", name, vec![index]),
        ExprKind::Call(name, arguments) => ("Call", name, arguments.iter().collect()),
        ExprKind::Binary(left, operator, right) => ("Binary", operator, vec![left, right]),
        ExprKind::Assign(target, operator, value) => ("Assign", operator, vec![target, value]),
        ExprKind::Prefix(operator, operand) => ("Prefix", operator, vec![operand]),
        ExprKind::Postfix(operand, operator) => ("Postfix", operator, vec![operand]),
    };
    Tree::new(kind, expr.span, operands.into_iter().map(expression)).with_text(word.text)
}
