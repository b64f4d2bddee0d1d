//! One three-address instruction: an operation, its operands and its result. The textbook calls
//! this form a quadruple.

use crate::compiler::emit::stack::InlinedCall;
use crate::compiler::ir::{BinaryOp, Builtin, FunctionId, Scalar};
use crate::compiler::source::Span;

/// A variable or a temporary, by its place in [`Function::variables`](super::Function::variables).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Var(pub usize);

/// The labels of a function are numbered from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Label(pub u32);

/// One of the program's strings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct TextId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operand {
    Int(i32),
    /// The bits of a real, so that 0.0 and -0.0 are different constants.
    Real(u64),
    Text(TextId),
    /// The value of an array variable is its address.
    Var(Var),
}

/// What an instruction does. In the comments `x` is its result, and `a`, `b` and `c` its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Op {
    Label(Label),
    Goto(Label),
    /// `if_false a goto L`
    IfFalse(Label),
    /// `return a`, or with no operand `return`.
    Return,
    /// `x = a`
    Copy,
    /// `x = a + b`, on integers, reals or strings.
    Binary(BinaryOp, Scalar),
    /// `x = -a`
    Negate(Scalar),
    /// `x = !a`
    Not,
    /// `x = &v`
    Address(Var),
    /// `x = *a`
    LoadThrough,
    /// `*a = b`
    StoreThrough,
    /// `x = a[b]`
    Load,
    /// `x = a[b]`, the address of a row in a matrix with so many columns.
    Row(i32),
    /// `a[b] = c`
    Store,
    /// The operands are the arguments. It is printed with a `param` line for each.
    Call(FunctionId),
    Builtin(Builtin),
    /// The operands are the sizes.
    NewVector(Scalar),
    /// Marks the character `a` as text to print. Its value stays the same.
    CharToString,
    /// Prints `a` if there is one, and then perhaps ends the line.
    Write {
        kind: Scalar,
        newline: bool,
    },
    /// Faults with the message `a`.
    Fail,
    /// Faults unless the index `a` lies within these bounds.
    Check(i32, i32),
    /// Under `--sanitize`: faults with this message if `a` is unset.
    CheckSet(TextId),
    /// Under `--sanitize`: `x` has no value.
    Unset,
    /// Under `--sanitize`: `x` is a new array of so many unset elements.
    Allocate(i32),
    /// Stands in for a deleted instruction until the pass ends, so that positions do not shift.
    Deleted,
}

#[derive(Clone, Debug)]
pub(crate) struct Instruction {
    pub op: Op,
    pub result: Option<Var>,
    pub operands: Vec<Operand>,
    /// The source that it comes from, which a fault points at.
    pub span: Span,
    /// For a call, the source of each argument.
    pub argument_spans: Box<[Span]>,
    /// The calls, innermost first, whose inlining brought it here.
    pub inlined: Vec<InlinedCall>,
}

impl Operand {
    pub fn real(value: f64) -> Operand {
        Operand::Real(value.to_bits())
    }

    pub fn as_var(self) -> Option<Var> {
        match self {
            Operand::Var(var) => Some(var),
            _ => None,
        }
    }
}

impl Op {
    /// Where it may jump to.
    pub fn target(self) -> Option<Label> {
        match self {
            Op::Goto(label) | Op::IfFalse(label) => Some(label),
            _ => None,
        }
    }

    pub fn is_label(self) -> bool {
        matches!(self, Op::Label(_))
    }

    pub fn is_check(self) -> bool {
        matches!(self, Op::Check(..) | Op::CheckSet(_))
    }

    /// Whether it ends a basic block.
    pub fn transfers_control(self) -> bool {
        matches!(self, Op::Goto(_) | Op::IfFalse(_) | Op::Return)
    }

    /// Whether it computes a value that depends only on its operands and on the memory it reads.
    pub fn is_expression(self) -> bool {
        match self {
            Op::Binary(..) | Op::Negate(_) | Op::Not | Op::Address(_) => true,
            Op::LoadThrough | Op::Load | Op::Row(_) => true,
            // Each conversion to characters makes a vector of its own.
            Op::Builtin(builtin) => !builtin.has_effect() && builtin != Builtin::StrToChars,
            _ => false,
        }
    }

    /// Whether it does more than give a result. A fault does not count.
    pub fn has_effect(self) -> bool {
        match self {
            Op::Label(_) | Op::Goto(_) | Op::IfFalse(_) | Op::Return => true,
            Op::StoreThrough | Op::Store | Op::Call(_) | Op::Write { .. } => true,
            Op::Builtin(builtin) => builtin.has_effect(),
            _ => false,
        }
    }

    /// The comparison that holds just when this one does not. Reals have none, because every
    /// ordering of a NaN is false.
    pub fn opposite(self) -> Option<Op> {
        use BinaryOp::*;
        let Op::Binary(op, kind) = self else { return None };
        let opposite = match op {
            Equal => NotEqual,
            NotEqual => Equal,
            _ if kind == Scalar::Real => return None,
            Less => GreaterEqual,
            LessEqual => Greater,
            Greater => LessEqual,
            GreaterEqual => Less,
            _ => return None,
        };
        Some(Op::Binary(opposite, kind))
    }

    /// The operation that gives the same result with the two operands exchanged.
    pub fn mirrored(self) -> Option<Op> {
        use BinaryOp::*;
        let Op::Binary(op, kind @ (Scalar::Int | Scalar::Real)) = self else { return None };
        let mirrored = match op {
            Add | Multiply | Equal | NotEqual | And | Or => op,
            Less => Greater,
            LessEqual => GreaterEqual,
            Greater => Less,
            GreaterEqual => LessEqual,
            _ => return None,
        };
        Some(Op::Binary(mirrored, kind))
    }
}

impl Instruction {
    pub fn new(op: Op, result: Option<Var>, operands: Vec<Operand>, span: Span) -> Instruction {
        Instruction { op, result, operands, span, argument_spans: [].into(), inlined: Vec::new() }
    }

    /// Another instruction that comes from the same place in the source.
    pub fn sibling(&self, op: Op, result: Option<Var>, operands: Vec<Operand>) -> Instruction {
        Instruction {
            inlined: self.inlined.clone(),
            ..Instruction::new(op, result, operands, self.span)
        }
    }

    /// The variables among its operands.
    pub fn reads(&self) -> impl Iterator<Item = Var> {
        self.operands.iter().filter_map(|operand| operand.as_var())
    }

    /// Makes it compute its result in another way.
    pub fn change(&mut self, op: Op, operands: Vec<Operand>) {
        (self.op, self.operands) = (op, operands);
    }

    pub fn delete(&mut self) {
        self.change(Op::Deleted, Vec::new());
        self.result = None;
    }

    /// Makes a jump go elsewhere.
    pub fn retarget(&mut self, label: Label) {
        if let Op::Goto(target) | Op::IfFalse(target) = &mut self.op {
            *target = label;
        }
    }

    /// Replaces each variable that it names, whether it reads it or writes it.
    pub fn rename(&mut self, mut new_name: impl FnMut(Var) -> Var) {
        for operand in &mut self.operands {
            if let Operand::Var(var) = operand {
                *var = new_name(*var);
            }
        }
        if let Op::Address(var) = &mut self.op {
            *var = new_name(*var);
        }
        self.result = self.result.map(new_name);
    }
}
