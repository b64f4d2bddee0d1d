//! A live run for the page, on the debugger's core.
//!
//! The page's worker must keep answering, above all to Stop. So it starts a motion, and then asks
//! for one short slice of it after another.

use cmvm::{Instruction, Limits, Machine};
use serde::{Deserialize, Serialize};

use super::moment::Question;
use super::{Program, json};
use crate::compiler::executable::Executable;
use crate::tools::debugger::{Debugger, Motion, Place, Progress, Reason};
use crate::tools::explorer::describe::Describer;
use crate::tools::explorer::places::{Places, Problem};
use crate::tools::inspect::explain;

/// The debugger keeps copies of the machine, and all must fit in a browser's tab.
const MOST_MEMORY: u64 = 256 << 20;
const MOST_OUTPUT: u64 = 16 << 20;
/// A larger machine is not copied just to see what a step changes.
const MOST_BYTES_COPIED: u64 = 4 << 20;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) enum Command {
    /// Starts a motion. The breakpoints are lines.
    Go {
        motion: PageMotion,
        breakpoints: Vec<usize>,
    },
    /// Changes the breakpoints, even while a motion is under way.
    Break(Vec<usize>),
    /// Runs one slice, and gives the [`State`].
    Advance,
    Interrupt,
    /// A line that the user has typed, or `None` for the end of the input.
    Type(Option<String>),
    Ask(Question),
}

/// The motions under the names of the page's buttons.
#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum PageMotion {
    Run,
    First,
    LineBack,
    Back,
    Forward,
    Line,
    Over,
    Last,
    Step(u64),
}

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum State {
    Running,
    Asking,
    Paused,
    Ended,
    Faulted,
}

pub(super) struct Run {
    pub debugger: Debugger<'static>,
    pub describer: Describer<'static>,
    pub state: State,
    pub fault: Option<Problem>,
    /// The furthest step that the run has reached.
    pub last: u64,
    /// What was given beforehand, and then what has been typed.
    pub input: String,
    pub output: Vec<u8>,
    /// The machine before the last motion and how much it had printed, if the changes are to show.
    pub before: Option<(Machine<'static>, u64)>,
}

impl Run {
    /// A run that stands at its first line, unless the program has errors.
    pub fn start(program: &Program) -> Option<Run> {
        let source = Box::leak(Box::new(program.source()));
        let executable = Box::leak(Box::new(Executable::new(source, program.options()).ok()?));
        let places = Box::leak(Box::new(Places::new(source)));
        let limits = Limits { memory: MOST_MEMORY, output: Some(MOST_OUTPUT), ..Limits::default() };
        let arguments = program.arguments.split_whitespace().map(str::to_owned).collect();
        let mut debugger = Debugger::new(executable, limits, arguments);
        debugger.lists_changes = false;

        let mut input = program.input.clone();
        if !input.is_empty() && !input.ends_with('\n') {
            input.push('\n');
        }
        debugger.give_input(input.as_bytes());
        // A program that reads to the end of its input should not wait for more after it.
        if !input.is_empty() && executable.program.instructions().contains(&Instruction::Eof) {
            debugger.end_input();
        }
        let mut run = Run {
            debugger,
            describer: Describer::new(executable, places),
            state: State::Running,
            fault: None,
            last: 0,
            input,
            output: Vec::new(),
            before: None,
        };
        if run.is_optimised() {
            run.debugger.start(Motion::ToStep(0), 1);
        }
        run.advance();
        Some(run)
    }

    /// Gives the answer as JSON. A command that moves is answered with the state after it.
    pub fn obey(&mut self, command: Command) -> String {
        match command {
            Command::Go { motion, breakpoints } => {
                self.set_breakpoints(&breakpoints);
                self.go(motion);
            }
            Command::Break(lines) => self.set_breakpoints(&lines),
            Command::Advance => self.advance(),
            Command::Interrupt => self.interrupt(),
            Command::Type(line) => self.type_line(line.as_deref()),
            Command::Ask(question) => return self.answer(question),
        }
        json(&self.state)
    }

    pub fn machine(&self) -> &Machine<'static> {
        self.debugger.machine()
    }

    pub fn is_small(&self) -> bool {
        self.machine().peak_memory() <= MOST_BYTES_COPIED
    }

