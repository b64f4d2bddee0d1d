//! Checks a C- syntax tree and lowers it to the IR.
//!
//! C- declares everything before use, so one pass in source order is enough. This file takes the
//! program and its functions; the others take variables, statements and expressions.

mod expression;
mod statement;
mod variable;

use std::collections::HashMap;

use super::ast::{self, Declaration};
use super::extensions::extension;
use crate::compiler::diagnostic::{Code, Diagnostic, nearest, quote};
use crate::compiler::ir::{Expr, ExprKind, FunctionId, Role, Stmt, Type};
use crate::compiler::lang::cminus::vocabulary::VOCABULARY;
use crate::compiler::lang::lowering::Lowering;
use crate::compiler::lang::scope::Naming;
use crate::compiler::lang::syntax::Word;
use crate::compiler::lang::{Analysis, Meaning};
use crate::compiler::source::Span;

struct Checker<'a> {
    ir: Lowering<'a>,
    extended: bool,
    /// The definition of each function, or its prototype until that is reached.
    headings: HashMap<FunctionId, &'a ast::Function<'a>>,
    /// Where each global name is first declared, to explain a use that comes too early.
    globals: HashMap<&'a str, Span>,
    /// A made-up function that gives globals their initial values and then calls `main`.
    start: Option<FunctionId>,
    /// The definition of `main`, and its place in the IR if it is called before that.
    main: Option<(&'a ast::Function<'a>, Option<FunctionId>)>,
    /// The calls of `main` above its definition, which wait for it to have a symbol.
    early_calls: Vec<Span>,
    /// The first call of each function, to report one that never gets a body.
    first_calls: HashMap<FunctionId, Span>,
    /// Whether the function that is being checked has had a `return` yet.
    has_returned: bool,
}

pub(super) fn program(program: &ast::Program, extended: bool) -> Analysis {
    let mut checker = Checker {
        ir: Lowering::new(Naming {
            keywords: &["return", "while"],
            ways: VOCABULARY.ways,
            ..Naming::default()
        }),
        extended,
        headings: HashMap::new(),
        globals: HashMap::new(),
        start: None,
        main: None,
        early_calls: Vec::new(),
        first_calls: HashMap::new(),
        has_returned: false,
    };
    checker.look_ahead(program);
    checker.ir.scopes.predefine("input", "function", "int(void)");
    checker.ir.scopes.predefine("output", "function", "void(int)");
    for declaration in &program.declarations {
        match declaration {
            Declaration::Variables(variables) => {
                for one in variables {
                    checker.global(one);
                }
            }
            Declaration::Function(function) => checker.function(function),
        }
    }
    checker.called_functions_have_bodies();
    let entry = checker.entry(program).unwrap_or_default();
    checker.ir.finish(entry)
}

fn name_of<'a>(declaration: &Declaration<'a>) -> Word<'a> {
    match declaration {
        Declaration::Variables(variables) => variables[0].name,
        Declaration::Function(function) => function.name,
    }
}

fn result_of(function: &ast::Function) -> Type {
    if function.result.text == "int" { Type::Int } else { Type::Void }
}

impl<'a> Checker<'a> {
    /// Notes where each global is declared, and finds `main`, before any of them is checked.
    fn look_ahead(&mut self, program: &'a ast::Program<'a>) {
        for declaration in &program.declarations {
            let name = name_of(declaration);
            self.globals.entry(name.text).or_insert(name.span);
            if let Declaration::Function(function) = declaration
                && name.text == "main"
                && function.body.is_some()
            {
                self.main.get_or_insert((function, None));
            }
        }
    }

    fn function(&mut self, function: &'a ast::Function<'a>) {
        let id = self.declare_function(function);
        let Some(body) = &function.body else {
            // A prototype declares no variables, but its parameters may still have wrong types.
            for parameter in &function.parameters {
                self.parameter_type(parameter);
            }
            return;
        };
        self.ir.program[id].span = function.name.span;
        self.ir.enter_function(id, function.span);
        for parameter in &function.parameters {
            if parameter.name.text.is_empty() {
                let error =
                    Diagnostic::new(Code::Prototype, parameter.span, "this parameter has no name");
                self.ir.report(error.help("only a prototype may leave the names out"));
                continue;
            }
            let ty = self.parameter_type(parameter);
            self.ir.declare_variable(parameter.name, ty, Role::Parameter, parameter.type_name());
        }
        self.has_returned = false;
        let statements = self.statements(&body.statements);
        self.ir.leave_function(statements, Span { start: body.span.end - 1, ..body.span });

        let is_main = function.name.text == "main";
        if function.result.text == "int" && !self.has_returned && !is_main && !self.extended {
            let what = "`int` functions with no `return`";
            let error = extension(
                Code::MissingResult,
                function.name.span,
                what,
                "return a value, make it `void`",
            );
            self.ir.report(error.label("this never returns a value"));
        }
    }

