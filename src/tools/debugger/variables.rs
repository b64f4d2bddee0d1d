//! What a shell may ask of a stopped program: its calls, its variables and expressions over them.

use super::data::{Evaluated, Expr, Object};
use super::{Answer, Debugger};
use crate::compiler::ir::VariableId;
use crate::compiler::lang::Symbol;
use crate::tools::inspect::frames::Frame;

pub(crate) struct Variable<'a> {
    pub name: &'a str,
    /// In the language's own words, such as `int[10]`.
    pub type_name: &'a str,
    pub object: Object,
}

impl<'a> Debugger<'a> {
    /// The frames that are worth looking at, the innermost first. There are none after the end.
    pub fn calls(&self) -> impl ExactSizeIterator<Item = Frame> {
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
}
