//! What every checker does: it declares and resolves names, collects errors, and builds the IR.
//!
//! A checker goes on after an error. The faulty expression gets the type `Unknown`, which fits
//! anywhere, and an undeclared name is reported once in a function, so one mistake gives one
//! message.

use super::Analysis;
use super::scope::{Meaning, Naming, Scopes};
use super::syntax::Word;
use super::undeclared::Undeclared;
use crate::compiler::diagnostic::{Code, Diagnostic, count, list, quote};
use crate::compiler::ir::{
    Expr, ExprKind, Function, FunctionId, Place, Program, Role, Stmt, StmtKind, Type, Variable,
    VariableId,
};
use crate::compiler::source::Span;

pub(super) struct Lowering<'a> {
    pub program: Program,
    pub scopes: Scopes<'a>,
    pub diagnostics: Vec<Diagnostic>,
    /// How many loops enclose the statement that is being checked.
    pub open_loops: usize,
    pub(super) undeclared: Undeclared<'a>,
}

impl<'a> Lowering<'a> {
    pub fn new(naming: Naming) -> Self {
        let (program, scopes) = (Program::default(), Scopes::new(naming));
        Lowering {
            program,
            scopes,
            diagnostics: Vec::new(),
            open_loops: 0,
            undeclared: Undeclared::default(),
        }
    }

    /// Records an error or a warning, and gives what stands in for the faulty expression.
    pub fn report(&mut self, diagnostic: Diagnostic) -> Expr {
        let unknown = Expr::unknown(diagnostic.span);
        self.diagnostics.push(diagnostic);
        unknown
    }

    /// All that was found, with the errors in source order.
    pub fn finish(self, entry: FunctionId) -> Analysis {
        let mut analysis = self.finish_unsorted(entry);
        analysis.diagnostics.sort_by_key(|diagnostic| diagnostic.span.start);
        analysis
    }

    /// All that was found, with the errors in the order in which they were reported.
    pub fn finish_unsorted(mut self, entry: FunctionId) -> Analysis {
        self.fix_near_names();
        if self.diagnostics.iter().any(Diagnostic::is_error) {
            self.diagnostics.retain(Diagnostic::is_error);
        }
        let program = Program { entry, ..self.program };
        Analysis { program, symbols: self.scopes.symbols, diagnostics: self.diagnostics }
    }

    /// Adds a function with no parameters or body yet, and no entry in any scope.
    pub fn add_function(&mut self, name: Word, result: Type) -> FunctionId {
        self.program.functions.push(Function {
            name: name.text.to_owned(),
            span: name.span,
            parameters: Vec::new(),
            locals: Vec::new(),
            result,
            body: Vec::new(),
            end: name.span,
        });
        FunctionId(self.program.functions.len() - 1)
    }

    pub fn declare_function(
        &mut self,
        name: Word<'a>,
        result: Type,
        type_name: String,
    ) -> FunctionId {
        let function = self.add_function(name, result);
        self.declare(name, Meaning::Function(function), type_name);
        function
    }

    /// Opens the scope of a function's parameters, which lasts to the end of `extent`.
    pub fn enter_function(&mut self, function: FunctionId, extent: Span) {
        self.scopes.owner = Some(function);
        self.scopes.open(extent);
    }

    /// Closes that scope. `end` is the token that closes the body.
    pub fn leave_function(&mut self, body: Vec<Stmt>, end: Span) {
        let function = self.function();
        self.program[function].body = body;
        self.program[function].end = end;
        self.scopes.close();
        self.scopes.owner = None;
    }

    /// The function that is being checked.
    pub fn function(&self) -> FunctionId {
        self.scopes.owner.expect("statements and locals are inside a function")
    }

    /// Adds a variable to the globals or to the current function, with no entry in any scope.
    pub fn add_variable(&mut self, name: Word, ty: Type, role: Role) -> VariableId {
        let id = VariableId(self.program.variables.len());
        let variable = Variable { name: name.text.to_owned(), ty, role, span: name.span };
        self.program.variables.push(variable);
        if role == Role::Global {
            self.program.globals.push(id);
            return id;
        }
        let function = self.function();
        match role {
            Role::Parameter | Role::Reference => self.program[function].parameters.push(id),
            _ => self.program[function].locals.push(id),
        }
        id
    }

    pub fn declare_variable(
        &mut self,
        name: Word<'a>,
        ty: Type,
        role: Role,
        type_name: String,
    ) -> VariableId {
        let variable = self.add_variable(name, ty, role);
        self.declare(name, Meaning::Variable(variable), type_name);
        variable
    }

    /// A local of the front end's own. `name` says what it is for.
    pub fn temporary(&mut self, name: &str, ty: Type, span: Span) -> VariableId {
        self.add_variable(Word { text: name, span }, ty, Role::Temporary)
    }

    pub fn declare(&mut self, name: Word<'a>, meaning: Meaning, type_name: String) {
        let Err(earlier) = self.scopes.declare(name, meaning, type_name) else { return };
        let error = match earlier.declared {
            Some(first) => {
                // Functions may be declared ahead of the walk, so the earlier need not be first.
                let (first, second) = (first.min(name.span), first.max(name.span));
                let message = format!("{} is declared twice in one scope", quote(name.text));
                Diagnostic::new(Code::Redeclared, second, message)
                    .label("declared again here")
                    .related(first, "first declared here")
                    .help("rename one of the two, or remove one")
            }
            None => Diagnostic::new(
                Code::Redeclared,
                name.span,
                format!("{} is predefined", quote(name.text)),
            )
            .help("choose another name, or remove this declaration to use the predefined one"),
        };
        self.report(error);
    }

