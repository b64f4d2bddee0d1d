//! Runs a model of a program, and notes whatever a right compiler might do differently.
//!
//! It stops at all that `--sanitize` stops at. It also notices two things that `--sanitize` lets
//! pass: a dependence on the order of evaluation, and a read of a global that was never set.

use std::collections::HashMap;
use std::ops::Range;
use std::rc::Rc;

use super::order::{Accesses, Order};
use super::{Expr, Function, Item, Name, Program, Shape, Stmt, Unary, Variable};
use crate::compiler::ir::BinaryOp;
use crate::tools::testgen::feature::{Feature, Features};

/// The program did something undefined, or went past its [`Bounds`].
pub(crate) struct Stopped;

type Outcome<T> = Result<T, Stopped>;

/// What a run may use.
#[derive(Clone, Copy, Default)]
pub(crate) struct Bounds {
    /// Statements and expressions evaluated.
    pub steps: usize,
    /// Variables and elements alive at once.
    pub cells: usize,
    /// Calls under way at once.
    pub calls: usize,
    /// Statements and expressions under way at once, which is the depth of our own recursion.
    pub nesting: usize,
}

#[derive(Clone, Default)]
struct Cell {
    value: Option<i32>,
    is_global: bool,
    accesses: Accesses,
    /// How many calls were left of the bounds when it was last written, which tells calls apart.
    writer: usize,
}

/// A name, and the cells that it stands for.
#[derive(Clone)]
struct Binding {
    name: Name,
    cells: Range<usize>,
    is_array: bool,
}

/// How a statement ended.
enum Flow {
    Next,
    Break,
    Continue,
    Return(Option<i32>),
}

#[derive(Clone, Default)]
pub(crate) struct Evaluator {
    /// What is left of the bounds.
    pub left: Bounds,
    pub input: Vec<i32>,
    /// How much of the input has been read.
    pub consumed: usize,
    pub output: Vec<i32>,
    /// The features that show only in a run.
    pub features: Features,
    pub reads_unset_global: bool,
    functions: HashMap<Name, Rc<Function>>,
    globals: Vec<Binding>,
    /// Those of the running function, the innermost last.
    locals: Vec<Binding>,
    cells: Vec<Cell>,
    order: Order,
    input_accesses: Accesses,
    output_accesses: Accesses,
}

pub(super) fn binary(left: i32, operator: BinaryOp, right: i32) -> Option<i32> {
    match operator {
        BinaryOp::Add => left.checked_add(right),
        BinaryOp::Subtract => left.checked_sub(right),
        BinaryOp::Multiply => left.checked_mul(right),
        BinaryOp::Divide => left.checked_div(right),
        BinaryOp::Remainder | BinaryOp::Modulo => left.checked_rem(right),
        BinaryOp::Less => Some((left < right).into()),
        BinaryOp::LessEqual => Some((left <= right).into()),
        BinaryOp::Greater => Some((left > right).into()),
        BinaryOp::GreaterEqual => Some((left >= right).into()),
        BinaryOp::Equal => Some((left == right).into()),
        BinaryOp::NotEqual => Some((left != right).into()),
        BinaryOp::And | BinaryOp::AndThen => Some((left != 0 && right != 0).into()),
        BinaryOp::Or | BinaryOp::OrElse => Some((left != 0 || right != 0).into()),
    }
}

pub(super) fn unary(operator: Unary, operand: i32) -> Option<i32> {
    match operator {
        Unary::Plus => Some(operand),
        Unary::Minus => operand.checked_neg(),
        Unary::Not => Some((operand == 0).into()),
    }
}

/// Takes one from what is left of a bound.
fn spend(left: &mut usize) -> Outcome<()> {
    *left = left.checked_sub(1).ok_or(Stopped)?;
    Ok(())
}

impl Evaluator {
    pub fn depends_on_order(&self) -> bool {
        self.order.matters
    }

