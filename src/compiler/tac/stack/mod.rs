//! Generates stack assembly from three-address code.
//!
//! The obvious way, a slot for each temporary, would take more steps than code made straight from
//! the tree. So each function goes through five stages:
//!
//! 1. [`prepare`] reshapes a few instructions to suit the machine, and [`counters`] arranges for
//!    the counter of each inner loop to lie on top of the stack.
//! 2. [`schedule`] finds the values that can wait on the stack until they are used.
//! 3. [`frame`] gives slots to the others.
//! 4. [`select`] writes the machine's instructions.
//! 5. [`peephole`] improves short runs of those.
//!
//! A caller pushes the arguments, and the callee leaves its result in the place of the first, so
//! only a function with no parameters needs a cell for it. As in the plain code, a callee pops all
//! that it has pushed before each `return`, which suits both Minho VMs.

mod counters;
mod frame;
mod globals;
mod peephole;
mod prepare;
mod regions;
mod schedule;
mod select;

use std::collections::HashMap;

use cmvm::Instruction::{self as Machine, *};
use cmvm::{Dialect, Listing};

use super::analysis::aliases::{Aliases, Memory};
use super::analysis::calls::call_writes;
use super::analysis::liveness::Liveness;
use super::{Checks, Code, Function, Graph, Variable};
use crate::compiler::emit::stack::{Assembly, InlinedCall, Layout, Quoter, function_labels};
use crate::compiler::ir::{Program, Type};
use crate::compiler::source::{Source, Span};
use frame::Frame;
use globals::Globals;
use schedule::Schedule;

/// A line of a function's stack code.
#[derive(Clone, Copy)]
struct Line {
    what: What,
    /// The position of the three-address instruction that it comes from.
    origin: usize,
    /// How many cells lie above `fp` after it.
    depth: i32,
}

#[derive(Clone, Copy, PartialEq)]
enum What {
    Label(cmvm::Label),
    Run(Machine),
}

pub(crate) fn generate(code: &Code, program: &Program, source: &Source) -> Assembly {
    let is_sanitized = code.tables.checks == Checks::All;
    let mut listing = Listing::new(Dialect::Cmc);
    let functions = function_labels(program).iter().map(|name| listing.label(name)).collect();
    let mut writer = Writer {
        listing,
        quoter: Quoter::new(source),
        functions,
        globals: Globals::new(code),
        label_count: 0,
        spans: Vec::new(),
        inlined: HashMap::new(),
    };
    writer.start(code, program[code.entry].span);

    let call_writes = call_writes(code);
    let is_entry_called =
        code.functions.iter().flat_map(Function::callees).any(|it| it == code.entry);
    let mut function_starts = Vec::new();
    for function in &code.functions {
        // A function that is gone starts where the next one does, and so has no instructions.
        function_starts.resize(function.id.0 + 1, writer.spans.len());
        writer.function(
            function.clone(),
            &call_writes,
            function.id == code.entry && !is_entry_called,
        );
    }
    function_starts.resize(program.functions.len(), writer.spans.len());
    Assembly {
        text: writer.listing.finish(),
        spans: writer.spans,
        statement_starts: Vec::new(),
        function_starts,
        layout: Layout::new(program, is_sanitized),
        is_optimised: true,
        inlined: writer.inlined,
    }
}

struct Writer<'a> {
    listing: Listing,
    quoter: Quoter<'a>,
    /// Each function's label.
    functions: Vec<cmvm::Label>,
    globals: Globals,
    /// How many other labels there are.
    label_count: usize,
    spans: Vec<Span>,
    inlined: HashMap<usize, Vec<InlinedCall>>,
}

