//! A program in three-address code: its functions, and their variables.

use std::ops::Index;
use std::sync::Arc;

use super::{Instruction, Label, Op, Operand, TextId, Var};
use crate::compiler::ir::{BinaryOp, FunctionId, Scalar, Type};
use crate::compiler::source::Span;

#[derive(Clone)]
pub(crate) struct Code {
    pub globals: Vec<Variable>,
    /// In the order of their ids. One whose calls have all been inlined is left out.
    pub functions: Vec<Function>,
    /// The function that runs first.
    pub entry: FunctionId,
    pub tables: Arc<Tables>,
}

/// What all the functions of a program share.
#[derive(Default)]
pub(crate) struct Tables {
    pub function_names: Vec<String>,
    /// The first is the empty string.
    pub texts: Vec<String>,
    pub checks: Checks,
}

/// Which of the run-time checks are written out as instructions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Checks {
    /// None, as in the textbook. Such code is only for reading.
    #[default]
    Hidden,
    /// Those of array indices.
    Indices,
    /// Those of `--sanitize` too. Integer arithmetic then faults on overflow.
    All,
}

#[derive(Clone)]
pub(crate) struct Function {
    pub id: FunctionId,
    pub name: String,
    pub span: Span,
    pub result: Type,
    /// The parameters, and then the locals, the temporaries and the globals that it names.
    pub variables: Vec<Variable>,
    pub parameter_count: usize,
    pub body: Vec<Instruction>,
    pub temporary_count: usize,
    pub label_count: u32,
    /// The number that its first label is printed with.
    pub first_label: u32,
    pub tables: Arc<Tables>,
}

#[derive(Clone, Debug)]
pub(crate) struct Variable {
    pub name: String,
    pub kind: Kind,
    pub ty: Type,
    /// Whether it holds the address of a variable of type `ty`, as a `var` parameter does.
    pub is_pointer: bool,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// With its place in [`Code::globals`].
    Global(usize),
    Parameter,
    /// It holds zero when the function starts.
    Local,
    /// It is always assigned before it is read.
    Temporary,
}

impl Variable {
    /// Whether it is declared as an array. A parameter or a temporary can only point at one.
    pub fn is_array(&self) -> bool {
        self.ty.length().is_some() && self.kind != Kind::Temporary
    }
}

impl Index<Var> for Function {
    type Output = Variable;
    fn index(&self, var: Var) -> &Variable {
        &self.variables[var.0]
    }
}

impl Code {
    /// A function's place in `functions`.
    pub fn index_of(&self, id: FunctionId) -> usize {
        self.functions.partition_point(|function| function.id < id)
    }

    /// The number of instructions, not counting labels.
    pub fn size(&self) -> usize {
        self.functions.iter().map(Function::size).sum()
    }
}

impl Function {
    pub fn vars(&self) -> impl Iterator<Item = Var> + use<> {
        (0..self.variables.len()).map(Var)
    }

    /// The number of instructions, not counting labels.
    pub fn size(&self) -> usize {
        self.body.iter().filter(|instruction| !instruction.op.is_label()).count()
    }

    /// The function that each of its calls goes to.
    pub fn callees(&self) -> impl Iterator<Item = FunctionId> {
        self.body.iter().filter_map(|instruction| match instruction.op {
            Op::Call(callee) => Some(callee),
            _ => None,
        })
    }

    pub fn text(&self, id: TextId) -> &str {
        &self.tables.texts[id.0 as usize]
    }

    pub fn is_sanitized(&self) -> bool {
        self.tables.checks == Checks::All
    }

    /// Whether it is an array whose elements lie on the stack, so that its value is a fixed address.
    pub fn is_stack_array(&self, var: Var) -> bool {
        self[var].is_array() && !self.is_sanitized()
    }

    /// Whether it declares an array of its own.
    pub fn has_local_array(&self) -> bool {
        self.variables.iter().any(|variable| variable.is_array() && variable.kind == Kind::Local)
    }

