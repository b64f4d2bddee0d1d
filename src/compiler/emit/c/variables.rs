//! Decides where each local is declared, and finds the variables that nothing reads.
//!
//! In the IR a local lives as long as its call, and in C only as long as its block. So it is
//! declared where the source has it only if no use could tell: all uses are within that block, and
//! none sees a value from an earlier round of a loop. Otherwise it moves to the function's top.

use crate::compiler::ir::{
    Expr, ExprKind, FunctionId, Place, Program, Role, Stmt, StmtKind, VariableId,
};

/// Where a local can be declared, as far as the walk has seen.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Home {
    /// Its declaration has not been met yet.
    Unseen,
    /// Declared in this block of a loop, and still holding what the last round left.
    Stale(usize),
    /// In this block, where the source has it.
    Block(usize),
    /// At the top of the function.
    Top,
}

/// How the program uses each variable.
pub(super) struct Usage<'p> {
    program: &'p Program,
    homes: Vec<Home>,
    is_read: Vec<bool>,
    /// For each function, the globals that it names.
    globals: Vec<Vec<VariableId>>,
    /// For each block so far, whether the walk is inside it.
    is_open: Vec<bool>,
}

impl<'p> Usage<'p> {
    pub fn new(program: &'p Program) -> Usage<'p> {
        let count = program.variables.len();
        let (homes, is_read) = (vec![Home::Unseen; count], vec![false; count]);
        let mut usage = Usage { program, homes, is_read, globals: vec![], is_open: vec![] };
        for function in &program.functions {
            usage.globals.push(Vec::new());
            usage.block(&function.body, false, |_| {});
        }
        for globals in &mut usage.globals {
            globals.sort_unstable();
            globals.dedup();
        }
        usage
    }

    pub fn is_declared_in_place(&self, variable: VariableId) -> bool {
        matches!(self.program[variable].role, Role::Local | Role::Temporary)
            && matches!(self.homes[variable.0], Home::Stale(_) | Home::Block(_))
    }

    pub fn is_read(&self, variable: VariableId) -> bool {
        self.is_read[variable.0]
    }

    pub fn globals_of(&self, function: FunctionId) -> &[VariableId] {
        &self.globals[function.0]
    }

    /// `rest` walks whatever else can see the block's declarations.
    fn block(&mut self, statements: &[Stmt], in_loop: bool, rest: impl FnOnce(&mut Self)) {
        let block = self.is_open.len();
        self.is_open.push(true);
        for statement in statements {
            self.statement(statement, block, in_loop);
        }
        rest(self);
        self.is_open[block] = false;
    }

    fn statement(&mut self, statement: &Stmt, block: usize, in_loop: bool) {
        match &statement.kind {
            StmtKind::Declare(variable, value) => {
                if let Some(value) = value {
                    self.expr(value);
                }
                self.homes[variable.0] = match self.homes[variable.0] {
                    Home::Unseen if in_loop && value.is_none() => Home::Stale(block),
                    Home::Unseen => Home::Block(block),
                    _ => Home::Top,
                };
                self.mention_global(*variable);
            }
            StmtKind::Expr(Expr { kind: ExprKind::Assign(Place::Variable(id), value), .. }) => {
                self.expr(value);
                if self.homes[id.0] == Home::Stale(block) {
                    self.homes[id.0] = Home::Block(block);
                }
                self.mention(*id);
            }
            StmtKind::Loop { init, condition, body, step } => self.block(init, in_loop, |this| {
                if let Some(condition) = condition {
                    this.expr(condition);
                }
                this.block(body, true, |_| {});
                this.block(step, true, |_| {});
            }),
            StmtKind::Repeat { body, until } => {
                self.block(body, true, |_| {});
                self.expr(until);
            }
            _ => {
                for expr in statement.expressions() {
                    self.expr(expr);
                }
                for body in statement.bodies() {
                    self.block(body, in_loop, |_| {});
                }
            }
        }
    }

    fn expr(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Load(Place::Variable(variable)) | ExprKind::Address(variable) => {
                self.is_read[variable.0] = true;
                self.mention(*variable);
            }
            ExprKind::Assign(place, value) => {
                self.target(place);
                self.expr(value);
            }
            _ => expr.operands().for_each(|operand| self.expr(operand)),
        }
    }

    /// To a C compiler, a store into an array is no use of that array.
    fn target(&mut self, place: &Place) {
        match place {
            Place::Variable(variable) => self.mention(*variable),
            Place::Element(element) => {
                match &element.array.kind {
                    ExprKind::Load(array) if element.array.ty.length().is_some() => {
                        self.target(array)
                    }
                    _ => self.expr(&element.array),
                }
                self.expr(&element.index);
            }
        }
    }

    fn mention(&mut self, variable: VariableId) {
        if !matches!(self.homes[variable.0], Home::Block(block) if self.is_open[block]) {
            self.homes[variable.0] = Home::Top;
        }
        self.mention_global(variable);
    }

    fn mention_global(&mut self, variable: VariableId) {
        if self.program[variable].role == Role::Global {
            self.globals.last_mut().expect("the walk is in a function").push(variable);
        }
    }
}
