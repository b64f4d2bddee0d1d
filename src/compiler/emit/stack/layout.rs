//! Where each variable lies on the VM's stack.
//!
//! ```text
//! gp                                           fp
//! | globals | ... | result | argument | argument | local | local | operands
//! ```
//!
//! Every local of a function has cells of its own, even those of blocks that never overlap.

use std::fmt;

use crate::compiler::ir::{FunctionId, Program, Role, Type, VariableId};

/// A variable's first cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Slot {
    /// Counted from `gp`.
    Global(i32),
    /// Counted from `fp`.
    Frame(i32),
}

impl fmt::Display for Slot {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Slot::Global(offset) => write!(formatter, "gp{offset:+}"),
            Slot::Frame(offset) => write!(formatter, "fp{offset:+}"),
        }
    }
}

pub(crate) struct Layout {
    offsets: Vec<i32>,
    frame_sizes: Vec<i32>,
    /// Under `--sanitize` an array lies on the heap, where the VM checks every index, even
    /// through a parameter. Its one cell holds the address.
    pub arrays_on_heap: bool,
}

impl Layout {
    pub fn new(program: &Program, arrays_on_heap: bool) -> Layout {
        let offsets = vec![0; program.variables.len()];
        let mut layout = Layout { offsets, frame_sizes: Vec::new(), arrays_on_heap };
        layout.place(program, &program.globals, 0);
        for function in &program.functions {
            layout.place(program, &function.parameters, -(function.parameters.len() as i32));
            let size = layout.place(program, &function.locals, 0);
            layout.frame_sizes.push(size);
        }
        layout
    }

    /// Lays variables side by side, and gives the offset past them. A total beyond 32 bits is
    /// more than any VM can hold, so the program ends at its memory limit before it can matter.
    fn place(&mut self, program: &Program, variables: &[VariableId], start: i32) -> i32 {
        let mut offset = start;
        for &variable in variables {
            self.offsets[variable.0] = offset;
            offset = offset.saturating_add(self.cells(program[variable].ty));
        }
        offset
    }

    /// How many cells a variable of this type takes.
    pub fn cells(&self, ty: Type) -> i32 {
        if self.arrays_on_heap { 1 } else { ty.cells() }
    }

    pub fn slot(&self, program: &Program, variable: VariableId) -> Slot {
        match program[variable].role {
            Role::Global => Slot::Global(self.offsets[variable.0]),
            _ => Slot::Frame(self.offsets[variable.0]),
        }
    }

    /// The cells that a function's locals take.
    pub fn frame_size(&self, function: FunctionId) -> i32 {
        self.frame_sizes[function.0]
    }

    /// The offset from `fp` of the cell in which a function leaves its result.
    pub fn result(program: &Program, function: FunctionId) -> i32 {
        -(program[function].parameters.len() as i32) - 1
    }
}
