//! The tree of scopes, each with its table of names as they are declared.

use super::expressions::id;
use super::json::Json;
use crate::compiler::lang::lcc::ast::*;
use crate::compiler::lang::syntax::Word;
use crate::compiler::source::Source;

pub(super) fn list(program: &Program, source: &Source) -> String {
    let mut global = Scope::new(source);
    for item in &program.items {
        match item {
            Item::Function(Function { name, parameters, body, .. }) => {
                global.entry(*name, "function", parameters.len(), Vec::new());
                global.child(parameters, body);
            }
            Item::Statement(statement) => global.statement(statement),
        }
    }
    global.finish(Json::text("global")).print()
}

struct Scope<'s> {
    source: &'s Source,
    children: Vec<Json>,
    table: Vec<Json>,
}

impl<'s> Scope<'s> {
    fn new(source: &'s Source) -> Self {
        Scope { source, children: Vec::new(), table: Vec::new() }
    }

    fn finish(self, label: Json) -> Json {
        let (children, table) = (Json::List(self.children), Json::List(self.table));
        Json::Object(vec![("escopos_internos", children), ("label", label), ("table", table)])
    }

    fn child(&mut self, parameters: &[Declaration], block: &Block) {
        let mut child = Scope::new(self.source);
        // The course's parser meets the parameters from last to first.
        for parameter in parameters.iter().rev() {
            child.declaration(parameter);
        }
        for statement in &block.statements {
            child.statement(statement);
        }
        self.children.push(child.finish(Json::count(self.children.len() + 1)));
    }

    fn statement(&mut self, statement: &Stmt) {
        match &statement.kind {
            StmtKind::Declare(declaration) => self.declaration(declaration),
            StmtKind::Block(block) => self.child(&[], block),
            StmtKind::Loop(parts) => self.statement(&parts.body),
            StmtKind::If(_, then, otherwise) => {
                self.statement(then);
                if let Some(otherwise) = otherwise {
                    self.statement(otherwise);
                }
            }
            _ => {}
        }
    }

    fn declaration(&mut self, declaration: &Declaration) {
        let rank = declaration.rank as usize;
        let mut sizes: Vec<Json> = declaration.sizes.iter().map(id).collect();
        sizes.resize_with(rank, || Json::Number(-1));
        self.entry(declaration.name, base_name(declaration.base), rank, sizes);
    }

    fn entry(&mut self, name: Word, kind: &str, dimension: usize, sizes: Vec<Json>) {
        self.table.push(Json::Object(vec![
            ("dimension", Json::count(dimension)),
            ("ident", Json::text(name.text)),
            ("line", Json::count(self.source.line(name.span))),
            ("sizes", Json::List(sizes)),
            ("type", Json::text(kind)),
        ]));
    }
}
