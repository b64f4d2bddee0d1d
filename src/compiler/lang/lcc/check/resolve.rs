//! The first pass: binds each name to its declaration, and gathers what says anything of a type.
//!
//! Functions are visible in the whole file, so they are declared first. A variable is visible from
//! the end of its declaration.

use std::collections::{HashMap, HashSet};

use crate::compiler::diagnostic::{Code, Diagnostic};
use crate::compiler::ir::{FunctionId, Role, Type, VariableId};
use crate::compiler::lang::Meaning;
use crate::compiler::lang::lcc::ast::*;
use crate::compiler::lang::lcc::vocabulary::VOCABULARY;
use crate::compiler::lang::lowering::Lowering;
use crate::compiler::lang::scope::Naming;
use crate::compiler::lang::syntax::Word;
use crate::compiler::lang::undeclared::DECLARE_IT;
use crate::compiler::source::Span;

/// One rank can spread to every variable of a program, and each then costs as much as it is high.
const MAX_RANK: usize = 1024;

/// What the pass finds. A name that has an error is in neither map.
#[derive(Default)]
pub(super) struct Names<'a> {
    /// By the span of the name, in a declaration or a use.
    pub variables: HashMap<Span, VariableId>,
    pub callees: HashMap<Span, FunctionId>,
    /// In the order of their ids, as are the next two.
    pub declarations: Vec<&'a Declaration<'a>>,
    pub functions: Vec<&'a Function<'a>>,
    /// What each function returns, leaving out `null`.
    pub returns: Vec<Vec<&'a Expr<'a>>>,
    /// The made-up function for the top level. It is the last.
    pub start: FunctionId,
    pub assignments: Vec<&'a Assignment<'a>>,
    pub calls: Vec<&'a Call<'a>>,
    pub elements: Vec<&'a Variable<'a>>,
}

struct Resolver<'a> {
    ir: Lowering<'a>,
    names: Names<'a>,
    open_blocks: usize,
    /// Where the top level declares each name, for a use that comes too early.
    globals: HashMap<&'a str, Span>,
    /// For a symbol whose name a variable has wrongly taken again, that variable. Later uses mean it.
    replaced: HashMap<usize, VariableId>,
    /// The functions that have been defined twice so far. A call may mean either.
    ambiguous: HashSet<&'a str>,
}

pub(super) fn program<'a>(
    program: &'a Program<'a>,
) -> Result<(Lowering<'a>, Names<'a>), Vec<Diagnostic>> {
    let mut resolver = Resolver {
        ir: Lowering::new(Naming {
            functions_are_visible_everywhere: true,
            keywords: &["print", "return", "null"],
            ways: VOCABULARY.ways,
            ..Naming::default()
        }),
        names: Names::default(),
        open_blocks: 0,
        globals: HashMap::new(),
        replaced: HashMap::new(),
        ambiguous: HashSet::new(),
    };
    resolver.look_ahead(program);
    let mut next_function = 0;
    for item in &program.items {
        match item {
            Item::Function(function) => {
                resolver.function(FunctionId(next_function), function);
                next_function += 1;
            }
            Item::Statement(statement) => {
                resolver.ir.scopes.owner = Some(resolver.names.start);
                resolver.statement(statement);
            }
        }
    }
    match resolver.ir.diagnostics.iter().find(|error| error.is(Code::TooDeep)) {
        Some(refusal) => Err(vec![refusal.clone()]),
        None => Ok((resolver.ir, resolver.names)),
    }
}

impl<'a> Resolver<'a> {
    fn look_ahead(&mut self, program: &'a Program<'a>) {
        // The made-up function lies where the top level's statements do.
        let (mut first, mut last) = (None, Span::default());
        for item in &program.items {
            match item {
                Item::Function(function) => {
                    self.ir.declare_function(function.name, Type::Void, String::new());
                    self.names.functions.push(function);
                }
                Item::Statement(statement) => {
                    if let StmtKind::Declare(Declaration { name, .. }) = statement.kind {
                        self.globals.entry(name.text).or_insert(name.span);
                    }
                    first.get_or_insert(statement.first.span);
                    last = Span { start: statement.span.end - 1, ..statement.span };
                }
            }
        }
        let name = Word { text: "start", span: first.unwrap_or_default() };
        self.names.start = self.ir.add_function(name, Type::Void);
        self.ir.program[self.names.start].end = last;
        self.names.returns = vec![Vec::new(); self.ir.program.functions.len()];
    }

    fn function(&mut self, id: FunctionId, function: &'a Function<'a>) {
        let name = function.name.text;
        if self.ir.scopes.find(name, |meaning| meaning == Meaning::Function(id)).is_none() {
            self.ambiguous.insert(name);
        }
        self.ir.enter_function(id, function.span);
        self.open_blocks += 1;
        for parameter in &function.parameters {
            self.declare(parameter, Role::Parameter);
        }
        for statement in &function.body.statements {
            self.statement(statement);
        }
        self.open_blocks -= 1;
        self.ir.leave_function(Vec::new(), function.body.end);
    }

