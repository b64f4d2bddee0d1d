//! Generates stack assembly from the IR, by one walk over the tree.
//!
//! The caller pushes a cell for the result and then the arguments, and pops the arguments after
//! the call. The callee pushes its locals, and pops them before each `return`. So the code works
//! on both Minho VMs, although the `return` of one drops the callee's cells and the other's does not.
//!
//! This file translates the program and its functions. Statements and expressions have a file each.

mod expression;
pub(crate) mod instructions;
mod layout;
mod quoter;
mod statement;

use std::collections::{HashMap, HashSet};

use cmvm::Instruction::{self, *};
use cmvm::{Dialect, Label, Listing};

pub(crate) use layout::{Layout, Slot};
pub(crate) use quoter::Quoter;

use crate::compiler::ir::{Expr, FunctionId, Program, Role, Stmt, Type, VariableId};
use crate::compiler::source::{Source, Span};

/// The text, and what ties each instruction to the source. An instruction's number is its `pc`.
pub(crate) struct Assembly {
    pub text: String,
    /// For each instruction, the smallest piece of source that it belongs to.
    pub spans: Vec<Span>,
    /// The instructions at which a debugger stops, in order: the start of a statement, the test of
    /// a loop, or the end of a function. A function's locals are in place at each of them.
    pub statement_starts: Vec<usize>,
    /// For each function, its first instruction.
    pub function_starts: Vec<usize>,
    pub layout: Layout,
    /// Optimised code moves its variables about, so there `layout` does not hold, and it has no
    /// `statement_starts`.
    pub is_optimised: bool,
    /// For each instruction that was copied out of another function, the calls that were replaced.
    pub inlined: HashMap<usize, Vec<InlinedCall>>,
}

/// A call that the optimiser replaced by the body of the function.
#[derive(Clone, Copy, Debug)]
pub(crate) struct InlinedCall {
    pub function: FunctionId,
    pub span: Span,
}

impl Assembly {
    /// The calls, innermost first, that an instruction is within although they have no frame.
    pub fn inlined_at(&self, pc: usize) -> &[InlinedCall] {
        self.inlined.get(&pc).map_or(&[], Vec::as_slice)
    }

    /// The function that an instruction is in, or `None` for the code that starts the program.
    pub fn function_at(&self, pc: usize) -> Option<FunctionId> {
        self.function_starts.partition_point(|&start| start <= pc).checked_sub(1).map(FunctionId)
    }
}

/// With `sanitize`, the code faults on overflow, on any bad index and on reading what is unset.
pub(crate) fn generate(program: &Program, source: &Source, sanitize: bool) -> Assembly {
    let mut listing = Listing::new(Dialect::Cmc);
    let functions = function_labels(program).iter().map(|name| listing.label(name)).collect();
    let mut generator = Generator {
        program,
        source,
        sanitize,
        listing,
        assembly: Assembly {
            text: String::new(),
            spans: Vec::new(),
            statement_starts: Vec::new(),
            function_starts: Vec::new(),
            layout: Layout::new(program, sanitize),
            is_optimised: false,
            inlined: HashMap::new(),
        },
        functions,
        function: program.entry,
        loops: Vec::new(),
        constructs: 0,
        span: Span::default(),
        quoter: Quoter::new(source),
    };
    generator.program();
    Assembly { text: generator.listing.finish(), ..generator.assembly }
}

/// For each function, a label such as `fnGcd`. EWVM allows only letters and digits and ignores
/// their case, and the older VM refuses a label that is also a mnemonic.
pub(crate) fn function_labels(program: &Program) -> Vec<String> {
    let mut taken = HashSet::new();
    let mut labels = Vec::new();
    for id in program.function_ids() {
        let mut label = String::from("fn");
        for word in program[id].name.split(|c: char| !c.is_ascii_alphanumeric()) {
            let (first, rest) = word.split_at(word.len().min(1));
            label.extend([&first.to_ascii_uppercase(), rest]);
        }
        while !taken.insert(label.to_ascii_lowercase()) {
            label += &id.0.to_string();
        }
        labels.push(label);
    }
    labels
}

