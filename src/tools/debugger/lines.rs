//! Which instructions make up each line of the source, and where `step` stops.
//!
//! A step ends at a statement that control can reach from another line, or at the head of a loop
//! that lies on one line. That depends on the instruction alone, not on how it was reached, so
//! `back` undoes `step` exactly. In plain assembly every instruction is a statement.

use std::collections::HashSet;
use std::ops::Range;

use cmvm::Instruction::{Call, Jump, Jz, Pusha};

use super::data::Scope;
use super::{Answer, suggestion};
use crate::compiler::diagnostic::quote;
use crate::compiler::executable::Executable;
use crate::compiler::ir::FunctionId;
use crate::compiler::source::Span;

pub(crate) struct Lines<'a> {
    pub executable: &'a Executable<'a>,
    /// In order. Together they hold every instruction.
    statements: Vec<Statement>,
    /// By `pc`, whether a step ends there.
    pub stops: Vec<bool>,
}

#[derive(Clone, Default)]
pub(crate) struct Statement {
    pub code: Range<usize>,
    pub span: Span,
    pub line: usize,
    /// Whether the user wrote nothing for it: a function's entry, or the call of the first one.
    pub is_made_up: bool,
}

/// What the user may name as a place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Place {
    /// A line that has code.
    Line(usize),
    Function(FunctionId),
    Instruction(usize),
}

impl<'a> Lines<'a> {
    pub fn new(executable: &'a Executable<'a>) -> Self {
        let mut lines = Lines { executable, statements: statements(executable), stops: Vec::new() };
        lines.stops = lines.find_stops();
        lines
    }

    fn find_stops(&self) -> Vec<bool> {
        let code = self.executable.program.instructions();
        let mut stops = vec![false; code.len()];
        let mut previous: Option<&Statement> = None;
        let mut line_start = 0;
        for statement in &self.statements {
            let start = statement.code.start;
            if previous.is_none_or(|it| it.line != statement.line || it.is_made_up) {
                stops[start] = true;
                line_start = start;
            }
            // A statement in the middle of a line is a stop if this one jumps to it from another
            // line, calls it, or loops back to it.
            for pc in statement.code.clone() {
                let (Jump(label) | Jz(label) | Pusha(label)) = code[pc] else { continue };
                let (to, target) = (label.index(), self.at(label.index()));
                let loops_on_one_line = (line_start..=pc).contains(&to);
                let leaves = target.line != statement.line || matches!(code[pc], Pusha(_));
                let starts_statement = to < code.len() && target.code.start == to;
                if starts_statement && (leaves || loops_on_one_line) {
                    stops[to] = true;
                }
            }
            // In assembly, the rest of a line comes after a `return` from elsewhere.
            if self.executable.compilation.is_none() && start > 0 && code[start - 1] == Call {
                stops[start] = true;
            }
            previous = Some(statement);
        }
        for statement in &self.statements {
            if statement.is_made_up {
                stops[statement.code.start] = false;
            }
        }
        stops
    }

    /// The index of the statement that an instruction is in.
    fn index(&self, pc: usize) -> usize {
        self.statements.partition_point(|it| it.code.start <= pc).saturating_sub(1)
    }

    /// The statement that an instruction is in. Past the end, it is the last.
    pub fn at(&self, pc: usize) -> Statement {
        self.statements
            .get(self.index(pc))
            .cloned()
            .unwrap_or(Statement { line: 1, ..Default::default() })
    }

    /// That statement together with its neighbours on the same line.
    pub fn line_at(&self, pc: usize) -> Statement {
        let here = self.at(pc);
        let (before, after) = self.statements.split_at(self.index(pc));
        let is_beside = |it: &&Statement| it.line == here.line && it.is_made_up == here.is_made_up;
        let first = before.iter().rev().take_while(is_beside).last().unwrap_or(&here);
        let last = after.iter().take_while(is_beside).last().unwrap_or(&here);
        let span = Span { end: here.span.end.max(last.span.end), ..here.span };
        Statement { code: first.code.start..last.code.end, span, ..here }
    }

