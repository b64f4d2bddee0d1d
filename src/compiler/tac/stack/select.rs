//! Instruction selection: the stack code for each three-address instruction.

use cmvm::Instruction::{self as Machine, *};
use cmvm::Listing;

use super::frame::Frame;
use super::schedule::{Fate, Schedule};
use super::{Line, What, Writer};
use crate::compiler::emit::stack::{Slot, instructions};
use crate::compiler::ir::{BinaryOp, Scalar};
use crate::compiler::tac::{Function, Instruction, Kind, Label, Op, Operand, TextId, Var};

pub(super) fn run(
    writer: &mut Writer,
    function: &Function,
    schedule: &Schedule,
    frame: &Frame,
    ends_program: bool,
) -> Vec<Line> {
    let mut selector = Selector {
        labels: vec![None; function.label_count as usize],
        writer,
        function,
        schedule,
        frame,
        ends_program,
        stack: Vec::new(),
        cells: vec![None; function.variables.len()],
        lines: Vec::new(),
    };
    for position in 0..function.body.len() {
        for &(operand, reader) in schedule.pushes[position].iter().rev() {
            let code = selector.push(operand, &function.body[reader]);
            selector.stack.push(None);
            selector.emit(code, reader);
        }
        selector.instruction(position);
    }
    selector.lines
}

/// The operands that an instruction needs on the stack. Any other is part of its code.
pub(super) fn pushed_operands(function: &Function, instruction: &Instruction) -> Vec<Operand> {
    let mut operands = instruction.operands.clone();
    match (instruction.op, &instruction.operands[..]) {
        (Op::Fail | Op::Write { .. }, [Operand::Text(_)]) => operands.clear(),
        (Op::Load | Op::Store, &[_, Operand::Int(_), ..]) => {
            operands.remove(1);
            if fixed_element(function, instruction)
                .is_some_and(|(it, _)| function[it].kind != Kind::Local)
            {
                operands.remove(0);
            }
        }
        _ => {}
    }
    operands
}

/// The array and the index of a load or a store whose cell is known before the program runs.
fn fixed_element(function: &Function, instruction: &Instruction) -> Option<(Var, i32)> {
    let (Op::Load | Op::Store, &[Operand::Var(array), Operand::Int(index), ..]) =
        (instruction.op, &instruction.operands[..])
    else {
        return None;
    };
    let is_fixed =
        function.is_stack_array(array) && (0..function[array].ty.cells()).contains(&index);
    is_fixed.then_some((array, index))
}

pub(super) fn zero(kind: Scalar, listing: &mut Listing) -> Machine {
    match kind {
        Scalar::Real => Pushf(0.0),
        Scalar::Str => Pushs(listing.text("")),
        Scalar::Int | Scalar::Bool | Scalar::Char => Pushi(0),
    }
}

struct Selector<'a, 's> {
    writer: &'a mut Writer<'s>,
    function: &'a Function,
    schedule: &'a Schedule,
    frame: &'a Frame,
    ends_program: bool,
    labels: Vec<Option<cmvm::Label>>,
    /// The cells above the frame, each with the variable that is waiting there, if any.
    stack: Vec<Option<Var>>,
    /// For each variable that is waiting, the offset of its cell from `fp`.
    cells: Vec<Option<i32>>,
    lines: Vec<Line>,
}

impl Selector<'_, '_> {
    fn instruction(&mut self, position: usize) {
        let fate = self.schedule.fate(position);
        let instruction = &self.function.body[position];
        let remaining = self.stack.len() - pushed_operands(self.function, instruction).len();
        for var in self.stack.drain(remaining..).flatten() {
            self.cells[var.0] = None;
        }
        let mut leaves_value = instruction.result.is_some() || instruction.op.is_check();
        if let Op::Label(label) = instruction.op {
            let what = What::Label(self.label(label));
            leaves_value = matches!(fate, Fate::Kept { .. });
            self.lines.push(Line { what, origin: position, depth: self.depth() });
        }
        let code = self.operation(position);
        if !leaves_value {
            return self.emit(code, position);
        }
        let cell = self.depth();
        self.stack.push(None);
        self.emit(code, position);
        self.stack.pop();
        match (fate, instruction.result) {
            (Fate::Kept { var, .. }, _) => {
                self.cells[var.0] = Some(cell);
                self.stack.push(Some(var));
            }
            // The value travels to the label, where it is counted.
            (Fate::Joins(_), _) => {}
            (Fate::Stored, Some(result)) => match self.slot(result) {
                Slot::Global(offset) => self.emit([Storeg(offset)], position),
                Slot::Frame(offset) => self.emit([Storel(offset)], position),
            },
            _ => self.emit([Pop(1)], position),
        }
    }

