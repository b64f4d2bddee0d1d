//! Checks a mili-Pascal syntax tree and lowers it to the IR.
//!
//! Pascal declares everything before use, so one pass is enough. The course reports only the first
//! error, so the order of the checks is part of the language, and errors stay in that order. This
//! file takes declarations; the others take statements, expressions and calls.

mod call;
mod expression;
mod statement;

use std::collections::HashMap;

use super::ast::{self, FunctionKind};
use crate::compiler::diagnostic::{Code, Diagnostic, nearest, quote};
use crate::compiler::ir::{Expr, FunctionId, Role, Stmt, StmtKind, Type, VariableId};
use crate::compiler::lang::lowering::Lowering;
use crate::compiler::lang::pascal::vocabulary::VOCABULARY;
use crate::compiler::lang::scope::Naming;
use crate::compiler::lang::syntax::Word;
use crate::compiler::lang::{Analysis, Meaning};
use crate::compiler::source::Span;

const TYPES: [Type; 3] = [Type::Bool, Type::Int, Type::Real];

/// A type's name may stand in an expression. It has no value, so whatever uses it is the error.
const TYPE_OF_TYPES: Type = Type::Void;

const TYPE: Meaning = Meaning::Predefined("type");
const CONSTANT: Meaning = Meaning::Predefined("constant");

struct Checker<'a> {
    ir: Lowering<'a>,
    /// The `forward` functions that have no body yet.
    forward: HashMap<FunctionId, Heading<'a>>,
    /// The variable behind the name of the function that is being checked.
    result: Option<VariableId>,
    /// Where each function is first declared, to explain a call that comes too early.
    functions: HashMap<String, Span>,
}

/// What a function's heading declares.
struct Heading<'a> {
    result: VariableId,
    /// The names, each with its index among the symbols. The function's own is the first.
    names: Vec<(&'a str, usize)>,
}

pub(super) fn program(program: &ast::Program) -> Analysis {
    let names = program.functions.iter().rev().map(|function| function.name);
    let mut checker = Checker {
        ir: Lowering::new(Naming {
            ignore_case: true,
            predefined_can_be_hidden: true,
            keywords: &["not"],
            ways: VOCABULARY.ways,
            ..Naming::default()
        }),
        forward: HashMap::new(),
        result: None,
        functions: names.map(|name| (name.text.to_ascii_lowercase(), name.span)).collect(),
    };
    checker.predefine();
    checker.variables(&program.body.variables, Role::Global);
    for function in &program.functions {
        checker.function(function);
    }

    let main = checker.ir.add_function(program.name, Type::Void);
    checker.ir.enter_function(main, program.span);
    let statements = checker.statement(&program.body.statement);
    checker.ir.leave_function(statements, program.body.end);
    checker.ir.finish_unsorted(main)
}

pub(super) fn type_name(ty: Type) -> &'static str {
    match ty {
        Type::Int => "integer",
        Type::Real => "real",
        Type::Bool => "boolean",
        _ => "type",
    }
}

/// Such as "an `integer`".
fn described(ty: Type) -> &'static str {
    match ty {
        Type::Int => "an `integer`",
        Type::Real => "a `real`",
        Type::Bool => "a `boolean`",
        _ => "the name of a type",
    }
}

impl<'a> Checker<'a> {
    fn predefine(&mut self) {
        let scopes = &mut self.ir.scopes;
        for name in TYPES.map(type_name) {
            scopes.predefine(name, "type", name);
        }
        scopes.predefine("false", "constant", "boolean");
        scopes.predefine("true", "constant", "boolean");
        scopes.predefine("paramcount", "function", "integer()");
    }

