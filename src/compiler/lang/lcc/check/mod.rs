//! Checks an LCC syntax tree and lowers it to the IR.
//!
//! A declaration does not settle a type here: `int v;` is an array if any statement in the file
//! assigns it one, and a function's result comes from its `return`s. So there are three passes:
//! `resolve` binds every name, `infer` works out the types, and the rest checks and lowers.

mod expression;
mod infer;
mod resolve;
mod statement;

use std::collections::{HashMap, HashSet};

use super::ast::{self, Item, type_name};
use crate::compiler::diagnostic::{Code, Diagnostic, nearest, quote};
use crate::compiler::ir::{Expr, ExprKind, FunctionId, Place, Stmt, Type, VariableId};
use crate::compiler::lang::Analysis;
use crate::compiler::lang::lowering::Lowering;
use crate::compiler::source::Span;
use resolve::Names;

/// The type of `null`, until its place says what it is the zero value of. A call is never an
/// operand, so no other expression has this type.
const NULL: Type = Type::Void;

struct Checker<'a> {
    ir: Lowering<'a>,
    names: Names<'a>,
    /// For each variable that is an array though it is not declared as one, the reason.
    raised_by: HashMap<VariableId, Span>,
    /// Variables that were given a faulty value, which may have been meant to be an array.
    doubtful: HashSet<VariableId>,
    /// The function that is being lowered. The top level has none.
    function: Option<FunctionId>,
    /// Whether the top level has had a statement that is more than a declaration or a `;`.
    is_script: bool,
}

pub(super) fn program(program: &ast::Program) -> Analysis {
    let (ir, names) = match resolve::program(program) {
        Ok(resolved) => resolved,
        Err(too_deep) => return Analysis::of_errors(too_deep),
    };
    let mut checker = Checker {
        ir,
        names,
        raised_by: HashMap::new(),
        doubtful: HashSet::new(),
        function: None,
        is_script: false,
    };
    checker.infer_types();
    let top_level = checker.items(program);
    let entry = checker.entry(top_level);
    let mut analysis = checker.ir.finish(entry);
    analysis.symbols.sort_by_key(|symbol| symbol.declared);
    analysis
}

fn no_entry(functions: &[&ast::Function]) -> Diagnostic {
    let message =
        "nothing will run: the program has no `main`, and no statement outside its functions";
    for function in functions {
        if let Some(meant) = nearest(function.name.text, ["main", "principal"]) {
            return Diagnostic::new(Code::NoEntry, function.name.span, message)
                .label(format!("this is not quite `{meant}`"))
                .replacing(function.name.span, meant);
        }
    }
    Diagnostic::new(Code::NoEntry, functions[functions.len() - 1].name.span, message)
        .label("this is the last function")
        .help("name one function `main`, or call one at the end of the file")
}

/// A type as a message names it: "an `int`".
fn described(ty: Type) -> String {
    let name = type_name(ty);
    let article = match &name[..1] {
        "n" => "",
        "i" => "an ",
        _ => "a ",
    };
    format!("{article}{}", quote(&name))
}

impl<'a> Checker<'a> {
    /// Lowers the functions, and gives the statements of the top level.
    fn items(&mut self, program: &ast::Program<'a>) -> Vec<Stmt> {
        let (mut top_level, mut ids) = (Vec::new(), self.ir.program.function_ids());
        for item in &program.items {
            match item {
                Item::Function(function) => {
                    self.function = ids.next();
                    let mut body = Vec::new();
                    self.block(&function.body, &mut body);
                    let id = self.function.take().expect("every function has an id");
                    self.ir.program[id].body = body;
                }
                Item::Statement(statement) => {
                    use ast::StmtKind::{Declare, Empty};
                    self.is_script |= !matches!(statement.kind, Declare(_) | Empty);
                    self.statement(statement, &mut top_level);
                }
            }
        }
        top_level
    }

    /// The function that the program starts in: a made-up one that holds the top level, unless all
    /// that it would do is call `main`.
    fn entry(&mut self, mut top_level: Vec<Stmt>) -> FunctionId {
        let program = &mut self.ir.program;
        let named = |name| self.names.functions.iter().position(|one| one.name.text == name);
        let main = named("main").or_else(|| named("principal")).map(FunctionId);
        if main.is_none() && !self.is_script && !self.names.functions.is_empty() {
            self.ir.diagnostics.push(no_entry(&self.names.functions));
        }
        if let Some(main) = main.filter(|_| !self.is_script) {
            let (span, parameters) = (program[main].span, &program[main].parameters);
            if top_level.is_empty() && parameters.is_empty() {
                program.functions.pop();
                return main;
            }
            let zeros = parameters.iter().map(|&one| Expr::zero(program[one].ty, span)).collect();
            top_level
                .push(Expr::new(ExprKind::Call(main, zeros), program[main].result, span).into());
        }
        program[self.names.start].body = top_level;
        self.names.start
    }

    /// Makes an error show why `expr` has its type, if it is a variable or an element of one.
    fn with_origin(&self, error: Diagnostic, expr: &Expr) -> Diagnostic {
        match &expr.kind {
            ExprKind::Load(Place::Element(element)) => self.with_origin(error, &element.array),
            ExprKind::Load(Place::Variable(id)) => match self.raised_by.get(id) {
                Some(&reason) => {
                    let variable = &self.ir.program[*id];
                    let (name, ty) = (quote(&variable.name), described(variable.ty));
                    error.related(reason, format!("this makes {name} {ty}"))
                }
                None => self.ir.with_declaration_of(error, expr),
            },
            _ => error,
        }
    }
}