struct Generator<'a> {
    program: &'a Program,
    source: &'a Source,
    sanitize: bool,
    listing: Listing,
    assembly: Assembly,
    /// Each function's label.
    functions: Vec<Label>,
    /// The function that is being translated.
    function: FunctionId,
    /// The loops around the current statement, the innermost last.
    loops: Vec<statement::Loop>,
    /// How many constructs have been given labels. The labels of each end in its number.
    constructs: usize,
    /// The piece of source that the next instruction belongs to.
    span: Span,
    quoter: Quoter<'a>,
}

impl Generator<'_> {
    fn program(&mut self) {
        let (program, entry) = (self.program, self.program.entry);
        self.reserve(&program.globals);
        self.span = program[entry].span;
        self.emit(Start);
        self.call(entry, &[]);
        self.emit(Stop);
        for id in program.function_ids() {
            self.function(id);
        }
    }

    fn function(&mut self, id: FunctionId) {
        let function = &self.program[id];
        self.function = id;
        self.assembly.function_starts.push(self.assembly.spans.len());
        self.listing.blank_line();
        self.place(self.functions[id.0]);
        self.quote(function.span);
        self.describe(&function.parameters);
        self.reserve(&function.locals);
        self.statements(&function.body);
        if Stmt::all_finish(&function.body) {
            self.begin_step(function.end);
            self.leave();
        }
    }

    /// Pops the locals and returns.
    fn leave(&mut self) {
        self.pop(self.assembly.layout.frame_size(self.function));
        self.emit(Return);
    }

    /// Pushes the zero value of each variable. A run of integer cells takes one `pushn`.
    fn reserve(&mut self, variables: &[VariableId]) {
        let (program, sanitize) = (self.program, self.sanitize);
        self.describe(variables);
        let holds_integers = |id: &VariableId| match program[*id].ty {
            Type::Real | Type::Str | Type::Vector(..) => false,
            Type::Array(_) | Type::Matrix(..) => !sanitize || program[*id].role != Role::Global,
            _ => true,
        };
        for run in variables.chunk_by(|a, b| holds_integers(a) && holds_integers(b)) {
            let first = &program[run[0]];
            self.span = first.span;
            if holds_integers(&run[0]) {
                let cells = run.iter().map(|&id| self.assembly.layout.cells(program[id].ty));
                self.emit(Pushn(cells.fold(0, i32::saturating_add)));
            } else if first.ty.length().is_some() {
                // Under `--sanitize` a global array is made on the heap, full of zeros.
                self.emit_all([Pushi(first.ty.cells()), Pushi(0), Array(1)]);
            } else {
                self.expr(&Expr::zero(first.ty, first.span));
            }
        }
    }

    /// Writes a comment that says where the variables are.
    fn describe(&mut self, variables: &[VariableId]) {
        const TO_A_LINE: usize = 6;
        for line in variables.chunks(TO_A_LINE) {
            let place =
                |&id: &VariableId| format!("{} at {}", self.program[id].name, self.slot(id));
            self.listing.comment(&line.iter().map(place).collect::<Vec<_>>().join(", "));
        }
    }

    /// Records that a statement begins at the next instruction, and quotes its lines.
    fn begin_step(&mut self, span: Span) {
        let pc = self.assembly.spans.len();
        if self.assembly.statement_starts.last() != Some(&pc) {
            self.assembly.statement_starts.push(pc);
        }
        self.quote(span);
        self.span = span;
    }

    fn quote(&mut self, span: Span) {
        self.quoter.quote(span, &mut self.listing);
    }

    fn slot(&self, variable: VariableId) -> Slot {
        self.assembly.layout.slot(self.program, variable)
    }

    /// New labels for one construct, all with the same number.
    fn labels<const N: usize>(&mut self, names: [&str; N]) -> [Label; N] {
        self.constructs += 1;
        names.map(|name| self.listing.label(&format!("{name}{}", self.constructs)))
    }

    fn place(&mut self, label: Label) {
        self.listing.place(label);
    }

    fn emit(&mut self, instruction: Instruction) {
        self.listing.emit(instruction);
        self.assembly.spans.push(self.span);
    }

    fn emit_all(&mut self, instructions: impl IntoIterator<Item = Instruction>) {
        for instruction in instructions {
            self.emit(instruction);
        }
    }

    fn emit_text(&mut self, instruction: fn(cmvm::Text) -> Instruction, text: &str) {
        let text = self.listing.text(text);
        self.emit(instruction(text));
    }

    fn pop(&mut self, cells: i32) {
        if cells > 0 {
            self.emit(Pop(cells));
        }
    }
}
