//! What a shell may do with a stopped program: list its calls and variables, work out expressions,
//! and set a variable.

use cmvm::Value;

use super::data::{Array, Change, Difference, Evaluated, Expr, Object};
use super::{Answer, Debugger};
use crate::compiler::diagnostic::quote;
use crate::compiler::ir::{BinaryOp, VariableId};
use crate::compiler::lang::Symbol;
use crate::tools::inspect::Address;
use crate::tools::inspect::frames::Frame;

pub(crate) struct Variable<'a> {
    pub name: &'a str,
    /// In the language's own words, such as `int[10]`.
    pub type_name: &'a str,
    pub object: Object,
}

impl<'a> Debugger<'a> {
    /// The frames that are worth looking at, the innermost first. There are none after the end.
    pub fn calls(&self) -> impl ExactSizeIterator<Item = Frame> + DoubleEndedIterator {
        let frames = self.frames();
        // Outside all calls, a compiled program has only the code that calls its first function.
        let outermost = usize::from(self.executable.compilation.is_some()).min(frames.depth());
        let end = if frames.machine.is_finished() { outermost } else { frames.depth() + 1 };
        (outermost..end).rev().map(move |depth| frames.at(depth))
    }

    /// The arguments and locals that are in scope where a frame stands. Assembly has none.
    pub fn locals(&self, frame: Frame) -> Vec<Variable<'a>> {
        self.variables(self.lines().scope(frame.pc).locals(), frame)
    }

    /// The global variables. Assembly has none.
    pub fn globals(&self) -> Vec<Variable<'a>> {
        self.variables(self.lines().scope(0).globals(), self.frames().at(0))
    }

    /// In place of locals, assembly has a frame's cells from `fp` up.
    pub fn local_cells(&self, frame: Frame) -> Array {
        let length = self.frames().cells(frame).end.saturating_sub(frame.fp);
        Array::of_cells(Address::Stack(frame.fp as i64), length)
    }

    /// In place of globals, assembly has the cells that were pushed before `start`.
    pub fn global_cells(&self) -> Array {
        let outermost = self.frames().at(0);
        // Until `start` runs, nothing says where the globals end.
        let length =
            if outermost.fp > 0 { outermost.fp } else { self.frames().cells(outermost).end };
        Array::of_cells(Address::Stack(0), length)
    }

    fn variables(&self, symbols: Vec<(&'a Symbol, VariableId)>, frame: Frame) -> Vec<Variable<'a>> {
        let mut variables = Vec::new();
        for (symbol, id) in symbols {
            let object = Object::variable(self.frames(), frame, id);
            variables.push(Variable { name: &symbol.name, type_name: &symbol.type_name, object });
        }
        variables
    }

    /// Reads an expression, with the names that are in scope where a frame stands.
    pub fn parse(&self, text: &str, frame: Frame) -> Answer<Expr> {
        Expr::parse(text, self.lines().scope(frame.pc))
    }

    pub fn evaluate(&self, text: &str, frame: Frame) -> Answer<Evaluated> {
        self.parse(text, frame)?.evaluate(self.frames(), frame)
    }

    /// Whether all the variables of an expression that was read earlier are in scope in a frame.
    pub fn is_in_scope(&self, expr: &Expr, frame: Frame) -> bool {
        let in_scope = self.lines().scope(frame.pc).locals();
        expr.locals(self.executable).iter().all(|id| in_scope.iter().any(|it| it.1 == *id))
    }

    /// Whether an expression such as `i = 3`, which compares as in Pascal, could be meant to assign.
    pub fn looks_like_assignment(&self, text: &str, frame: Frame) -> bool {
        let scope = self.lines().scope(frame.pc);
        let assignment = Expr::parse_assignment(text, scope);
        matches!(Expr::parse(text, scope), Ok(Expr::Binary(BinaryOp::Equal, ..)))
            && matches!(assignment, Ok((_, Expr::Variable(_) | Expr::Subscript(..), _)))
    }

    /// Obeys `TARGET = VALUE`, with the names that are in scope where a frame stands.
    pub fn assign(&mut self, text: &str, frame: Frame) -> Answer<Change> {
        let (name, target, value) = Expr::parse_assignment(text, self.lines().scope(frame.pc))?;
        let Some(object) = target.object(self.frames(), frame)? else {
            return Err(format!("{} is no variable, element or cell", quote(name)));
        };
        let old = object.show(self.frames(), 0);
        self.set(object, value.value(self.frames(), frame)?)?;
        let new = object.show(self.frames(), 0);
        Ok(Change {
            name: name.to_owned(),
            object,
            owner: None,
            new,
            difference: Difference::Was(old),
        })
    }

    /// Gives a variable, an element or a cell a value.
    ///
    /// This becomes part of the run: going back undoes it, and going forwards again repeats it.
    /// Whatever had been run beyond this step is forgotten.
    fn set(&mut self, object: Object, value: Value) -> Answer<()> {
        // A call to such an address would make a frame that does not match any function's layout.
        if self.executable.compilation.is_some() && matches!(value, Value::Code(_)) {
            return Err("a compiled program cannot be given a code address".to_owned());
        }
        let (address, value) = object.assignment(value)?;
        self.store(address, value)
    }
}