    /// Declares groups of variables or of parameters. A `var` parameter has its own role.
    fn variables(&mut self, groups: &[ast::Group<'a>], role: Role) {
        for group in groups {
            let ty = self.named_type(group.type_name);
            let role = if group.by_reference { Role::Reference } else { role };
            for &name in &group.names {
                self.ir.declare_variable(name, ty, role, declared_type(ty, role));
            }
        }
    }

    fn named_type(&mut self, name: Word<'a>) -> Type {
        const HELP: &str = "the types are `integer`, `real` and `boolean`";
        let error = match self.ir.find(name, |_| true) {
            Some(TYPE) => {
                let is_named = |ty: &Type| type_name(*ty).eq_ignore_ascii_case(name.text);
                return TYPES.into_iter().find(is_named).expect("no other types are predefined");
            }
            Some(meaning) => {
                let message = format!("{} is not a type", quote(name.text));
                let error = Diagnostic::new(Code::NotAType, name.span, message);
                let hides_type = self.ir.scopes.find(name.text, |it| it == TYPE).is_some();
                let help =
                    if hides_type { "rename what hides the type of this name" } else { HELP };
                self.ir.with_declaration(error.help(help), meaning)
            }
            None => {
                let message = format!("there is no type {}", quote(name.text));
                let error = Diagnostic::new(Code::Undeclared, name.span, message).help(HELP);
                let meant = match name.text.to_ascii_lowercase().as_str() {
                    "int" | "longint" => Some("integer"),
                    "float" | "double" => Some("real"),
                    "bool" => Some("boolean"),
                    other => nearest(other, TYPES.map(type_name)),
                };
                match meant {
                    Some(meant) => error.replacing(name.span, meant),
                    None => error,
                }
            }
        };
        self.ir.report(error).ty
    }

    fn function(&mut self, function: &ast::Function<'a>) {
        match &function.kind {
            FunctionKind::Whole(signature, body) => {
                let heading = self.heading(function, signature);
                self.body(body, &heading);
            }
            FunctionKind::Forward(signature) => {
                let heading = self.heading(function, signature);
                // This stands as the body if no other comes.
                let body = vec![self.return_result(&heading, function.span)];
                self.forward.insert(self.ir.function(), heading);
                self.ir.leave_function(body, function.span);
            }
            FunctionKind::Completion(body) => {
                // Without the heading, every use of a parameter would be a further error.
                let Some((id, heading)) = self.take_forward(function.name) else { return };
                self.ir.program[id].span = function.name.span;
                self.ir.scopes.define(function.name);
                self.ir.enter_function(id, function.span);
                for &(name, symbol) in &heading.names {
                    self.ir.scopes.reveal(name, symbol, function.span);
                }
                self.body(body, &heading);
            }
        }
    }

    /// Declares a function and enters it, and there declares its result and its parameters.
    fn heading(
        &mut self,
        function: &ast::Function<'a>,
        signature: &ast::Signature<'a>,
    ) -> Heading<'a> {
        let name = function.name;
        let id = self.ir.add_function(name, Type::Unknown);
        // A name that is taken is the first error, but a new one must not hide the result's type.
        let taken = self.ir.scopes.find(name.text, |it| !matches!(it, Meaning::Predefined(_)));
        if let Some(earlier) = taken {
            self.redeclared_function(name, self.ir.scopes.symbols[earlier].meaning);
        }
        let ty = self.named_type(signature.result);
        self.ir.program[id].result = ty;
        let symbol = self.ir.scopes.symbols.len();
        if taken.is_none() {
            self.ir.declare(name, Meaning::Function(id), String::new());
        }

        self.ir.enter_function(id, function.span);
        let result = self.ir.declare_variable(name, ty, Role::Local, type_name(ty).to_owned());
        self.variables(&signature.parameters, Role::Parameter);
        if taken.is_none() {
            self.ir.scopes.symbols[symbol].type_name = self.function_type(id);
        }
        let parameters = signature.parameters.iter().flat_map(|group| &group.names);
        let names = [&name]
            .into_iter()
            .chain(parameters)
            .filter_map(|name| Some((name.text, self.ir.scopes.find(name.text, |_| true)?)));
        Heading { result, names: names.collect() }
    }

    /// Such as `boolean(integer, var real)`.
    fn function_type(&self, id: FunctionId) -> String {
        let program = &self.ir.program;
        let parameters = program[id].parameters.iter().map(|&parameter| &program[parameter]);
        let types: Vec<String> = parameters.map(|it| declared_type(it.ty, it.role)).collect();
        format!("{}({})", type_name(program[id].result), types.join(", "))
    }

