//! The seventeen instructions, and a program made of them.

use std::fmt;

use crate::compiler::source::Span;

pub(super) const REGISTERS: usize = 8;
/// The register that is the program counter.
pub(super) const PC: usize = 7;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Opcode {
    #[default]
    Halt,
    In,
    Out,
    Add,
    Sub,
    Mul,
    Div,
    Ld,
    St,
    Lda,
    Ldc,
    Jlt,
    Jle,
    Jgt,
    Jge,
    Jeq,
    Jne,
}

pub(super) const OPCODES: [(Opcode, &str); 17] = [
    (Opcode::Halt, "HALT"),
    (Opcode::In, "IN"),
    (Opcode::Out, "OUT"),
    (Opcode::Add, "ADD"),
    (Opcode::Sub, "SUB"),
    (Opcode::Mul, "MUL"),
    (Opcode::Div, "DIV"),
    (Opcode::Ld, "LD"),
    (Opcode::St, "ST"),
    (Opcode::Lda, "LDA"),
    (Opcode::Ldc, "LDC"),
    (Opcode::Jlt, "JLT"),
    (Opcode::Jle, "JLE"),
    (Opcode::Jgt, "JGT"),
    (Opcode::Jge, "JGE"),
    (Opcode::Jeq, "JEQ"),
    (Opcode::Jne, "JNE"),
];

impl Opcode {
    pub fn name(self) -> &'static str {
        OPCODES.iter().find(|(opcode, _)| *opcode == self).expect("each is in the table").1
    }

    /// Whether its operands are `r,s,t`. Those of the others are `r,d(s)`.
    pub fn is_register_only(self) -> bool {
        use Opcode::*;
        matches!(self, Halt | In | Out | Add | Sub | Mul | Div)
    }
}

/// The operands have the textbook's names: the registers `r`, `s` and `t`, and the offset `d`.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Instruction {
    pub opcode: Opcode,
    pub r: u8,
    pub s: u8,
    pub t: u8,
    pub d: i32,
    pub span: Span,
}

impl fmt::Display for Instruction {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let Instruction { opcode, r, s, t, d, .. } = *self;
        if opcode.is_register_only() {
            write!(formatter, "{} {r},{s},{t}", opcode.name())
        } else {
            write!(formatter, "{} {r},{d}({s})", opcode.name())
        }
    }
}

/// The instruction memory.
pub(crate) struct Program {
    /// The instructions up to the last that is set. The rest are `HALT`.
    pub(super) code: Vec<Instruction>,
    /// The size of this memory, and of the data memory.
    pub(super) words: usize,
}