    pub fn program(&mut self, program: &Program) -> Outcome<()> {
        // The initialiser of a global may call a function that is defined after it.
        let (functions, globals): (Vec<_>, Vec<_>) =
            program.items.iter().partition(|item| matches!(item, Item::Function(_)));
        functions.into_iter().chain(globals).try_for_each(|item| self.item(item))?;
        self.call("main", &[]).map(drop)
    }

    /// Takes in a declaration of the top level.
    pub fn item(&mut self, item: &Item) -> Outcome<()> {
        match item {
            Item::Variables(variables) => {
                variables.iter().try_for_each(|variable| self.declare(variable, true))?
            }
            Item::Function(function) if function.body.is_some() => {
                self.functions.insert(function.name.clone(), function.clone());
            }
            Item::Function(_) => {}
        }
        Ok(())
    }

    /// Runs a statement as the next of `main`. Returns whether `main` goes on after it.
    pub fn continue_main(&mut self, statement: &Stmt) -> Outcome<bool> {
        Ok(matches!(self.statement(statement)?, Flow::Next))
    }

    /// The variables and elements in sight whose values nothing has read, the newest last.
    pub fn unread(&self) -> Vec<Expr> {
        let mut unread = Vec::new();
        for Binding { name, cells, is_array } in self.globals.iter().chain(&self.locals) {
            for (index, cell) in self.cells[cells.clone()].iter().enumerate() {
                if cell.accesses.written > cell.accesses.read {
                    let place = match is_array {
                        true => Expr::element(name, Expr::Number(index as i32)),
                        false => Expr::Name(name.clone()),
                    };
                    unread.push((cell.accesses.written, place));
                }
            }
        }
        unread.sort_by_key(|&(time, _)| time);
        unread.into_iter().map(|(_, place)| place).collect()
    }

    fn declare(&mut self, variable: &Variable, is_global: bool) -> Outcome<()> {
        let length = match variable.shape {
            Shape::Scalar => 1,
            Shape::Array(length) => length as usize,
            Shape::OpenArray => variable.values.len(),
        };
        let cells = self.allocate(length, is_global)?;
        let is_array = variable.shape != Shape::Scalar;
        let scope = if is_global { &mut self.globals } else { &mut self.locals };
        scope.push(Binding { name: variable.name.clone(), cells: cells.clone(), is_array });
        if !variable.values.is_empty() {
            let start = self.order.next_time();
            for (index, cell) in cells.enumerate() {
                let value = match variable.values.get(index) {
                    Some(value) => self.operand(start, value)?,
                    None => 0,
                };
                self.store(cell, value);
            }
        }
        Ok(())
    }

    fn allocate(&mut self, length: usize, is_global: bool) -> Outcome<Range<usize>> {
        let start = self.cells.len();
        if start + length > self.left.cells {
            return Err(Stopped);
        }
        self.cells.resize(start + length, Cell { is_global, ..Cell::default() });
        Ok(start..start + length)
    }

