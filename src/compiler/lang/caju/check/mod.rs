//! Checks a Caju syntax tree and lowers it to the IR.
//!
//! Every function is visible in the whole file, so their headings are declared first, and then one
//! pass takes the rest. This file takes the program, its functions and its declarations.

mod call;
mod expression;
mod initialisation;
mod input_output;
mod statement;

use std::collections::HashSet;

use super::ast::{self, type_name};
use crate::compiler::diagnostic::{Code, Diagnostic, quote};
use crate::compiler::ir::{
    Expr, ExprKind, FunctionId, Place, Role, Stmt, StmtKind, Type, VariableId,
};
use crate::compiler::lang::Analysis;
use crate::compiler::lang::caju::vocabulary::VOCABULARY;
use crate::compiler::lang::lowering::Lowering;
use crate::compiler::lang::scope::Naming;
use crate::compiler::lang::syntax::Word;
use initialisation::Access;

struct Checker<'a> {
    ir: Lowering<'a>,
    /// In the order of their ids.
    functions: &'a [ast::Function<'a>],
    global_names: HashSet<&'a str>,
    /// The reads and writes of variables so far, in the order in which they count.
    accesses: Vec<Access>,
    has_returned: bool,
}

pub(super) fn program(program: &ast::Program) -> Analysis {
    let globals = program.globals.iter().flat_map(|declaration| &declaration.names);
    let mut checker = Checker {
        ir: Lowering::new(Naming {
            functions_are_visible_everywhere: true,
            keywords: &["verdadeiro", "falso", "retorne", "nao"],
            ways: VOCABULARY.ways,
            ..Naming::default()
        }),
        functions: &program.functions,
        global_names: globals.map(|name| name.text).collect(),
        accesses: Vec::new(),
        has_returned: false,
    };
    checker.declare_functions();
    let entry = checker.entry(&program.globals);
    for index in 0..program.functions.len() {
        checker.function(FunctionId(index));
    }
    checker.report_uninitialised_reads();
    let mut analysis = checker.ir.finish(entry);
    analysis.symbols.sort_by_key(|symbol| symbol.declared);
    analysis
}

fn no_entry(functions: &[ast::Function]) -> Diagnostic {
    let named = functions.iter().find(|it| matches!(it.name.text, "principal" | "main"));
    let likely = named.unwrap_or(&functions[functions.len() - 1]);
    let message = "nothing will run: no function is marked `->`";
    let warning = Diagnostic::new(Code::NoEntry, likely.name.span, message)
        .help("put `->` before the function that the program starts in");
    if named.is_some() || functions.len() == 1 {
        warning.replacing(likely.span.before(), "-> ")
    } else {
        warning
    }
}

/// A type as a message names it: "a `numero`".
fn described(ty: Type) -> String {
    format!("a {}", quote(&type_name(ty)))
}

/// Whether a value of type `found` will do, or has an error that is reported already.
fn fits(found: Type, wanted: Type) -> bool {
    found == wanted || found == Type::Unknown || wanted == Type::Unknown
}

/// What to do about a value of type `found` where another type is wanted.
fn conversion_help(found: Type, wanted: Type) -> String {
    match (found, wanted) {
        (_, Type::Char) if found.element() == Some(wanted) => {
            "write one character in single quotes, as in `'a'`, or name one element".into()
        }
        _ if found.element() == Some(wanted) => "name one element, with a subscript".into(),
        _ => format!("give {}: no type converts into another", described(wanted)),
    }
}

impl<'a> Checker<'a> {
    fn declare_functions(&mut self) {
        self.ir.scopes.predefine("exibir", "function", "vazio(...)");
        self.ir.scopes.predefine("ler", "function", "booleano(...)");
        if !self.global_names.contains("div")
            && self.functions.iter().all(|function| function.name.text != "div")
        {
            self.ir.scopes.predefine("div", "function", "numero(numero | numero)");
        }
        for function in self.functions {
            let parameters = function.parameters.iter().map(|one| type_name(one.ty.meaning()));
            let parameters = parameters.collect::<Vec<_>>().join(" | ");
            let signature = format!("{}({parameters})", type_name(function.result));
            self.ir.declare_function(function.name, function.result, signature);
        }
    }