    /// What a name means here, counting only the meanings that are `wanted`. It records the use.
    pub fn find(&mut self, name: Word<'a>, wanted: impl Fn(Meaning) -> bool) -> Option<Meaning> {
        let index = self.scopes.find(name.text, wanted)?;
        let symbol = &mut self.scopes.symbols[index];
        symbol.uses.push(name.span);
        Some(symbol.meaning)
    }

    /// The variable that a name means, or `None` after reporting why it means none.
    pub fn variable(&mut self, name: Word<'a>) -> Option<VariableId> {
        match self.find(name, |_| true) {
            Some(Meaning::Variable(variable)) => return Some(variable),
            Some(meaning) => self.not_a_variable(name, meaning),
            None => self.undeclared(name, |meaning| !meaning.is_function()),
        };
        None
    }

    /// Reports a call, at `span`, whose value is needed though it has none. `void` is the
    /// language's word for that.
    pub fn void_value(&mut self, (name, callee): (Word, Meaning), void: &str, span: Span) -> Expr {
        let message = format!("{} is `{void}`, so a call of it has no value", quote(name.text));
        let error = Diagnostic::new(Code::VoidValue, span, message)
            .label("a value is needed here")
            .help("call it as a statement of its own");
        self.report(self.with_declaration(error, callee).course_text(name.text))
    }

    pub fn not_a_variable(&mut self, name: Word, meaning: Meaning) -> Expr {
        let message = format!("{} is a {}, not a variable", quote(name.text), kind(meaning));
        let help = match meaning.is_function() {
            true => format!("to call it, write {}", quote(&format!("{}(...)", name.text))),
            false => "name a variable here".to_owned(),
        };
        let error = Diagnostic::new(Code::NotAVariable, name.span, message).help(help);
        self.report(self.with_declaration(error, meaning))
    }

    pub fn not_a_function(&mut self, name: Word, meaning: Meaning) -> Expr {
        let message = format!("{} is a {}, not a function", quote(name.text), kind(meaning));
        let error = Diagnostic::new(Code::NotAFunction, name.span, message)
            .help("only a function can be called; if this hides one, rename it");
        self.report(self.with_declaration(error, meaning))
    }

    /// Makes an error show where the thing that it is about was declared.
    pub fn with_declaration(&self, error: Diagnostic, meaning: Meaning) -> Diagnostic {
        match meaning {
            Meaning::Variable(variable) => {
                error.related(self.program[variable].span, "declared here")
            }
            Meaning::Function(function) => {
                error.related(self.program[function].span, "declared here")
            }
            Meaning::Predefined(_) => error,
        }
    }

    /// The same, if `expr` is just a variable.
    pub fn with_declaration_of(&self, error: Diagnostic, expr: &Expr) -> Diagnostic {
        match expr.kind {
            ExprKind::Load(Place::Variable(id)) => {
                self.with_declaration(error, Meaning::Variable(id))
            }
            _ => error,
        }
    }

    /// The error for a call, which spans `call`, with `given` arguments for these parameters.
    pub fn argument_count(
        &self,
        (name, callee): (Word, Meaning),
        call: Span,
        parameters: &[&str],
        given: usize,
    ) -> Diagnostic {
        const MOST_NAMED: usize = 4;
        let verb = |number: usize, one: &'static str, many: &'static str| {
            if number == 1 { one } else { many }
        };
        let wanted = count(parameters.len(), "argument");
        let message = format!(
            "{} takes {wanted}, but {given} {} given",
            quote(name.text),
            verb(given, "was", "were")
        );
        let missing = parameters.get(given..).unwrap_or_default();
        let label = match missing.len() {
            0 => format!("{} too many", given - parameters.len()),
            number @ 1..=MOST_NAMED => {
                let names: Vec<String> = missing.iter().map(|name| quote(name)).collect();
                format!("{} {} missing", list(&names, "and"), verb(number, "is", "are"))
            }
            number => format!("{number} are missing"),
        };
        let error = Diagnostic::new(Code::ArgumentCount, call, message)
            .label(label)
            .help("give one argument for each parameter")
            .course_text(name.text);
        self.with_declaration(error, callee)
    }

    /// A `break` or `continue`, which is an error unless a loop encloses it.
    pub fn loop_jump(&mut self, keyword: Word, jump: StmtKind) -> StmtKind {
        if self.open_loops == 0 {
            let message = format!("{} is not inside a loop", quote(keyword.text));
            let error = Diagnostic::new(Code::OutsideLoop, keyword.span, message);
            self.report(error.help("to leave the function, write `return`"));
        }
        jump
    }
}

fn kind(meaning: Meaning) -> &'static str {
    match meaning {
        Meaning::Variable(_) => "variable",
        Meaning::Function(_) => "function",
        Meaning::Predefined(kind) => kind,
    }
}
