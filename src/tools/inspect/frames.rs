//! The stack as a person sees it: frames, and a name for each cell.
//!
//! The machine keeps only each call's return address and `fp`. The rest follows from the layout
//! that the compiler chose. Nothing is listed in advance: a frame or a cell is worked out when it
//! is asked for, so a million calls or a huge array cost nothing.

use std::ops::Range;

use cmvm::{Instruction, Machine};

use crate::compiler::emit::stack::{Layout, Slot};
use crate::compiler::executable::{Compilation, Executable};
use crate::compiler::ir::{FunctionId, Type, VariableId};

#[derive(Clone, Copy)]
pub(crate) struct Frames<'a> {
    pub executable: &'a Executable<'a>,
    pub machine: &'a Machine<'a>,
}

/// One call that has not returned, or at depth 0 the code outside all calls, with the globals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Frame {
    pub depth: usize,
    /// The function that was called. It is `None` in plain assembly, and at depth 0.
    pub function: Option<FunctionId>,
    /// The next instruction, or in an outer frame the `call` that it waits at.
    pub pc: usize,
    pub fp: usize,
}

/// What a cell of the stack is for.
pub(crate) struct Cell {
    pub kind: CellKind,
    /// `total`, `a[3]` or `m[1][2]`. It is empty unless the cell is a variable's.
    pub name: String,
    pub variable: Option<VariableId>,
    /// This cell and those that go with it: the whole array, or all the frame's operands.
    pub group: Range<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum CellKind {
    Global,
    Result,
    Argument,
    Local,
    Operand,
    /// Plain assembly does not say what the cells of a frame are for.
    Unknown,
}

impl CellKind {
    pub fn name(self) -> &'static str {
        match self {
            CellKind::Global => "global",
            CellKind::Result => "result",
            CellKind::Argument => "argument",
            CellKind::Local => "local",
            CellKind::Operand => "operand",
            CellKind::Unknown => "",
        }
    }
}

impl<'a> Frames<'a> {
    pub fn new(executable: &'a Executable<'a>, machine: &'a Machine<'a>) -> Frames<'a> {
        Frames { executable, machine }
    }

    /// The depth of the innermost frame.
    pub fn depth(self) -> usize {
        self.machine.calls().len()
    }

    pub fn innermost(self) -> Frame {
        self.at(self.depth())
    }

    /// The frame at a depth from 0 to [`depth`](Self::depth).
    pub fn at(self, depth: usize) -> Frame {
        let (pc, fp) = match self.machine.calls().get(depth) {
            Some(call) => (call.return_pc() - 1, call.saved_fp()),
            None => (self.machine.pc(), self.machine.fp()),
        };
        let compilation = self.executable.compilation.as_ref().filter(|_| depth > 0);
        Frame { depth, function: compilation.and_then(|it| it.assembly.function_at(pc)), pc, fp }
    }

    /// The function's name, or in plain assembly its label. Depth 0 has none.
    pub fn name(self, frame: Frame) -> Option<&'a str> {
        if let Some(compilation) = &self.executable.compilation {
            return Some(&compilation.checked.program[frame.function?].name);
        }
        let program = &self.executable.program;
        // The label is the one that was pushed for the `call`, or else the last one above.
        let site = self.at(frame.depth.checked_sub(1)?).pc;
        match site.checked_sub(1).map(|before| program.instructions()[before]) {
            Some(Instruction::Pusha(label)) => program.label_at(label.index()),
            _ => program.labels().take_while(|&(_, pc)| pc <= frame.pc).last().map(|it| it.0),
        }
    }

    /// A frame's cells, with the result and the arguments that its caller pushed.
    pub fn cells(self, frame: Frame) -> Range<usize> {
        let is_innermost = frame.depth == self.depth();
        let end =
            if is_innermost { self.machine.sp() } else { self.base(self.at(frame.depth + 1)) };
        self.base(frame)..end
    }

    /// What the compiler knew, if it says what each cell is for. Optimised code shares cells between
    /// variables, so its stack is shown as that of plain assembly.
    fn compilation_with_layout(self) -> Option<&'a Compilation> {
        self.executable.compilation.as_ref().filter(|it| !it.assembly.is_optimised)
    }

    /// A frame's first cell.
    fn base(self, frame: Frame) -> usize {
        match self.compilation_with_layout().zip(frame.function) {
            Some((compilation, id)) => {
                let function = &compilation.checked.program[id];
                frame.fp - function.parameters.len() - usize::from(function.result != Type::Void)
            }
            None if frame.depth == 0 => 0,
            None => frame.fp,
        }
    }

    /// The frame that a cell belongs to, found by binary search.
    pub fn holding(self, index: usize) -> Frame {
        let (mut low, mut high) = (0, self.depth());
        while low < high {
            let middle = (low + high).div_ceil(2);
            if self.base(self.at(middle)) <= index { low = middle } else { high = middle - 1 }
        }
        self.at(low)
    }

    /// What the cell at `index`, which is below `sp`, is for.
    pub fn cell(self, index: usize) -> Cell {
        let frame = self.holding(index);
        let cells = self.cells(frame);
        let nameless = |kind, group| Cell { kind, name: String::new(), variable: None, group };
        let Some(compilation) = self.compilation_with_layout() else {
            return match index < frame.fp {
                true => nameless(CellKind::Global, 0..frame.fp),
                false => nameless(CellKind::Unknown, frame.fp..cells.end),
            };
        };
        let program = &compilation.checked.program;
        let (kind, variables) = match frame.function {
            None => (CellKind::Global, &program.globals),
            Some(id)
                if index as i64 == frame.fp as i64 + i64::from(Layout::result(program, id)) =>
            {
                return nameless(CellKind::Result, index..index + 1);
            }
            Some(id) if index < frame.fp => (CellKind::Argument, &program[id].parameters),
            Some(id) => (CellKind::Local, &program[id].locals),
        };
        let extent = |id: VariableId| frame.cells_of(id, compilation);
        match variables.get(variables.partition_point(|&id| extent(id).end <= index)) {
            Some(&id) => {
                let name = cell_name(id, index - extent(id).start, compilation);
                Cell { kind, name, variable: Some(id), group: extent(id) }
            }
            None => {
                let start = variables.last().map_or(frame.fp.min(index), |&id| extent(id).end);
                nameless(CellKind::Operand, start..cells.end)
            }
        }
    }
}

impl Frame {
    /// The cells of a global, or of a variable of this frame's function.
    pub fn cells_of(self, variable: VariableId, compilation: &Compilation) -> Range<usize> {
        let (program, layout) = (&compilation.checked.program, &compilation.assembly.layout);
        let start = match layout.slot(program, variable) {
            Slot::Global(offset) => offset as usize,
            Slot::Frame(offset) => self.fp.saturating_add_signed(offset as isize),
        };
        start..start + layout.cells(program[variable].ty) as usize
    }
}

fn cell_name(id: VariableId, offset: usize, compilation: &Compilation) -> String {
    let variable = &compilation.checked.program[id];
    let name = &variable.name;
    match variable.ty {
        _ if compilation.assembly.layout.arrays_on_heap => name.clone(),
        Type::Array(_) => format!("{name}[{offset}]"),
        Type::Matrix(_, columns) => {
            format!("{name}[{}][{}]", offset / columns as usize, offset % columns as usize)
        }
        _ => name.clone(),
    }
}