    /// Declares a function, unless a prototype has done so.
    fn declare_function(&mut self, function: &'a ast::Function<'a>) -> FunctionId {
        let (name, type_name) = (function.name, function.type_name());
        let result = result_of(function);
        let is_prototype = function.body.is_none();
        let known = self.ir.scopes.find(name.text, |_| true).map(|at| &self.ir.scopes.symbols[at]);
        let id = match known.map(|symbol| (symbol.meaning, symbol.type_name == type_name)) {
            Some((Meaning::Function(id), agrees))
                if is_prototype || self.headings[&id].body.is_none() =>
            {
                if !agrees {
                    let message =
                        format!("{} does not match its earlier declaration", quote(name.text));
                    let earlier = self.headings[&id];
                    let error = Diagnostic::new(Code::Prototype, name.span, message)
                        .label(format!("here it is {}", quote(&type_name)))
                        .related(
                            earlier.name.span,
                            format!("here it is {}", quote(&earlier.type_name())),
                        )
                        .help("give both the same result and parameters");
                    self.ir.report(error);
                }
                self.ir.find(name, Meaning::is_function);
                if is_prototype {
                    return id;
                }
                self.ir.scopes.define(name);
                self.ir.program[id].result = result;
                id
            }
            // As in C, a prototype may repeat what is predefined.
            Some((Meaning::Predefined(_), true)) if is_prototype => {
                self.ir.find(name, Meaning::is_function);
                return FunctionId::default();
            }
            _ => {
                let called_early =
                    self.main.and_then(|(main, id)| id.filter(|_| main.span == function.span));
                let id = called_early.unwrap_or_else(|| self.ir.add_function(name, result));
                self.ir.declare(name, Meaning::Function(id), type_name);
                id
            }
        };
        self.headings.insert(id, function);
        id
    }

    /// `main` is the one function that may be called above its declaration.
    fn early_main(&mut self, name: Word) -> Option<Meaning> {
        let (main, id) = self.main.as_mut().filter(|_| name.text == "main")?;
        let id = *id.get_or_insert_with(|| self.ir.add_function(main.name, result_of(main)));
        self.headings.insert(id, main);
        self.early_calls.push(name.span);
        Some(Meaning::Function(id))
    }

    fn called_functions_have_bodies(&mut self) {
        for (id, &call) in &self.first_calls {
            let heading = self.headings[id];
            if heading.body.is_none() {
                let message = format!("{} is called but never defined", quote(heading.name.text));
                let error = Diagnostic::new(Code::Prototype, call, message)
                    .related(heading.name.span, "this is only a prototype")
                    .help("give it a body");
                self.ir.report(error);
            }
        }
    }

    /// Checks the rules about `main`, and gives the function that the program starts in.
    fn entry(&mut self, program: &ast::Program<'a>) -> Option<FunctionId> {
        let last = name_of(program.declarations.last()?);
        let symbol = self.ir.scopes.find("main", Meaning::is_function);
        if let Some(index) = symbol {
            let main = &mut self.ir.scopes.symbols[index];
            main.visible.start = 0;
            main.uses.splice(0..0, self.early_calls.drain(..));
        }
        let main = match symbol.map(|at| self.ir.scopes.symbols[at].meaning) {
            Some(Meaning::Function(main)) if self.headings[&main].body.is_some() => main,
            _ => {
                let error = Diagnostic::new(
                    Code::EntryPoint,
                    last.span,
                    "the program has no function `main`",
                )
                .label("this is the last declaration")
                .help("end the program with `void main(void) { ... }`, where it starts to run");
                let is_near = last.text != "main" && nearest("main", [last.text]).is_some();
                let error = if is_near { error.replacing(last.span, "main") } else { error };
                self.ir.report(error.course_text("main"));
                return None;
            }
        };
        self.main_heading(self.headings[&main], last);
        let Some(start) = self.start else { return Some(main) };
        let (span, result) = (self.ir.program[main].span, self.ir.program[main].result);
        let call = Expr::new(ExprKind::Call(main, Vec::new()), result, span);
        self.ir.program[start].body.push(Stmt::from(call));
        self.ir.program[start].end = self.ir.program[main].end;
        Some(start)
    }

    fn main_heading(&mut self, main: &ast::Function, last: Word) {
        let span = main.name.span;
        if !main.parameters.is_empty() {
            let error = Diagnostic::new(Code::EntryPoint, span, "`main` cannot have parameters");
            self.ir.report(error.help("write `void main(void)`, and read values with `input()`"));
        } else if main.result.text == "int" && !self.extended {
            self.ir.report(extension(
                Code::ExtensionRule,
                span,
                "`int main`",
                "write `void main(void)`",
            ));
        }
        if last.text != "main" && !self.extended {
            let error = extension(
                Code::ExtensionRule,
                last.span,
                "declarations after `main`",
                "move `main` to the end",
            );
            self.ir.report(error.related(span, "`main` must be the last declaration"));
        }
    }

    /// Reports a name that is not in scope, with what a C programmer may have meant by it.
    fn undeclared(&mut self, name: Word<'a>, wanted: impl Fn(Meaning) -> bool) -> Expr {
        if matches!(name.text, "break" | "continue") {
            let instead = "make the loop's condition end it";
            return self.ir.report(extension(
                Code::ExtensionRule,
                name.span,
                &quote(name.text),
                instead,
            ));
        }
        let later = self.globals.get(name.text).filter(|later| later.start > name.span.start);
        self.ir.used_too_early(name, later.copied(), wanted)
    }
}