    fn declare(&mut self, declaration: &'a Declaration<'a>, role: Role) {
        let &Declaration { name, base, rank, .. } = declaration;
        self.limit_rank(rank as usize, name);
        let (owner, errors) = (self.ir.scopes.owner, self.ir.diagnostics.len());
        self.ir.scopes.owner = owner.filter(|_| role != Role::Global);
        let id = self.ir.declare_variable(name, base.with_rank(rank), role, String::new());
        self.ir.scopes.owner = owner;
        if self.ir.diagnostics.len() > errors
            && let Some(earlier) = self.ir.scopes.find(name.text, |_| true)
        {
            self.replaced.insert(earlier, id);
        }
        self.names.variables.insert(name.span, id);
        self.names.declarations.push(declaration);
    }

    fn limit_rank(&mut self, rank: usize, place: Word) {
        if rank > MAX_RANK {
            let error = Diagnostic::new(Code::TooDeep, place.span, "this has too many dimensions");
            self.ir.report(error.help("use at most 1,000"));
        }
    }

    fn statement(&mut self, statement: &'a Stmt<'a>) {
        match &statement.kind {
            StmtKind::Declare(declaration) => {
                self.expressions(&declaration.sizes);
                let role = if self.open_blocks == 0 { Role::Global } else { Role::Local };
                self.declare(declaration, role);
            }
            StmtKind::Assign(assignment) => self.assignment(assignment),
            StmtKind::Call(call) => self.call(call),
            StmtKind::Print(value) => self.expression(value),
            StmtKind::Read(target) => self.variable(target),
            StmtKind::Return(Some(value)) => {
                self.expression(value);
                if !matches!(value.kind, ExprKind::Constant(Constant::Null, _)) {
                    self.names.returns[self.ir.function().0].push(value);
                }
            }
            StmtKind::If(condition, then, otherwise) => {
                self.expression(condition);
                self.statement(then);
                if let Some(otherwise) = otherwise {
                    self.statement(otherwise);
                }
            }
            StmtKind::Loop(parts) => {
                if let Some(init) = &parts.init {
                    self.assignment(init);
                }
                self.expressions(&parts.condition);
                if let Some(step) = &parts.step {
                    self.assignment(step);
                }
                self.statement(&parts.body);
            }
            StmtKind::Block(block) => {
                self.ir.scopes.open(block.span);
                self.open_blocks += 1;
                for statement in &block.statements {
                    self.statement(statement);
                }
                self.open_blocks -= 1;
                self.ir.scopes.close();
            }
            StmtKind::Return(None) | StmtKind::Break | StmtKind::Empty => {}
        }
    }

    fn assignment(&mut self, assignment: &'a Assignment<'a>) {
        self.variable(&assignment.target);
        match &assignment.value {
            RightSide::Expr(value) => self.expression(value),
            RightSide::Call(call) => self.call(call),
            RightSide::New(new) => {
                self.limit_rank(new.sizes.len(), new.keyword);
                self.expressions(&new.sizes);
            }
        }
        self.names.assignments.push(assignment);
    }

    /// A variable never hides a function from a call.
    fn call(&mut self, call: &'a Call<'a>) {
        let name = call.name;
        match self.ir.find(name, Meaning::is_function).or_else(|| self.ir.find(name, |_| true)) {
            Some(Meaning::Function(_)) if self.ambiguous.contains(name.text) => {}
            Some(Meaning::Function(id)) => _ = self.names.callees.insert(name.span, id),
            Some(meaning) => _ = self.ir.not_a_function(name, meaning),
            None => {
                let errors = self.ir.diagnostics.len();
                self.ir.undeclared(name, Meaning::is_function);
                // The usual advice, to declare it before this use, asks for more than LCC does.
                let help = self.ir.diagnostics.get_mut(errors).and_then(|it| it.help.as_mut());
                if let Some(help) = help.filter(|help| *help == DECLARE_IT) {
                    *help = "define it with `def`, anywhere in the file".into();
                }
            }
        }
        self.expressions(&call.arguments);
        self.names.calls.push(call);
    }

    fn variable(&mut self, variable: &'a Variable<'a>) {
        if let Some(id) = self.variable_named(variable.name) {
            self.names.variables.insert(variable.name.span, id);
        }
        if !variable.subscripts.is_empty() {
            self.limit_rank(variable.subscripts.len(), variable.name);
            self.names.elements.push(variable);
            self.expressions(variable.indices());
        }
    }

    fn variable_named(&mut self, name: Word<'a>) -> Option<VariableId> {
        let Some(symbol) = self.ir.scopes.find(name.text, |_| true) else {
            let later = self.globals.get(name.text).copied().filter(|&span| span > name.span);
            self.ir.used_too_early(name, later, |meaning| !meaning.is_function());
            return None;
        };
        self.replaced.get(&symbol).copied().or_else(|| self.ir.variable(name))
    }

    fn expressions(&mut self, all: impl IntoIterator<Item = &'a Expr<'a>>) {
        for expr in all {
            self.expression(expr);
        }
    }

    fn expression(&mut self, expr: &'a Expr<'a>) {
        match &expr.kind {
            ExprKind::Constant(..) => {}
            ExprKind::Variable(variable) => self.variable(variable),
            ExprKind::Sign(_, operand) => self.expression(operand),
            ExprKind::Binary(left, _, right) => {
                self.expression(left);
                self.expression(right);
            }
        }
    }
}