impl Writer<'_> {
    /// Pushes the globals, and calls the first function.
    fn start(&mut self, code: &Code, span: Span) {
        let is_sanitized = code.tables.checks == Checks::All;
        let order = self.globals.order.clone();
        let places = order
            .iter()
            .map(|&it| format!("{} at gp+{}", code.globals[it].name, self.globals.offsets[it]));
        self.describe(places.collect());
        let mut zeros = Vec::new();
        for &number in &order {
            let global = &code.globals[number];
            let first_values = if global.is_array() && is_sanitized {
                vec![Pushi(global.ty.cells()), Pushi(0), Array(1)]
            } else {
                self.zero(global)
            };
            zeros.extend(first_values.into_iter().map(|it| (it, global.span)));
        }
        self.reserve(zeros);
        self.emit(Start, span);
        if code.functions[code.index_of(code.entry)].result != Type::Void {
            self.emit(Pushi(0), span);
        }
        for instruction in [Pusha(self.functions[code.entry.0]), Call, Stop] {
            self.emit(instruction, span);
        }
    }

    /// If the function `ends_program`, it need not return, and can simply stop.
    fn function(&mut self, mut function: Function, call_writes: &[Memory], ends_program: bool) {
        let aliases = Aliases::new(&function, call_writes);
        prepare::run(&mut function, &aliases);
        counters::run(&mut function, &aliases);

        let aliases = Aliases::new(&function, call_writes);
        let (graph, liveness) = (Graph::new(&function), Liveness::bounded(&function, &aliases));
        let schedule = Schedule::new(&mut function, &graph, &aliases, &liveness);
        let frame = Frame::new(&function, &graph, &aliases, &liveness, &schedule);
        let mut lines = select::run(self, &function, &schedule, &frame, ends_program);
        peephole::run(&mut lines, &frame, || self.new_label());

        self.listing.blank_line();
        self.listing.place(self.functions[function.id.0]);
        self.quoter.quote(function.span, &mut self.listing);
        self.describe(frame.describe(&function));
        let mut zeros = Vec::new();
        for slot in &frame.slots {
            let variable = &function[slot.first];
            let first_values = match variable.ty {
                _ if variable.is_pointer || function.is_sanitized() => vec![Pushn(1)],
                // A string or a vector is made only if its first value may be read.
                Type::Str | Type::Vector(..) if !slot.is_read_first => vec![Pushn(1)],
                _ if function.is_stack_array(slot.first) => self.zero(variable),
                Type::Array(_) => vec![Pushn(1)],
                _ => self.zero(variable),
            };
            zeros.extend(first_values.into_iter().map(|it| (it, variable.span)));
        }
        self.reserve(zeros);
        self.write_body(&function, lines);
    }

    fn write_body(&mut self, function: &Function, lines: Vec<Line>) {
        for Line { what, origin, .. } in lines {
            let origin = &function.body[origin];
            match what {
                What::Label(label) => self.listing.place(label),
                What::Run(instruction) => {
                    self.quoter
                        .quote(Span { end: origin.span.start, ..origin.span }, &mut self.listing);
                    if !origin.inlined.is_empty() {
                        self.inlined.insert(self.spans.len(), origin.inlined.clone());
                    }
                    self.emit(instruction, origin.span);
                }
            }
        }
    }

    /// The instructions that push the cells of a variable, each with its zero value.
    fn zero(&mut self, variable: &Variable) -> Vec<Machine> {
        match variable.ty {
            Type::Vector(kind, rank) => {
                let mut code = vec![Pushi(0); rank as usize];
                code.extend([select::zero(kind, &mut self.listing), Array(rank as i32)]);
                code
            }
            Type::Real => vec![Pushf(0.0)],
            Type::Str => vec![Pushs(self.listing.text(""))],
            ty => vec![Pushn(ty.cells())],
        }
    }

    /// Emits the instructions, with each run of `pushn` made one.
    fn reserve(&mut self, mut zeros: Vec<(Machine, Span)>) {
        zeros.dedup_by(|(next, _), (run, _)| {
            let (Pushn(more), Pushn(cells)) = (next, run) else { return false };
            *cells = cells.saturating_add(*more);
            true
        });
        for (instruction, span) in zeros {
            self.emit(instruction, span);
        }
    }

    /// Writes a comment that says where the variables are.
    fn describe(&mut self, places: Vec<String>) {
        const TO_A_LINE: usize = 6;
        for line in places.chunks(TO_A_LINE) {
            self.listing.comment(&line.join(", "));
        }
    }

    fn new_label(&mut self) -> cmvm::Label {
        self.label_count += 1;
        self.listing.label(&format!("L{}", self.label_count))
    }

    fn emit(&mut self, instruction: Machine, span: Span) {
        self.listing.emit(instruction);
        self.spans.push(span);
    }
}