    fn redeclared_function(&mut self, name: Word<'a>, earlier: Meaning) {
        if !matches!(earlier, Meaning::Function(id) if self.forward.contains_key(&id)) {
            return self.ir.declare(name, earlier, String::new());
        }
        let message = format!("{} already has a `forward` heading", quote(name.text));
        let short = quote(&format!("function {};", name.text));
        let error = Diagnostic::new(Code::Redeclared, name.span, message)
            .help(format!("write just {short} before the body, with no parameters or result"));
        self.ir.report(self.ir.with_declaration(error, earlier));
    }

    /// The `forward` function whose body `function name;` gives.
    fn take_forward(&mut self, name: Word<'a>) -> Option<(FunctionId, Heading<'a>)> {
        let found = self.ir.scopes.find(name.text, |_| true);
        let meaning = found.map(|symbol| self.ir.scopes.symbols[symbol].meaning);
        let (code, problem) = match meaning {
            Some(Meaning::Function(id)) if self.forward.contains_key(&id) => {
                return self.forward.remove_entry(&id);
            }
            Some(meaning) if meaning.is_function() => (Code::Redeclared, "already has a body"),
            Some(_) => (Code::NotAFunction, "is not a function"),
            None => (Code::Undeclared, "is not declared"),
        };
        let error = Diagnostic::new(code, name.span, format!("{} {problem}", quote(name.text)))
            .note("a heading with no result type gives the body of a `forward` function")
            .help(
                "a new function needs a new name and a result type, as in `function f: integer;`",
            );
        self.ir.report(match meaning {
            Some(meaning) => self.ir.with_declaration(error, meaning),
            None => error,
        });
        None
    }

    /// Checks the body of the function that has been entered, and leaves it.
    fn body(&mut self, body: &ast::Body<'a>, heading: &Heading) {
        self.variables(&body.variables, Role::Local);
        self.result = Some(heading.result).filter(|&result| !self.shares_its_name(result));
        let mut statements = self.statement(&body.statement);
        self.result = None;
        let last = self.return_result(heading, body.end);
        if Stmt::all_finish(&statements) {
            statements.push(last);
        }
        self.ir.leave_function(statements, body.end);
    }

    /// Whether a parameter or a local is named as the function is. That error has been reported,
    /// and taking each use of the name for a call would only add others.
    fn shares_its_name(&self, result: VariableId) -> bool {
        let program = &self.ir.program;
        let function = &program[self.ir.function()];
        let mut others =
            function.parameters.iter().chain(&function.locals).filter(|&&id| id != result);
        others.any(|&id| program[id].name.eq_ignore_ascii_case(&function.name))
    }

    /// The statement that ends every function. It counts as a use of the result.
    fn return_result(&mut self, heading: &Heading, end: Span) -> Stmt {
        let (_, symbol) = heading.names[0];
        self.ir.scopes.symbols[symbol].uses.push(end);
        Stmt::new(StmtKind::Return(Some(self.ir.program.load(heading.result, end))), end)
    }

    /// Reports a name that is not in scope, with the remedy if it is a function further down.
    fn undeclared(&mut self, name: Word<'a>, wanted: impl Fn(Meaning) -> bool) -> Expr {
        let declared = self.functions.get(&name.text.to_ascii_lowercase()).copied();
        let later = declared.filter(|declared| declared.start > name.span.start);
        let reported = self.ir.diagnostics.len();
        let unknown = self.ir.used_too_early(name, later, wanted);
        if let Some(error) = later.and(self.ir.diagnostics.get_mut(reported)) {
            error.help = Some("move it up, or declare it `forward` above this use".into());
        }
        unknown
    }
}

/// Such as `integer` or `var real`.
fn declared_type(ty: Type, role: Role) -> String {
    format!("{}{}", if role == Role::Reference { "var " } else { "" }, type_name(ty))
}