    /// Does `work`, and then forgets the variables that it declared.
    fn in_scope<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let (locals, cells) = (self.locals.len(), self.cells.len());
        let result = work(self);
        self.locals.truncate(locals);
        self.cells.truncate(cells);
        result
    }

    /// Does `work` as one step, and one level deeper.
    fn step<T>(&mut self, work: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        spend(&mut self.left.steps)?;
        spend(&mut self.left.nesting)?;
        let result = work(self);
        self.left.nesting += 1;
        result
    }

    fn statements(&mut self, statements: &[Stmt]) -> Outcome<Flow> {
        for statement in statements {
            let flow = self.statement(statement)?;
            if !matches!(flow, Flow::Next) {
                return Ok(flow);
            }
        }
        Ok(Flow::Next)
    }

    fn statement(&mut self, statement: &Stmt) -> Outcome<Flow> {
        self.step(|this| match statement {
            Stmt::Declare(variables) => {
                variables.iter().try_for_each(|variable| this.declare(variable, false))?;
                Ok(Flow::Next)
            }
            Stmt::Expr(Expr::Call(name, arguments)) => {
                this.call(name, arguments).map(|_| Flow::Next)
            }
            Stmt::Expr(expr) => this.value(expr).map(|_| Flow::Next),
            Stmt::Block(statements) => this.in_scope(|this| this.statements(statements)),
            Stmt::If(condition, then, otherwise) => match (this.value(condition)?, otherwise) {
                (0, Some(otherwise)) => this.statement(otherwise),
                (0, None) => Ok(Flow::Next),
                _ => this.statement(then),
            },
            Stmt::While(condition, body) => this.repeat(Some(condition), body, &[]),
            Stmt::For { init, condition, step, body } => this.in_scope(|this| {
                this.statements(init)?;
                this.repeat(condition.as_ref(), body, step)
            }),
            Stmt::Return(Some(value)) => Ok(Flow::Return(Some(this.value(value)?))),
            Stmt::Return(None) => Ok(Flow::Return(None)),
            Stmt::Break => Ok(Flow::Break),
            Stmt::Continue => Ok(Flow::Continue),
            Stmt::Empty | Stmt::Comment(_) => Ok(Flow::Next),
        })
    }

    fn repeat(&mut self, condition: Option<&Expr>, body: &Stmt, step: &[Stmt]) -> Outcome<Flow> {
        while condition.map_or(Ok(1), |condition| self.value(condition))? != 0 {
            match self.statement(body)? {
                Flow::Break => break,
                Flow::Return(value) => return Ok(Flow::Return(value)),
                Flow::Next | Flow::Continue => self.statements(step)?,
            };
        }
        Ok(Flow::Next)
    }

    fn value(&mut self, expr: &Expr) -> Outcome<i32> {
        let value = self.step(|this| this.compute(expr))?;
        Ok(self.note(value))
    }

    fn compute(&mut self, expr: &Expr) -> Outcome<i32> {
        let start = self.order.next_time();
        match expr {
            Expr::Number(value) => Ok(*value),
            Expr::Name(_) | Expr::Element(..) => {
                let cell = self.cell(expr)?;
                self.load(cell)
            }
            Expr::Call(name, arguments) => self.call(name, arguments)?.ok_or(Stopped),
            Expr::Binary(left, operator @ (BinaryOp::AndThen | BinaryOp::OrElse), right) => {
                let holds = self.value(left)? != 0;
                let is_decided = holds == (*operator == BinaryOp::OrElse);
                Ok(i32::from(if is_decided { holds } else { self.value(right)? != 0 }))
            }
            Expr::Binary(left, operator, right) => {
                let left = self.value(left)?;
                let right = self.operand(start, right)?;
                self.operate(left, *operator, right)
            }
            Expr::Assign(target, operator, value) => {
                let cell = self.cell(target)?;
                let old = if operator.is_some() { self.load(cell)? } else { 0 };
                let mut value = self.operand(start, value)?;
                if let Some(operator) = operator {
                    value = self.operate(old, *operator, value)?;
                }
                self.assign(start, cell, value);
                Ok(value)
            }
            Expr::Unary(operator, operand) => unary(*operator, self.value(operand)?).ok_or(Stopped),
            Expr::Increment { target, by, is_prefix } => {
                let cell = self.cell(target)?;
                let old = self.load(cell)?;
                let new = self.operate(old, BinaryOp::Add, *by)?;
                self.assign(start, cell, new);
                Ok(if *is_prefix { new } else { old })
            }
        }
    }

    /// The value of an operand whose fellows were evaluated from the time `start` on.
    fn operand(&mut self, start: u64, expr: &Expr) -> Outcome<i32> {
        self.order.begin_operand(start);
        let value = self.value(expr);
        self.order.end_operand();
        value
    }

    fn operate(&mut self, left: i32, operator: BinaryOp, right: i32) -> Outcome<i32> {
        if matches!(operator, BinaryOp::Divide | BinaryOp::Remainder) && left.min(right) < 0 {
            self.features.add(Feature::NegativeDivision);
        }
        Ok(self.note(binary(left, operator, right).ok_or(Stopped)?))
    }

    fn note(&mut self, value: i32) -> i32 {
        if value < 0 {
            self.features.add(Feature::Negative);
        }
        if i16::try_from(value).is_err() {
            self.features.add(Feature::LargeValue);
        }
        value
    }

    /// The result, if the function gives one.
    fn call(&mut self, name: &str, arguments: &[Expr]) -> Outcome<Option<i32>> {
        match name {
            "input" => {
                self.order.write(&mut self.input_accesses);
                self.consumed += 1;
                self.input.get(self.consumed - 1).map(|&value| Some(value)).ok_or(Stopped)
            }
            "output" => {
                let value = self.value(&arguments[0])?;
                self.order.write(&mut self.output_accesses);
                self.output.push(value);
                Ok(None)
            }
            _ => {
                let function = self.functions.get(name).ok_or(Stopped)?.clone();
                self.in_scope(|this| this.call_function(&function, arguments))
            }
        }
    }

    fn call_function(&mut self, function: &Function, arguments: &[Expr]) -> Outcome<Option<i32>> {
        let start = self.order.next_time();
        let mut parameters = Vec::new();
        for (parameter, argument) in function.parameters.iter().zip(arguments) {
            let is_array = parameter.shape != Shape::Scalar;
            let cells = match argument {
                Expr::Name(array) if is_array => self.cells_of(array)?,
                _ => {
                    let value = self.operand(start, argument)?;
                    let cells = self.allocate(1, false)?;
                    self.cells[cells.start].value = Some(value);
                    cells
                }
            };
            parameters.push(Binding { name: parameter.name.clone(), cells, is_array });
        }
        spend(&mut self.left.calls)?;
        let callers_locals = std::mem::replace(&mut self.locals, parameters);
        let flow = self.statements(function.body.as_deref().unwrap_or_default())?;
        self.locals = callers_locals;
        self.left.calls += 1;
        Ok(if let Flow::Return(value) = flow { value } else { None })
    }

    fn cells_of(&self, name: &Name) -> Outcome<Range<usize>> {
        let mut in_sight = self.globals.iter().chain(&self.locals);
        Ok(in_sight.rfind(|binding| binding.name == *name).ok_or(Stopped)?.cells.clone())
    }

    /// The cell of a variable or an element.
    fn cell(&mut self, place: &Expr) -> Outcome<usize> {
        match place {
            Expr::Name(name) => Ok(self.cells_of(name)?.start),
            Expr::Element(name, index) => {
                let index = usize::try_from(self.value(index)?).map_err(|_| Stopped)?;
                self.cells_of(name)?.nth(index).ok_or(Stopped)
            }
            _ => Err(Stopped),
        }
    }

    fn load(&mut self, cell: usize) -> Outcome<i32> {
        let cell = &mut self.cells[cell];
        self.order.read(&mut cell.accesses);
        if cell.is_global && cell.value.is_none() {
            self.reads_unset_global = true;
            return Ok(0);
        }
        cell.value.ok_or(Stopped)
    }

    /// Stores the result of an assignment that began at the time `start`. In `x = x++` either store
    /// may be the last. A store inside a called function is over by the time that it returns.
    fn assign(&mut self, start: u64, cell: usize, value: i32) {
        let Cell { accesses, writer, .. } = self.cells[cell];
        self.order.matters |= accesses.written >= start && writer == self.left.calls;
        self.store(cell, value);
    }

    fn store(&mut self, cell: usize, value: i32) {
        let cell = &mut self.cells[cell];
        self.order.write(&mut cell.accesses);
        cell.value = Some(value);
        cell.writer = self.left.calls;
    }
}
