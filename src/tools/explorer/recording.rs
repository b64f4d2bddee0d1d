//! Runs a program one instruction at a time, and records what the page shows after each.
//!
//! A step names only its innermost frame, and each frame its caller, so a deep recursion takes no
//! more room than a loop. The variables of a function are described once for all its frames.

use std::collections::{BTreeSet, HashMap};
use std::time::Duration;

use cmvm::{FaultKind, Instruction, Limit, Limits, Machine};
use serde_json::{Map, Value, json};

use super::Places;
use super::memory::{Before, Changes, Watcher};
use crate::compiler::executable::Executable;
use crate::compiler::ir::{FunctionId, Role, Type};
use crate::compiler::text::shorten;
use crate::tools::inspect::explain;
use crate::tools::inspect::frames::{CellKind, Frame, Frames};

const MOST_STEPS: usize = 20_000;
const MOST_OUTPUT: u64 = 1 << 20;
const MOST_TIME: Duration = Duration::from_secs(20);

pub(super) struct Recording {
    pub data: Value,
    pub lacks_input: bool,
}

pub(super) fn record(
    executable: &Executable,
    arguments: Vec<String>,
    mut input: &[u8],
    places: &Places,
) -> Recording {
    let program = &executable.program;
    let limits = Limits { output: Some(MOST_OUTPUT), time: Some(MOST_TIME), ..Limits::default() };
    let mut machine = Machine::new(program, limits).with_arguments(arguments);
    let (mut watcher, mut recorder) = (Watcher::new(program), Recorder::new(executable, places));
    recorder.step(&machine, Changes::default());

    let (mut fault, mut is_cut) = (None, false);
    while !machine.is_finished() && fault.is_none() && !is_cut {
        let before = Before::new(program.instructions()[machine.pc()], &machine);
        let mut printed = Vec::new();
        if recorder.steps.len() > MOST_STEPS {
            is_cut = true;
        } else if let Err(met) = machine.step(&mut input, &mut printed) {
            // These two limits are the recording's own, and no fault of the program's.
            is_cut = matches!(met.kind(), FaultKind::Limit(Limit::Output(_) | Limit::Time(_)));
            fault = Some(met).filter(|_| !is_cut);
        } else if let Some(changes) = watcher.changes(before, &machine) {
            recorder.print(&String::from_utf8_lossy(&printed));
            recorder.step(&machine, changes);
        } else {
            is_cut = true;
        }
    }

    let lists_blocks = |it: &Instruction| matches!(it, Instruction::Pushst(_) | Instruction::Popst);
    let mut data = recorder.finish();
    data["values"] = watcher.values.into();
    data["keepsBlocks"] = program.instructions().iter().any(lists_blocks).into();
    data["isCut"] = is_cut.into();
    data["fault"] =
        fault.as_ref().map(|it| places.problem(&explain(executable, &machine, it))).into();
    Recording { data, lacks_input: fault.is_some_and(|it| *it.kind() == FaultKind::EndOfInput) }
}

struct Recorder<'a> {
    executable: &'a Executable<'a>,
    places: &'a Places<'a>,
    steps: Vec<Value>,
    frames: Vec<Value>,
    /// For each frame that is live, outermost first, its number and its `fp`.
    live: Vec<(usize, usize)>,
    shapes: Vec<Value>,
    shape_numbers: HashMap<(Option<FunctionId>, String), usize>,
    reached: BTreeSet<usize>,
    output: String,
    /// The length of `output` in UTF-16 units.
    printed: usize,
}