    /// What the names mean at an instruction.
    pub fn scope(&self, pc: usize) -> Scope<'a> {
        Scope::at(self.executable, pc, self.at(pc).span)
    }

    pub fn is_stop(&self, pc: usize) -> bool {
        self.stops.get(pc) == Some(&true)
    }

    /// The instructions of a compiled function.
    pub fn code_of(&self, function: FunctionId) -> Range<usize> {
        let starts = self.executable.compilation.as_ref().map(|it| &it.assembly.function_starts);
        let start =
            |index: usize| *starts.and_then(|it| it.get(index)).unwrap_or(&self.stops.len());
        start(function.0)..start(function.0 + 1)
    }

    /// The names that [`find`](Self::find) knows: functions first, then labels.
    pub fn names(&self) -> Vec<(&'a str, Place)> {
        let mut names = Vec::new();
        if let Some(compilation) = &self.executable.compilation {
            // The entry comes last, since it may be made up and have the name of the function that it calls.
            let program = &compilation.checked.program;
            for id in
                program.function_ids().filter(|&id| id != program.entry).chain([program.entry])
            {
                names.push((program[id].name.as_str(), Place::Function(id)));
            }
        }
        for (label, pc) in self.executable.program.labels() {
            names.push((label, Place::Instruction(pc)));
        }
        names
    }

    /// The place that a line stands for. A line with no code means the next that has some.
    pub fn find_line(&self, line: usize) -> Answer<Place> {
        let with_code = self.statements.iter().filter(|it| self.is_stop(it.code.start));
        let next = with_code.map(|it| it.line).filter(|&found| found >= line).min();
        next.map(Place::Line).ok_or(format!("there is no code on line {line} or after it"))
    }

    /// The place that a line number, a function's name or a label stands for.
    pub fn find(&self, text: &str) -> Answer<Place> {
        if let Some(line) = line_number(text) {
            return self.find_line(line);
        }
        let (name, names) = (text.trim_end_matches(':'), self.names());
        let exact = names.iter().find(|it| it.0 == name);
        let found = exact.or_else(|| names.iter().find(|it| it.0.eq_ignore_ascii_case(name)));
        found.map(|it| it.1).ok_or_else(|| {
            let near = suggestion(name, names.iter().map(|it| it.0));
            format!("{} is no line number, function or label{near}", quote(text))
        })
    }

    /// The first instruction of a place. For a function it is its entry, which comes before its first line.
    pub fn start_of(&self, place: Place) -> usize {
        match place {
            Place::Function(function) => self.code_of(function).start,
            _ => self.entries(place)[0],
        }
    }

    /// The instructions at which a run arrives at a place. A `for` line has two.
    pub fn entries(&self, place: Place) -> Vec<usize> {
        match place {
            Place::Line(line) => {
                let on_line = self.statements.iter().filter(|it| it.line == line);
                on_line.map(|it| it.code.start).filter(|&pc| self.is_stop(pc)).collect()
            }
            Place::Function(function) => {
                let code = self.code_of(function);
                vec![code.clone().find(|&pc| self.is_stop(pc)).unwrap_or(code.start)]
            }
            Place::Instruction(pc) => vec![pc],
        }
    }
}

/// `12`, or `gcd.cm:12`.
pub(crate) fn line_number(text: &str) -> Option<usize> {
    text.rsplit(':').next()?.parse().ok()
}

/// Cuts the program into statements. In plain assembly each instruction is one.
fn statements(executable: &Executable) -> Vec<Statement> {
    let code = executable.program.instructions();
    let statement = |code, span, is_made_up| Statement {
        code,
        span,
        line: executable.source.line(span),
        is_made_up,
    };
    let Some(compilation) = &executable.compilation else {
        return (0..code.len())
            .map(|pc| statement(pc..pc + 1, executable.span(pc), false))
            .collect();
    };
    let (assembly, functions) = (&compilation.assembly, &compilation.checked.program.functions);
    let mut starts =
        [&[0, code.len()][..], &assembly.function_starts, &assembly.statement_starts].concat();
    starts.sort_unstable();
    starts.dedup();
    // Code that a front end makes up has no text of its own, and borrows a function's name.
    let names: HashSet<Span> = functions.iter().map(|function| function.span).collect();
    // A made-up entry may also borrow the end of the function that it calls.
    let entry = compilation.checked.program.entry;
    let is_shared = |end: Span| functions.iter().filter(|it| it.end == end).nth(1).is_some();
    let borrowed_end = Some(functions[entry.0].end).filter(|&end| is_shared(end));
    let mut statements = Vec::new();
    for &[start, end] in starts.array_windows() {
        // What no statement starts is a function's entry, or the call of the first function.
        if assembly.statement_starts.binary_search(&start).is_err() {
            let function = assembly.function_at(start).unwrap_or(entry);
            statements.push(statement(start..end, functions[function.0].span, true));
            continue;
        }
        // A jump at the end belongs to the loop or the `if` around this statement.
        let mut span = assembly.spans[start];
        for pc in (start + 1..end).filter(|&pc| !matches!(code[pc], Jump(_))) {
            span.start = span.start.min(assembly.spans[pc].start);
            span.end = span.end.max(assembly.spans[pc].end);
        }
        let is_borrowed_end =
            Some(span) == borrowed_end && assembly.function_at(start) == Some(entry);
        statements.push(statement(start..end, span, names.contains(&span) || is_borrowed_end));
    }
    statements
}
