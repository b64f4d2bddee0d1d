//! Runs a program one instruction at a time, and records what the page shows after each.
//!
//! A step names only its innermost frame, and each frame its caller, so a deep recursion takes no
//! more room than a loop. The variables of a function are described once for all its frames.

use std::collections::{BTreeMap, HashMap};
use std::time::Duration;

use cmvm::{FaultKind, Instruction, Limit, Limits, Machine};
use serde::Serialize;

use super::describe::{Describer, Extent, PageInstruction, PageValue, Shape};
use super::narrate;
use super::places::{Places, Problem, units};
use super::writes::{Before, Changes, Watcher};
use crate::compiler::executable::Executable;
use crate::compiler::ir::FunctionId;
use crate::tools::inspect::explain;
use crate::tools::inspect::frames::{Frame, Frames};

const MOST_STEPS: usize = 20_000;
const MOST_OUTPUT: u64 = 1 << 20;
const MOST_TIME: Duration = Duration::from_secs(20);
/// The most bytes of input that are kept beyond those that the run reads.
const MOST_UNREAD: usize = 20_000;

#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Recording {
    /// The state at the start, and after each instruction.
    steps: Vec<Step>,
    /// The number of each frame's caller and of its shape, and where it lies.
    frames: Vec<(Option<usize>, usize, Extent)>,
    shapes: Vec<Shape>,
    values: Vec<PageValue>,
    sentences: Vec<String>,
    /// The instructions that the run reaches, by `pc`.
    instructions: BTreeMap<usize, Option<PageInstruction>>,
    /// The start of the input, and the length of all of it.
    input: String,
    input_length: usize,
    /// Each step that reads, and how much of the input has been read after it.
    reads: Vec<[usize; 2]>,
    output: String,
    /// Each step that prints, and the length of the output after it.
    prints: Vec<[usize; 2]>,
    /// Whether the program can use a block that nothing points to, as `pushst` can.
    keeps_blocks: bool,
    is_cut: bool,
    fault: Option<Problem>,
    /// The warning that the run has earned by its end, if any.
    warning: Option<Problem>,
    #[serde(skip)]
    pub lacks_input: bool,
}

/// `pc`, `sp`, the innermost frame, the sentence that says what the next instruction does, and
/// the two lists of the [`Changes`] that led here.
#[derive(Serialize)]
struct Step(usize, usize, usize, usize, Vec<[i64; 2]>, Vec<[i64; 4]>);

pub(super) fn record(
    executable: &Executable,
    arguments: Vec<String>,
    input: &str,
    places: &Places,
) -> Recording {
    let program = &executable.program;
    let limits = Limits { output: Some(MOST_OUTPUT), time: Some(MOST_TIME), ..Limits::default() };
    let mut machine = Machine::new(program, limits).with_arguments(arguments);
    let describer = Describer::new(executable, places);
    let (mut watcher, mut recorder) = (Watcher::new(&describer), Recorder::new(&describer));
    recorder.add_step(Frames::new(executable, &machine), Changes::default());

    let mut unread = input.as_bytes();
    let (mut fault, mut is_cut) = (None, false);
    while !machine.is_finished() && fault.is_none() && !is_cut {
        if recorder.recording.steps.len() > MOST_STEPS {
            is_cut = true;
            break;
        }
        let before = Before::new(program.instructions()[machine.pc()], &machine);
        let sentence = narrate::next_step(Frames::new(executable, &machine));
        let (was_unread, mut printed) = (unread, Vec::new());
        if let Err(met) = machine.step(&mut unread, &mut printed) {
            // These two limits are the recording's own, and no fault of the program's.
            match met.kind() {
                FaultKind::Limit(Limit::Output(_) | Limit::Time(_)) => is_cut = true,
                _ => fault = Some(met),
            }
        } else if let Some(changes) = watcher.changes(before, &machine) {
            let frames = Frames::new(executable, &machine);
            recorder.say(sentence.finish(Some(frames)));
            recorder.add_streams(&was_unread[..was_unread.len() - unread.len()], &printed);
            recorder.add_step(frames, changes);
        } else {
            is_cut = true;
        }
    }

    let kept_input = input.floor_char_boundary(input.len() - unread.len() + MOST_UNREAD);
    let lists_blocks = |it: &Instruction| matches!(it, Instruction::Pushst(_) | Instruction::Popst);
    Recording {
        values: watcher.values,
        input: input[..kept_input].to_owned(),
        input_length: units(input),
        keeps_blocks: program.instructions().iter().any(lists_blocks),
        is_cut,
        fault: fault.as_ref().map(|it| places.problem(&explain(executable, &machine, it))),
        warning: executable.cut_string_warning(&machine).map(|it| places.problem(&it)),
        lacks_input: fault.is_some_and(|it| *it.kind() == FaultKind::EndOfInput),
        ..recorder.recording
    }
}