impl<'a> Recorder<'a> {
    fn new(executable: &'a Executable<'a>, places: &'a Places<'a>) -> Recorder<'a> {
        Recorder {
            executable,
            places,
            steps: Vec::new(),
            frames: Vec::new(),
            live: Vec::new(),
            shapes: Vec::new(),
            shape_numbers: HashMap::new(),
            reached: BTreeSet::new(),
            output: String::new(),
            printed: 0,
        }
    }

    fn print(&mut self, text: &str) {
        self.output += text;
        self.printed += text.encode_utf16().count();
    }

    fn step(&mut self, machine: &Machine, changes: Changes) {
        let frame = self.innermost(Frames::new(self.executable, machine));
        let (pc, sp) = (machine.pc(), machine.sp());
        self.reached.insert(pc);
        self.steps.push(json!([pc, sp, frame, self.printed, changes.blocks, changes.writes]));
    }

    /// The number of the innermost frame, which is new after a `call` or a `start`.
    fn innermost(&mut self, frames: Frames) -> usize {
        let frame = frames.innermost();
        self.live.truncate(frame.depth + 1);
        if let Some(&(number, _)) = self.live.get(frame.depth).filter(|(_, fp)| *fp == frame.fp) {
            return number;
        }
        self.live.truncate(frame.depth);
        let caller = self.live.last().map(|&(number, _)| number);
        let site = frame.depth.checked_sub(1).map(|depth| frames.at(depth).pc);
        let shape = self.shape(frames, frame);
        self.frames.push(json!([caller, shape, frames.cells(frame).start, frame.fp, site]));
        self.live.push((self.frames.len() - 1, frame.fp));
        self.frames.len() - 1
    }

    /// The number of the description of a frame's function.
    fn shape(&mut self, frames: Frames, frame: Frame) -> usize {
        let name = shorten(frames.name(frame).unwrap_or_default(), 40);
        let key = (frame.function, name);
        if let Some(&number) = self.shape_numbers.get(&key) {
            return number;
        }
        self.shapes.push(json!({"name": key.1, "variables": self.variables(frames, frame)}));
        self.shape_numbers.insert(key, self.shapes.len() - 1);
        self.shapes.len() - 1
    }

    /// What lies in a frame, from its first cell up to its operands.
    fn variables(&self, frames: Frames, frame: Frame) -> Vec<Value> {
        let Some(compilation) = &self.executable.compilation else { return Vec::new() };
        let (mut variables, mut index) = (Vec::new(), frames.cells(frame).start);
        loop {
            let cell = frames.cell(index);
            if cell.kind == CellKind::Operand {
                return variables;
            }
            let variable = cell.variable.map(|id| &compilation.checked.program[id]);
            let in_place = variable.filter(|it| it.role != Role::Reference).map(|it| it.ty);
            let (form, columns) = match in_place {
                Some(Type::Bool) => ("bool", 0),
                Some(Type::Char) => ("char", 0),
                _ if compilation.assembly.layout.arrays_on_heap => ("plain", 0),
                Some(Type::Array(_)) => ("array", 0),
                Some(Type::Matrix(_, columns)) => ("array", columns),
                _ => ("plain", 0),
            };
            variables.push(json!({
                "name": variable.map_or(cell.kind.name().to_owned(), |it| shorten(&it.name, 40)),
                "kind": cell.kind.name(),
                "size": cell.group.len(),
                "form": form,
                "columns": columns,
                "span": self.places.span_if_any(variable.map(|it| it.span)),
            }));
            index = cell.group.end;
        }
    }

    fn finish(self) -> Value {
        let program = &self.executable.program;
        let instruction = |&pc: &usize| {
            let help = program.instructions().get(pc)?.description().help;
            let span = self.places.span_if_any(Some(self.executable.span(pc)));
            let text = shorten(&program.show(pc), 60);
            Some((pc.to_string(), json!([span, text, help, program.line(pc)])))
        };
        let instructions: Map<String, Value> =
            self.reached.iter().filter_map(instruction).collect();
        let mut data = json!({"output": self.output});
        data["instructions"] = instructions.into();
        data["shapes"] = self.shapes.into();
        data["frames"] = self.frames.into();
        data["steps"] = self.steps.into();
        data
    }
}