    /// Optimised code has no statements, so it is stepped through by instructions alone.
    fn is_optimised(&self) -> bool {
        self.debugger.executable.compilation.as_ref().is_some_and(|it| it.assembly.is_optimised)
    }

    /// Where a breakpoint on a line stops. A line with no code stands for the next that has some.
    fn places_of(&self, line: usize) -> Vec<Place> {
        if !self.is_optimised() {
            return self.debugger.lines().find_line(line).into_iter().collect();
        }
        // The line's instructions may lie apart, and each stretch of them gets a breakpoint.
        let executable = self.debugger.executable;
        let is_on_line = |pc: usize| executable.source.line(executable.span(pc)) == line;
        let all = 0..executable.program.instructions().len();
        all.filter(|&pc| is_on_line(pc) && (pc == 0 || !is_on_line(pc - 1)))
            .map(Place::Instruction)
            .collect()
    }

    fn set_breakpoints(&mut self, lines: &[usize]) {
        let ids: Vec<usize> = self.debugger.breakpoints().iter().map(|it| it.id).collect();
        for id in ids {
            self.debugger.remove_breakpoint(id);
        }
        for &line in lines {
            for place in self.places_of(line) {
                // Only a condition can make this fail.
                let _ = self.debugger.add_breakpoint(place, None);
            }
        }
    }

    fn go(&mut self, motion: PageMotion) {
        let is_far = matches!(motion, PageMotion::Run | PageMotion::First | PageMotion::Last);
        self.before = None;
        if !is_far && self.is_small() {
            self.before = Some((self.machine().clone(), self.debugger.position().written));
        }
        let motion = match motion {
            // `Motion::Run` would start a program again that had no line to stop at.
            PageMotion::Run if self.state == State::Paused => Motion::Run,
            PageMotion::Run | PageMotion::Last => Motion::Continue,
            PageMotion::First => Motion::ReverseContinue,
            PageMotion::LineBack if self.is_optimised() => Motion::BackInstruction,
            PageMotion::Line if self.is_optimised() => Motion::StepInstruction,
            PageMotion::Over if self.is_optimised() => Motion::NextInstruction,
            PageMotion::LineBack => Motion::Back,
            PageMotion::Back => Motion::BackInstruction,
            PageMotion::Forward => Motion::StepInstruction,
            PageMotion::Line => Motion::Step,
            PageMotion::Over => Motion::Next,
            PageMotion::Step(step) => Motion::ToStep(step),
        };
        self.debugger.start(motion, 1);
        (self.state, self.fault) = (State::Running, None);
    }

    fn advance(&mut self) {
        if self.state != State::Running {
            return;
        }
        let mut printed = Vec::new();
        let progress = self.debugger.advance(&mut printed);
        let position = self.debugger.position();
        if !printed.is_empty() {
            // After a line is typed again, what was printed in answer to the old one is replaced.
            self.output.truncate(position.written as usize - printed.len());
            self.output.append(&mut printed);
        }
        self.last = self.last.max(self.machine().steps());
        match progress {
            Progress::Running => {}
            Progress::NeedsInput => {
                // The program has read all that the debugger has, and nothing lies beyond this step.
                self.input.truncate(position.read);
                (self.state, self.last) = (State::Asking, self.machine().steps());
            }
            Progress::Stopped(stop) => self.note_stop(&stop.reason),
        }
    }

    fn interrupt(&mut self) {
        if matches!(self.state, State::Running | State::Asking) {
            let stop = self.debugger.interrupt();
            self.note_stop(&stop.reason);
        }
    }

    fn note_stop(&mut self, reason: &Reason) {
        self.state = if self.machine().is_finished() { State::Ended } else { State::Paused };
        if let Reason::Fault(fault) = reason {
            let message = explain(self.debugger.executable, self.machine(), fault);
            (self.state, self.fault) =
                (State::Faulted, Some(self.describer.places.problem(&message)));
        }
    }

    fn type_line(&mut self, line: Option<&str>) {
        if self.state != State::Asking {
            return;
        }
        if let Some(line) = line {
            self.input += line;
            self.input.push('\n');
        }
        self.debugger.type_line(line);
        self.state = State::Running;
    }
}