    /// Declares the globals, and gives the function that the program starts in: a made-up one that
    /// creates them and calls the function marked `->`, unless that can do alone.
    fn entry(&mut self, globals: &[ast::Declaration<'a>]) -> FunctionId {
        let marked = self.marked_function();
        if marked.is_none() && !self.functions.is_empty() {
            self.ir.report(no_entry(self.functions));
        }
        let has_vectors = globals.iter().any(|declaration| !declaration.ty.sizes.is_empty());
        let span = marked.map(|id| self.functions[id.0].name.span).unwrap_or_default();
        let entry = marked
            .filter(|id| !has_vectors && self.functions[id.0].parameters.is_empty())
            .unwrap_or_else(|| self.ir.add_function(Word { text: "start", span }, Type::Void));
        let mut body = Vec::new();
        for declaration in globals {
            // A size is code of the entry function, but the names belong to no function.
            self.ir.scopes.owner = Some(entry);
            let value = self.new_vector(&declaration.ty);
            self.ir.scopes.owner = None;
            for &name in self.names(declaration) {
                let place = Place::Variable(self.declare(name, &declaration.ty, Role::Global));
                if let Some(value) = &value {
                    body.push(Expr::assign(place, value.clone(), declaration.span).into());
                }
            }
        }
        if let Some(id) = marked.filter(|&id| id != entry) {
            let function = &self.functions[id.0];
            let zeros = function.parameters.iter().map(|one| Expr::zero(one.ty.meaning(), span));
            body.push(Expr::new(ExprKind::Call(id, zeros.collect()), function.result, span).into());
            self.ir.program[entry].end = function.body.end;
        }
        self.ir.program[entry].body = body;
        entry
    }

    fn marked_function(&mut self) -> Option<FunctionId> {
        let mut marked = self.functions.iter().enumerate().filter(|(_, one)| one.mark.is_some());
        let (index, first) = marked.next()?;
        for (_, function) in marked {
            let message = format!("{} is a second function marked `->`", quote(function.name.text));
            let error = Diagnostic::new(Code::EntryPoint, function.name.span, message)
                .related(first.mark?, "the program already starts here");
            self.ir.report(error.help("remove one of the marks"));
        }
        Some(FunctionId(index))
    }

    fn function(&mut self, id: FunctionId) {
        let function = &self.functions[id.0];
        self.ir.enter_function(id, function.span);
        for parameter in &function.parameters {
            self.declare(parameter.name, &parameter.ty, Role::Parameter);
        }
        self.has_returned = false;
        let mut body = Vec::new();
        self.block(&function.body, &mut body);
        self.ir.leave_function(body, function.body.end);

        if function.result != Type::Void && !self.has_returned {
            let message = format!("{} has no `retorne`", quote(function.name.text));
            let error = Diagnostic::new(Code::MissingResult, function.name.span, message)
                .label(format!("this must return {}", described(function.result)));
            self.ir
                .report(error.help("return a value with `retorne`, or make the function `vazio`"));
        }
    }

    /// Takes a block whose scope is open already.
    fn block(&mut self, block: &ast::Block<'a>, output: &mut Vec<Stmt>) {
        for declaration in &block.declarations {
            self.locals(declaration, output);
        }
        for statement in &block.statements {
            self.statement(statement, output);
        }
    }

    fn locals(&mut self, declaration: &ast::Declaration<'a>, output: &mut Vec<Stmt>) {
        // A call's variables start at zero, so only a loop has to make them fresh.
        let zero = || Expr::zero(declaration.ty.meaning(), declaration.span);
        let value =
            self.new_vector(&declaration.ty).or_else(|| (self.ir.open_loops > 0).then(zero));
        for &name in self.names(declaration) {
            let variable = self.declare(name, &declaration.ty, Role::Local);
            if value.is_some() {
                let kind = StmtKind::Declare(variable, value.clone());
                output.push(Stmt::new(kind, declaration.span));
            }
        }
    }

    /// Each name gets its own copy of the code for the sizes, so very many names of a very long
    /// type are refused: they would take memory out of all proportion to the source.
    fn names<'d>(&mut self, declaration: &'d ast::Declaration<'a>) -> &'d [Word<'a>] {
        const MOST_NAMES: usize = 100;
        const LONGEST_TYPE: usize = 1000;
        let ast::Declaration { ty, names, .. } = declaration;
        if names.len() <= MOST_NAMES || ty.span.range().len() <= LONGEST_TYPE {
            return names;
        }
        let message = "this declaration has too many names for so long a type";
        let error = Diagnostic::new(Code::TooDeep, names[MOST_NAMES].span, message);
        self.ir.report(error.help("keep the sizes in variables, or split the declaration"));
        &names[..MOST_NAMES]
    }

    fn declare(&mut self, name: Word<'a>, ty: &ast::WrittenType, role: Role) -> VariableId {
        self.ir.declare_variable(name, ty.meaning(), role, type_name(ty.meaning()))
    }

    /// The value that a declaration gives each of its names, if they are vectors.
    fn new_vector(&mut self, ty: &ast::WrittenType<'a>) -> Option<Expr> {
        let sizes = ty.sizes.iter().map(|size| self.whole_number(size, "a size", ty.span));
        let sizes: Vec<Expr> = sizes.collect();
        (!sizes.is_empty()).then(|| Expr::new(ExprKind::NewVector(sizes), ty.meaning(), ty.span))
    }
}