struct Recorder<'a> {
    describer: &'a Describer<'a>,
    recording: Recording,
    /// The numbers of the frames whose calls have not returned, outermost first.
    live: Vec<usize>,
    /// The number of each shape, by its function or, in assembly, by its label.
    shape_numbers: HashMap<(Option<FunctionId>, String), usize>,
    sentence_numbers: HashMap<String, usize>,
}

impl<'a> Recorder<'a> {
    fn new(describer: &'a Describer<'a>) -> Recorder<'a> {
        Recorder {
            describer,
            // Sentence 0 is for the last step, after which nothing happens.
            recording: Recording { sentences: vec![String::new()], ..Recording::default() },
            live: Vec::new(),
            shape_numbers: HashMap::new(),
            sentence_numbers: HashMap::new(),
        }
    }

    fn add_step(&mut self, frames: Frames, changes: Changes) {
        let frame = self.innermost(frames);
        let (pc, sp) = (frames.machine.pc(), frames.machine.sp());
        self.recording.instructions.entry(pc).or_insert_with(|| self.describer.instruction(pc));
        self.recording.steps.push(Step(pc, sp, frame, 0, changes.blocks, changes.writes));
    }

    /// Gives the latest step its sentence.
    fn say(&mut self, sentence: String) {
        let Recording { sentences, steps, .. } = &mut self.recording;
        let number = *self.sentence_numbers.entry(sentence).or_insert_with_key(|sentence| {
            sentences.push(sentence.clone());
            sentences.len() - 1
        });
        steps.last_mut().expect("a run starts with a step").3 = number;
    }

    /// Notes what the step that is added next has read and printed.
    fn add_streams(&mut self, read: &[u8], printed: &[u8]) {
        let Recording { steps, reads, prints, output, .. } = &mut self.recording;
        let (read, printed) = (String::from_utf8_lossy(read), String::from_utf8_lossy(printed));
        output.push_str(&printed);
        for (totals, text) in [(reads, read), (prints, printed)] {
            if !text.is_empty() {
                let before = totals.last().map_or(0, |&[_, total]| total);
                totals.push([steps.len(), before + units(&text)]);
            }
        }
    }

    /// The number of the innermost frame, which is new after a `call` or a `start`.
    fn innermost(&mut self, frames: Frames) -> usize {
        let frame = frames.innermost();
        let extent = self.describer.extent(frames, frame);
        self.live.truncate(frame.depth + 1);
        if let Some(&number) = self.live.get(frame.depth)
            && self.recording.frames[number].2 == extent
        {
            return number;
        }
        self.live.truncate(frame.depth);
        let (number, shape) = (self.recording.frames.len(), self.shape(frames, frame));
        self.recording.frames.push((self.live.last().copied(), shape, extent));
        self.live.push(number);
        number
    }

    fn shape(&mut self, frames: Frames, frame: Frame) -> usize {
        let key = (frame.function, frames.name(frame).unwrap_or_default().to_owned());
        *self.shape_numbers.entry(key).or_insert_with(|| {
            self.recording.shapes.push(self.describer.shape(frames, frame));
            self.recording.shapes.len() - 1
        })
    }
}
