//! The expression trees: one for each whole expression, argument, subscript or size that has an
//! operator at its root, in the order in which they end.

use super::json::Json;
use crate::compiler::lang::lcc::ast::*;
use crate::compiler::source::Source;

pub(super) fn list(program: &Program, source: &Source) -> String {
    let mut trees = Trees { source, entries: Vec::new() };
    for item in &program.items {
        match item {
            Item::Function(function) => trees.block(&function.body),
            Item::Statement(statement) => trees.statement(statement),
        }
    }
    Json::List(trees.entries).print()
}

struct Trees<'s> {
    source: &'s Source,
    entries: Vec<Json>,
}

impl Trees<'_> {
    fn block(&mut self, block: &Block) {
        for statement in &block.statements {
            self.statement(statement);
        }
    }

    fn statement(&mut self, statement: &Stmt) {
        match &statement.kind {
            StmtKind::Declare(declaration) => self.add(&declaration.sizes),
            StmtKind::Assign(assignment) => self.assignment(assignment),
            StmtKind::Call(call) => self.add(&call.arguments),
            StmtKind::Print(value) => self.add([value]),
            StmtKind::Read(target) => self.add(target.indices()),
            StmtKind::Return(value) => self.add(value),
            StmtKind::If(condition, then, otherwise) => {
                self.add([condition]);
                self.statement(then);
                if let Some(otherwise) = otherwise {
                    self.statement(otherwise);
                }
            }
            StmtKind::Loop(parts) => {
                if let Some(init) = &parts.init {
                    self.assignment(init);
                }
                self.add(&parts.condition);
                if let Some(step) = &parts.step {
                    self.assignment(step);
                }
                self.statement(&parts.body);
            }
            StmtKind::Block(block) => self.block(block),
            StmtKind::Break | StmtKind::Empty => {}
        }
    }

    fn assignment(&mut self, assignment: &Assignment) {
        self.add(assignment.target.indices());
        match &assignment.value {
            RightSide::Expr(value) => self.add([value]),
            RightSide::Call(call) => self.add(&call.arguments),
            RightSide::New(new) => self.add(&new.sizes),
        }
    }

    fn add<'a>(&mut self, wholes: impl IntoIterator<Item = &'a Expr<'a>>) {
        for whole in wholes {
            let tree = self.tree(whole);
            if let ExprKind::Sign(root, _) | ExprKind::Binary(_, root, _) = without_plus(whole).kind
            {
                let line = Json::count(self.source.line(root.span));
                let entry = vec![("ID", id(whole)), ("lineno", line), ("tree", tree)];
                self.entries.push(Json::Object(entry));
            }
        }
    }

    /// An element is a leaf, and its subscripts get entries of their own on the way.
    fn tree(&mut self, expr: &Expr) -> Json {
        let (left, right, value) = match &without_plus(expr).kind {
            ExprKind::Binary(left, operator, right) => {
                (self.tree(left), self.tree(right), Json::text(operator.text))
            }
            ExprKind::Sign(sign, operand) => {
                (Json::Null, self.tree(operand), Json::text(sign.text))
            }
            ExprKind::Variable(variable) => {
                self.add(variable.indices());
                (Json::Null, Json::Null, id(expr))
            }
            ExprKind::Constant(..) => (Json::Null, Json::Null, id(expr)),
        };
        Json::Object(vec![("left", left), ("right", right), ("value", value)])
    }
}

/// The listings leave out a unary `+`.
pub(super) fn without_plus<'e, 'a>(expr: &'e Expr<'a>) -> &'e Expr<'a> {
    match &expr.kind {
        ExprKind::Sign(sign, operand) if sign.text == "+" => without_plus(operand),
        _ => expr,
    }
}

/// An expression's text with no spaces, and with each operation in parentheses.
pub(super) fn id(expr: &Expr) -> Json {
    let mut text = String::new();
    write_id(expr, &mut text);
    Json::Text(text)
}

fn write_id(expr: &Expr, text: &mut String) {
    match &without_plus(expr).kind {
        ExprKind::Constant(_, word) => *text += word.text,
        ExprKind::Variable(variable) => {
            *text += variable.name.text;
            for index in variable.indices() {
                text.push('[');
                write_id(index, text);
                text.push(']');
            }
        }
        ExprKind::Sign(_, operand) => {
            *text += "(-";
            write_id(operand, text);
            text.push(')');
        }
        ExprKind::Binary(left, operator, right) => {
            text.push('(');
            write_id(left, text);
            *text += operator.text;
            write_id(right, text);
            text.push(')');
        }
    }
}
