//! The parts of a running machine as a page draws them: frames, values and instructions.
//!
//! The explorer records these for every step, and the playground asks for them at each stop.

use cmvm::{Instruction, Value};
use serde::Serialize;

use super::places::{PageSpan, Places};
use crate::compiler::executable::{Compilation, Executable};
use crate::compiler::ir::{Role, Type};
use crate::compiler::text::shorten;
use crate::tools::inspect::frames::{CellKind, Frame, Frames};

/// An area of memory is the stack, which has this number, or the heap block of any other number.
pub(crate) const STACK: i64 = -1;

const LONGEST_NAME: usize = 40;

/// What a cell holds.
#[derive(Serialize)]
#[serde(untagged)]
pub(crate) enum PageValue {
    Text(String),
    /// An area of memory, and the number of a cell in it.
    Address(i64, i64),
}

/// The span that an instruction comes from, its mnemonic, and its line in the assembly.
pub(crate) type PageInstruction = (Option<PageSpan>, &'static str, usize);

/// What all the frames of one function have in common.
#[derive(Serialize)]
pub(crate) struct Shape {
    name: String,
    /// What lies in the frame, from its first cell up to its operands.
    variables: Vec<Variable>,
    /// What to call the cells after those.
    rest: &'static str,
}

#[derive(Serialize)]
struct Variable {
    name: String,
    kind: &'static str,
    /// In cells.
    size: usize,
    form: Form,
    /// Of a matrix. Anything else has 0.
    columns: u32,
    span: Option<PageSpan>,
}

/// How a variable's cells are drawn.
#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum Form {
    Plain,
    Bool,
    Char,
    Array,
}

/// Where one frame lies: its first cell; its `fp`, which at depth 0 is `None` until `start` has
/// run; and the span and the line of the call that made it, if the user wrote that call.
pub(crate) type Extent = (usize, Option<usize>, Option<(PageSpan, usize)>);

pub(crate) struct Describer<'a> {
    executable: &'a Executable<'a>,
    pub places: &'a Places<'a>,
    /// Where the program's first `start` is.
    start: Option<usize>,
}

impl<'a> Describer<'a> {
    pub fn new(executable: &'a Executable<'a>, places: &'a Places<'a>) -> Describer<'a> {
        let start =
            executable.program.instructions().iter().position(|it| *it == Instruction::Start);
        Describer { executable, places, start }
    }

    pub fn value(&self, value: &Value) -> PageValue {
        match *value {
            Value::Stack(index) => PageValue::Address(STACK, index),
            Value::Heap { block, offset } => PageValue::Address(block as i64, offset),
            Value::Code(pc) => match self.executable.program.label_at(pc) {
                Some(label) => PageValue::Text(shorten(label, LONGEST_NAME)),
                None => PageValue::Text(value.to_string()),
            },
            _ => PageValue::Text(value.to_string()),
        }
    }

    /// There is no instruction once the program has ended.
    pub fn instruction(&self, pc: usize) -> Option<PageInstruction> {
        let program = &self.executable.program;
        let mnemonic = program.instructions().get(pc)?.description().mnemonic;
        Some((self.places.span_if_any(Some(self.executable.span(pc))), mnemonic, program.line(pc)))
    }

    pub fn extent(&self, frames: Frames, frame: Frame) -> Extent {
        // The machine does not note that `start` has run. With no globals it leaves `fp` at 0, and
        // then only the place in the code tells.
        let is_before_start =
            frame.depth == 0 && frame.fp == 0 && self.start.is_some_and(|start| frame.pc <= start);
        let fp = if is_before_start { None } else { Some(frame.fp) };

        // In a compiled program the outermost call is the compiler's own.
        let first_written_call = if self.executable.compilation.is_some() { 2 } else { 1 };
        let mut call = None;
        if frame.depth >= first_written_call {
            let span = self.executable.span(frames.at(frame.depth - 1).pc);
            call = Some((self.places.span(span), self.places.source.line(span)));
        }
        (frames.cells(frame).start, fp, call)
    }

    pub fn shape(&self, frames: Frames, frame: Frame) -> Shape {
        let name = shorten(frames.name(frame).unwrap_or_default(), LONGEST_NAME);
        match &self.executable.compilation {
            Some(compilation) if !compilation.assembly.is_optimised => Shape {
                name,
                variables: self.variables(frames, frame, compilation),
                rest: "operand",
            },
            // Assembly names no cell, and optimised code keeps a variable in no fixed one.
            _ => Shape { name, variables: Vec::new(), rest: "" },
        }
    }

    fn variables(&self, frames: Frames, frame: Frame, compilation: &Compilation) -> Vec<Variable> {
        let (mut variables, mut index) = (Vec::new(), frames.cells(frame).start);
        loop {
            let cell = frames.cell(index);
            if cell.kind == CellKind::Operand {
                return variables;
            }
            let variable = cell.variable.map(|id| &compilation.checked.program[id]);
            // A reference parameter holds an address, whatever its type is.
            let held_type = variable.filter(|it| it.role != Role::Reference).map(|it| it.ty);
            let (form, columns) = match held_type {
                Some(Type::Bool) => (Form::Bool, 0),
                Some(Type::Char) => (Form::Char, 0),
                _ if compilation.assembly.layout.arrays_on_heap => (Form::Plain, 0),
                Some(Type::Array(_)) => (Form::Array, 0),
                Some(Type::Matrix(_, columns)) => (Form::Array, columns),
                _ => (Form::Plain, 0),
            };
            let name = variable.map_or(cell.kind.name(), |it| &it.name);
            variables.push(Variable {
                name: shorten(name, LONGEST_NAME),
                kind: cell.kind.name(),
                size: cell.group.len(),
                form,
                columns,
                span: self.places.span_if_any(variable.map(|it| it.span)),
            });
            index = cell.group.end;
        }
    }
}
