//! Alias analysis: which instructions may change a value without naming it.
//!
//! A call may assign a global, `*p = 0` may assign any variable whose address is taken, and an
//! array parameter may be any array. So memory is divided into 64 regions, and each instruction
//! reads some and writes some. Two variables may share a region, which only costs an optimisation.
//! A variable in no region is *private*: only an instruction that names it can read or change it.

use std::ops::BitOr;

use crate::compiler::ir::{Builtin, Type};
use crate::compiler::tac::{Function, Instruction, Kind, Op, Operand, Var};

/// A set of regions, one bit each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Memory(u64);

impl Memory {
    pub const NONE: Memory = Memory(0);
    const GLOBALS: Memory = Memory(0xFFFF_FFFF);
    const GLOBAL_ARRAYS: Memory = Memory(0xFFFF << 32);
    const LOCAL_ARRAYS: Memory = Memory(0xFFF << 48);
    /// The locals and parameters whose address is taken.
    const ADDRESSED: Memory = Memory(1 << 60);
    /// The elements of vectors: those that are rows, and those that are not.
    const ROWS: Memory = Memory(1 << 61);
    const SCALARS: Memory = Memory(1 << 62);

    pub fn overlaps(self, other: Memory) -> bool {
        self.0 & other.0 != 0
    }

    /// The region, among a run of them, for the variable with this number.
    fn pick(self, number: usize) -> Memory {
        Memory(1 << (self.0.trailing_zeros() as usize + number % self.0.count_ones() as usize))
    }

    fn regions(self) -> impl Iterator<Item = usize> {
        let (first, end) = (self.0.trailing_zeros(), u64::BITS - self.0.leading_zeros());
        (first as usize..end as usize).filter(move |region| self.0 >> region & 1 == 1)
    }
}

impl BitOr for Memory {
    type Output = Memory;
    fn bitor(self, other: Memory) -> Memory {
        Memory(self.0 | other.0)
    }
}

/// The regions of one function's variables.
pub(crate) struct Aliases<'a> {
    /// For each variable, where its value lies.
    homes: Vec<Memory>,
    /// For each array, where its elements may lie.
    elements: Vec<Memory>,
    /// For each function, what a call of it may write.
    call_writes: &'a [Memory],
}

impl<'a> Aliases<'a> {
    pub fn new(function: &Function, call_writes: &'a [Memory]) -> Aliases<'a> {
        let (mut homes, mut elements) = (Vec::new(), Vec::new());
        for var in function.vars() {
            let variable = &function[var];
            homes.push(match variable.kind {
                Kind::Global(number) if !function.is_stack_array(var) => {
                    Memory::GLOBALS.pick(number)
                }
                _ => Memory::NONE,
            });
            elements.push(match (variable.ty, variable.kind) {
                (Type::Vector(_, 1), _) => Memory::SCALARS,
                (Type::Vector(..), _) => Memory::ROWS,
                (_, Kind::Global(number)) => Memory::GLOBAL_ARRAYS.pick(number),
                _ if variable.is_array() => Memory::LOCAL_ARRAYS.pick(var.0),
                _ => Memory::GLOBAL_ARRAYS | Memory::LOCAL_ARRAYS,
            });
        }
        for instruction in &function.body {
            if let Op::Address(var) = instruction.op
                && homes[var.0] == Memory::NONE
            {
                homes[var.0] = Memory::ADDRESSED;
            }
        }
        Aliases { homes, elements, call_writes }
    }

    /// A temporary that was made after this analysis is private too.
    pub fn home(&self, var: Var) -> Memory {
        self.homes.get(var.0).copied().unwrap_or_default()
    }

    pub fn is_private(&self, var: Var) -> bool {
        self.home(var) == Memory::NONE
    }

    /// The memory that an expression's value depends on, that of its operands included.
    pub fn read_by(&self, op: Op, operands: &[Operand]) -> Memory {
        let mut memory = match (op, operands) {
            (Op::Load, [Operand::Var(array), ..]) => self.elements[array.0],
            (Op::LoadThrough, _) => Memory::GLOBALS | Memory::ADDRESSED,
            (Op::Builtin(Builtin::CharsToStr), _) => Memory::SCALARS,
            _ => Memory::NONE,
        };
        for var in operands.iter().filter_map(|operand| operand.as_var()) {
            memory = memory | self.home(var);
        }
        memory
    }

    pub fn written_by(&self, instruction: &Instruction) -> Memory {
        let memory = match (instruction.op, &instruction.operands[..]) {
            (Op::Store, [Operand::Var(array), ..]) => self.elements[array.0],
            (Op::StoreThrough, _) => Memory::GLOBALS | Memory::ADDRESSED,
            (Op::Builtin(Builtin::CopyVector), _) => Memory::SCALARS | Memory::ROWS,
            (Op::Call(callee), _) => self.call_writes[callee.0],
            _ => Memory::NONE,
        };
        memory | instruction.result.map_or(Memory::NONE, |result| self.home(result))
    }

    pub fn may_change(&self, instruction: &Instruction, var: Var) -> bool {
        instruction.result == Some(var)
            || (!self.is_private(var) && self.written_by(instruction).overlaps(self.home(var)))
    }
}

/// When each variable was last changed, for a pass that reads a function from top to bottom.
pub(crate) struct History<'a> {
    aliases: &'a Aliases<'a>,
    /// For each variable and for each region, the position just after the last write to it.
    variables: Vec<usize>,
    regions: [usize; 64],
}

impl<'a> History<'a> {
    pub fn new(function: &Function, aliases: &'a Aliases<'a>) -> History<'a> {
        History { aliases, variables: vec![0; function.variables.len()], regions: [0; 64] }
    }

    pub fn record(&mut self, instruction: &Instruction, position: usize) {
        if let Some(result) = instruction.result {
            self.variables[result.0] = position + 1;
        }
        for region in self.aliases.written_by(instruction).regions() {
            self.regions[region] = position + 1;
        }
    }

    /// Whether the operand still has the value that it had just before `position`.
    pub fn is_unchanged_since(&self, operand: Operand, position: usize) -> bool {
        let Operand::Var(var) = operand else { return true };
        self.variables[var.0] <= position
            && self.aliases.home(var).regions().all(|region| self.regions[region] <= position)
    }
}