    /// The code that replaces an instruction's operands by its result.
    fn operation(&mut self, position: usize) -> Vec<Machine> {
        let (function, instruction) = (self.function, &self.function.body[position]);
        match (instruction.op, &instruction.operands[..]) {
            (Op::Label(_) | Op::Copy | Op::CharToString | Op::Deleted, _) => Vec::new(),
            (Op::Goto(label), _) => vec![Jump(self.label(label))],
            (Op::IfFalse(label), _) => vec![Jz(self.label(label))],
            (Op::Return, operands) => self.leave(!operands.is_empty()),
            (Op::Binary(BinaryOp::NotEqual, Scalar::Int), _) if self.is_only_tested(position) => {
                vec![Sub]
            }
            (Op::Binary(op, kind), _) => {
                instructions::binary(op, kind.with_rank(0), function.is_sanitized())
            }
            (Op::Negate(_), _) => vec![Pushf(-1.0), Fmul],
            (Op::Not, _) => vec![Not],
            (Op::Address(var), _) => self.address(var),
            (Op::LoadThrough, _) => vec![Load(0)],
            (Op::StoreThrough, _) => vec![Store(0)],
            (Op::Load, &[_, Operand::Int(index)]) => {
                vec![self.access(instruction, index, Load, Pushg)]
            }
            (Op::Store, &[_, Operand::Int(index), _]) => {
                vec![self.access(instruction, index, Store, Storeg)]
            }
            (Op::Load, _) => vec![Loadn],
            (Op::Store, _) => vec![Storen],
            (Op::Row(columns), _) => vec![Pushi(columns), Mul, Padd],
            (Op::Call(callee), arguments) => {
                let mut code = vec![Pusha(self.writer.functions[callee.0]), Call];
                code.extend(pop(arguments.len() as i32 - i32::from(instruction.result.is_some())));
                code
            }
            (Op::Builtin(builtin), _) => instructions::builtin(builtin).to_vec(),
            (Op::NewVector(kind), sizes) => {
                vec![zero(kind, &mut self.writer.listing), Array(sizes.len() as i32)]
            }
            (Op::Write { kind, newline }, operands) => {
                let mut code = match operands {
                    [] => Vec::new(),
                    [Operand::Text(text)] => {
                        instructions::write_literal(function.text(*text), &mut self.writer.listing)
                    }
                    _ => vec![instructions::write(kind.with_rank(0))],
                };
                if newline {
                    code.push(Writeln);
                }
                code
            }
            (Op::Fail, operands) => {
                let [Operand::Text(message)] = operands else {
                    unreachable!("`fail` has a message")
                };
                let mut code = vec![Err(self.text(*message))];
                // It is never reached, but every path must leave the same stack.
                code.extend(instruction.result.map(|_| Pushi(0)));
                code
            }
            (Op::Check(low, high), _) => vec![Check(low, high)],
            (Op::CheckSet(message), _) => vec![Checkset(self.text(message))],
            (Op::Unset, _) => vec![Pushundef],
            (Op::Allocate(cells), _) => vec![Alloc(cells)],
        }
    }

    /// Whether the result at `position` goes straight into a jump, which asks only if it is 0.
    fn is_only_tested(&self, position: usize) -> bool {
        let next = self.function.body.get(position + 1);
        next.is_some_and(|it| matches!(it.op, Op::IfFalse(_)))
            && matches!(self.schedule.fate(position), Fate::Kept { last_use, .. } if last_use == position + 1)
    }

    /// A load or a store at a constant index.
    fn access(
        &self,
        instruction: &Instruction,
        index: i32,
        through_address: fn(i32) -> Machine,
        of_global: fn(i32) -> Machine,
    ) -> Machine {
        match fixed_element(self.function, instruction).map(|(array, _)| self.slot(array)) {
            Some(Slot::Global(offset)) => of_global(offset.saturating_add(index)),
            // Native code keeps a cell that `pushl` names in a register, which an element must not be.
            Some(Slot::Frame(offset)) => through_address(offset.saturating_add(index)),
            None => through_address(index),
        }
    }

    fn leave(&self, has_value: bool) -> Vec<Machine> {
        if self.ends_program {
            return vec![Stop];
        }
        let mut code = Vec::new();
        if has_value {
            code.push(Storel(-(self.function.parameter_count.max(1) as i32)));
        }
        code.extend(pop(self.depth()));
        code.push(Return);
        code
    }

    fn push(&mut self, operand: Operand, reader: &Instruction) -> Vec<Machine> {
        match operand {
            Operand::Int(value) => vec![Pushi(value)],
            Operand::Real(bits) => vec![Pushf(f64::from_bits(bits))],
            Operand::Text(text) => vec![Pushs(self.text(text))],
            Operand::Var(var) if self.function.is_stack_array(var) => {
                if fixed_element(self.function, reader).is_some() {
                    vec![Pushfp]
                } else {
                    self.address(var)
                }
            }
            Operand::Var(var) => match self.slot(var) {
                Slot::Global(offset) => vec![Pushg(offset)],
                Slot::Frame(offset) => vec![Pushl(offset)],
            },
        }
    }

    fn address(&self, var: Var) -> Vec<Machine> {
        match self.slot(var) {
            Slot::Global(0) => vec![Pushgp],
            Slot::Frame(0) => vec![Pushfp],
            Slot::Global(offset) => vec![Pushgp, Pushi(offset), Padd],
            Slot::Frame(offset) => vec![Pushfp, Pushi(offset), Padd],
        }
    }

    /// Where a variable is at this point.
    fn slot(&self, var: Var) -> Slot {
        match self.function[var].kind {
            Kind::Global(number) => Slot::Global(self.writer.globals.offsets[number]),
            _ => {
                Slot::Frame(self.cells[var.0].or(self.frame.offsets[var.0]).expect("it has a cell"))
            }
        }
    }

    fn text(&mut self, id: TextId) -> cmvm::Text {
        self.writer.listing.text(self.function.text(id))
    }

    fn label(&mut self, label: Label) -> cmvm::Label {
        *self.labels[label.0 as usize].get_or_insert_with(|| self.writer.new_label())
    }

    fn depth(&self) -> i32 {
        self.frame.size.saturating_add(self.stack.len() as i32)
    }

    fn emit(&mut self, code: impl IntoIterator<Item = Machine>, origin: usize) {
        let depth = self.depth();
        self.lines.extend(code.into_iter().map(|it| Line { what: What::Run(it), origin, depth }));
    }
}

fn pop(cells: i32) -> Option<Machine> {
    (cells > 0).then_some(Pop(cells))
}