    /// Whether running the instruction may stop the program.
    pub fn can_fault(&self, instruction: &Instruction) -> bool {
        use BinaryOp::{Add, Divide, Modulo, Multiply, Remainder, Subtract};
        let overflow_faults = self.is_sanitized();
        match (instruction.op, &instruction.operands[..]) {
            (Op::Binary(Divide | Remainder | Modulo, Scalar::Int), [_, Operand::Int(1..)]) => false,
            (Op::Binary(Divide, Scalar::Int) | Op::Binary(Remainder | Modulo, _), _) => true,
            (Op::Binary(Add | Subtract | Multiply, Scalar::Int), _) => overflow_faults,
            (Op::Negate(Scalar::Int), _) => overflow_faults,
            // The VM itself checks an index into the heap.
            (Op::Load | Op::Store, [Operand::Var(array), ..]) => {
                self.is_sanitized() || matches!(self[*array].ty, Type::Vector(..))
            }
            (Op::NewVector(_), sizes) => {
                !sizes.iter().all(|size| matches!(size, Operand::Int(0..)))
            }
            (Op::Builtin(builtin), _) => builtin.has_effect(),
            (Op::Call(_) | Op::Fail | Op::Check(..) | Op::CheckSet(_), _) => true,
            _ => false,
        }
    }

    pub fn add_variable(&mut self, variable: Variable) -> Var {
        self.variables.push(variable);
        Var(self.variables.len() - 1)
    }

    pub fn new_temporary(&mut self, ty: Type) -> Var {
        self.temporary_count += 1;
        let (name, kind) = (format!("t{}", self.temporary_count), Kind::Temporary);
        self.add_variable(Variable { name, kind, ty, is_pointer: false, span: self.span })
    }

    /// A new temporary that can hold the value of `model`.
    pub fn temporary_like(&mut self, model: Var) -> Var {
        let temporary = self.new_temporary(self[model].ty);
        self.variables[temporary.0].is_pointer = self[model].is_pointer;
        temporary
    }

    pub fn new_label(&mut self) -> Label {
        self.label_count += 1;
        Label(self.label_count - 1)
    }

    /// The instruction that gives a local the value that it has when its function starts.
    pub fn zeroing(&self, local: Var, origin: &Instruction) -> Instruction {
        let (op, operands) = match self[local].ty {
            Type::Real => (Op::Copy, vec![Operand::real(0.0)]),
            Type::Str => (Op::Copy, vec![Operand::Text(TextId(0))]),
            Type::Vector(kind, rank) => (Op::NewVector(kind), vec![Operand::Int(0); rank as usize]),
            _ => (Op::Copy, vec![Operand::Int(0)]),
        };
        origin.sibling(op, Some(local), operands)
    }

    /// For each label, its position in the body.
    pub fn label_positions(&self) -> Vec<usize> {
        let mut positions = vec![usize::MAX; self.label_count as usize];
        for (position, instruction) in self.body.iter().enumerate() {
            if let Op::Label(label) = instruction.op {
                positions[label.0 as usize] = position;
            }
        }
        positions
    }

    /// Puts each new instruction in front of the one that now has its position, and drops the
    /// deleted ones. Those for one position keep their order.
    pub fn splice(&mut self, mut additions: Vec<(usize, Instruction)>) {
        if !additions.is_empty() {
            additions.sort_by_key(|(position, _)| *position);
            let mut body = Vec::with_capacity(self.body.len() + additions.len());
            let mut additions = additions.into_iter().peekable();
            for (position, instruction) in self.body.drain(..).enumerate() {
                while let Some((_, added)) = additions.next_if(|(at, _)| *at == position) {
                    body.push(added);
                }
                body.push(instruction);
            }
            body.extend(additions.map(|(_, added)| added));
            self.body = body;
        }
        self.drop_deleted();
    }

    pub fn drop_deleted(&mut self) {
        self.body.retain(|instruction| instruction.op != Op::Deleted);
    }
}
