//! Loops and recursions that cannot end once they have started.

use crate::compiler::diagnostic::{Code, Diagnostic, list, quote};
use crate::compiler::ir::{
    BinaryOp, Builtin, Expr, ExprKind, Function, FunctionId, Place, Program, Role, Stmt, StmtKind,
};
use crate::compiler::source::Span;

/// A warning for each loop in which nothing can change the condition, or leave.
pub(super) fn loops(program: &Program) -> Vec<Diagnostic> {
    let last_write = vec![0; program.variables.len()];
    let mut walk =
        Walk { program, last_write, last: Last::default(), time: 0, warnings: Vec::new() };
    for function in &program.functions {
        walk.statements(&function.body);
    }
    walk.warnings
}

/// Numbers the statements as it goes, and notes the last at which each thing happened. Something
/// happened in a loop if its number is later than the loop's, so one pass does for any nesting.
struct Walk<'p> {
    program: &'p Program,
    time: usize,
    last_write: Vec<usize>,
    last: Last,
    warnings: Vec<Diagnostic>,
}

#[derive(Default)]
struct Last {
    /// A `break` or a `return`.
    exit: usize,
    /// A call, or a write of something that another name may reach too.
    shared_write: usize,
    /// A write of a global, which a reference parameter may stand for.
    global_write: usize,
}

impl Walk<'_> {
    fn statements(&mut self, statements: &[Stmt]) {
        for statement in statements {
            self.statement(statement);
        }
    }

    fn statement(&mut self, statement: &Stmt) {
        if let StmtKind::Loop { init, .. } = &statement.kind {
            self.statements(init);
        }
        self.time += 1;
        let start = self.time;
        for expr in statement.expressions() {
            expr.visit(&mut |expr| self.note_writes(expr));
        }
        match &statement.kind {
            StmtKind::Break | StmtKind::Return(_) => self.last.exit = start,
            StmtKind::Declare(variable, _) => self.last_write[variable.0] = start,
            StmtKind::If { then, otherwise, .. } => {
                self.statements(then);
                self.statements(otherwise);
            }
            StmtKind::Loop { condition, body, step, .. } => {
                self.statements(body);
                self.statements(step);
                if let Some(condition) = condition {
                    self.check(condition, start);
                }
            }
            StmtKind::Repeat { body, until } => {
                self.statements(body);
                self.check(until, start);
            }
            StmtKind::Expr(_) | StmtKind::Write { .. } | StmtKind::Continue => {}
        }
    }

    fn note_writes(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Assign(Place::Variable(id), _) | ExprKind::Address(id) => {
                self.last_write[id.0] = self.time;
                if self.program[*id].role == Role::Reference {
                    self.last.shared_write = self.time;
                }
                if self.program[*id].role == Role::Global {
                    self.last.global_write = self.time;
                }
            }
            ExprKind::Assign(Place::Element(_), _)
            | ExprKind::Call(..)
            | ExprKind::Builtin(Builtin::CopyVector, _) => self.last.shared_write = self.time,
            _ => {}
        }
    }

    /// Checks the condition of the loop that has just been walked, and whose number is `start`.
    fn check(&mut self, condition: &Expr, start: usize) {
        if self.last.exit >= start || condition.has_effect() {
            return;
        }
        let (mut read, mut can_change) = (Vec::new(), false);
        condition.visit(&mut |expr| {
            let ExprKind::Load(Place::Variable(id)) = expr.kind else { return };
            let role = self.program[id].role;
            let is_shared =
                matches!(role, Role::Global | Role::Reference) || expr.ty.element().is_some();
            can_change |= self.last_write[id.0] >= start
                || is_shared && self.last.shared_write >= start
                || role == Role::Reference && self.last.global_write >= start;
            read.push(id);
        });
        // A condition that reads no variable, as in `while (1)`, is plainly meant.
        if can_change || read.is_empty() {
            return;
        }
        read.sort();
        read.dedup();
        let names: Vec<String> =
            read.iter().take(4).map(|&id| quote(&self.program[id].name)).collect();
        let message = "nothing in this loop can change its condition";
        let warning = Diagnostic::new(Code::UnchangingCondition, condition.span, message)
            .label("if the loop repeats once, it repeats for ever")
            .help(format!("change {} inside the loop", list(&names, "or")));
        self.warnings.push(warning);
    }
}

/// The warning for a function that calls itself on every path, before it can return.
pub(super) fn recursion(id: FunctionId, function: &Function) -> Option<Diagnostic> {
    let Path::Recurses(call) = path(&function.body, id) else { return None };
    let message =
        format!("{} calls itself on every path, so it can never return", quote(&function.name));
    let warning = Diagnostic::new(Code::EndlessRecursion, function.span, message)
        .related(call, "it calls itself here")
        .help("give it a case in which it returns without this call");
    Some(warning)
}

/// What control does in some statements.
enum Path {
    /// It always calls the function again. The span is that of one such call.
    Recurses(Span),
    MayLeave,
    GoesOn,
}

fn path(statements: &[Stmt], own: FunctionId) -> Path {
    for statement in statements {
        let first = statement.expressions().iter().find_map(|expr| certain_call(expr, own));
        let outcome = match (&statement.kind, first) {
            (StmtKind::Repeat { body, .. }, _) => path(body, own),
            (_, Some(call)) => Path::Recurses(call),
            (StmtKind::Return(_) | StmtKind::Break | StmtKind::Continue, _) => Path::MayLeave,
            (StmtKind::If { then, otherwise, .. }, _) => {
                match (path(then, own), path(otherwise, own)) {
                    (Path::Recurses(call), Path::Recurses(_)) => Path::Recurses(call),
                    (Path::MayLeave, _) | (_, Path::MayLeave) => Path::MayLeave,
                    _ => Path::GoesOn,
                }
            }
            // A loop's body may not run at all.
            (StmtKind::Loop { body, .. }, _) => match path(body, own) {
                Path::MayLeave => Path::MayLeave,
                Path::Recurses(_) | Path::GoesOn => Path::GoesOn,
            },
            (StmtKind::Declare(..) | StmtKind::Expr(_) | StmtKind::Write { .. }, _) => Path::GoesOn,
        };
        if !matches!(outcome, Path::GoesOn) {
            return outcome;
        }
    }
    Path::GoesOn
}

/// A call of the function that is made whenever the expression is evaluated.
fn certain_call(expr: &Expr, own: FunctionId) -> Option<Span> {
    match &expr.kind {
        ExprKind::Call(callee, _) if *callee == own => Some(expr.span),
        ExprKind::Binary(BinaryOp::AndThen | BinaryOp::OrElse, first, _)
        | ExprKind::Choose(first, ..) => certain_call(first, own),
        _ => expr.operands().find_map(|operand| certain_call(operand, own)),
    }
}
