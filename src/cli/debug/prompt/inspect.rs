//! The commands that only look.

use std::ops::Range;

use super::Prompt;
use crate::cli::debug::draw::{self, around};
use crate::compiler::diagnostic::quote;
use crate::tools::debugger::{Answer, Array, Evaluated, Notation, Object, Place, line_number};
use crate::tools::inspect::calls;
use crate::tools::inspect::frames::Frame;

const LINES_LISTED: usize = 10;
const CALLS_UNFOLDED: usize = 12;
/// The most instructions that `asm` shows of a function, and of plain assembly.
const MOST_OF_FUNCTION: usize = 200;
const MOST_OF_ASSEMBLY: usize = 20;

impl Prompt<'_, '_> {
    pub(super) fn info(&self, topic: &str) -> Answer {
        let machine = self.debugger.machine();
        let is = |names: &[&str]| names.iter().any(|name| name.starts_with(topic));
        Ok(match topic {
            _ if is(&["breakpoints", "watchpoints"]) => self.list_breakpoints(),
            _ if is(&["locals", "args"]) => self.locals(),
            _ if is(&["globals", "variables"]) => self.globals(),
            _ if is(&["frame"]) => {
                draw::stack(self.debugger.frames(), Some(self.height + 1), self.style)
            }
            _ if is(&["stack"]) => self.backtrace(None),
            _ if is(&["display"]) => self.list_displays(),
            _ if is(&["registers"]) => {
                let (pc, fp, sp) = (machine.pc(), machine.fp(), machine.sp());
                format!("pc = {pc}, gp = 0, fp = {fp}, sp = {sp}, steps = {}\n", machine.steps())
            }
            _ => {
                return Err(format!(
                    "`info` knows `breakpoints`, `display`, `locals` and `registers`, not {}",
                    quote(topic)
                ));
            }
        })
    }

    pub(super) fn locals(&self) -> String {
        let (frames, frame) = (self.debugger.frames(), self.frame());
        match self.debugger.locals(frame) {
            _ if self.executable.compilation.is_none() => {
                self.cells("fp", self.debugger.local_cells(frame))
            }
            locals if locals.is_empty() => "No arguments or locals here.\n".to_owned(),
            locals => draw::variables(&locals, frames, self.style),
        }
    }

    pub(super) fn globals(&self) -> String {
        let frames = self.debugger.frames();
        match draw::variables(&self.debugger.globals(), frames, self.style) {
            _ if self.executable.compilation.is_none() => {
                self.cells("gp", self.debugger.global_cells())
            }
            none if none.is_empty() => "No globals.\n".to_owned(),
            globals => globals,
        }
    }

    /// Plain assembly has cells in place of variables.
    fn cells(&self, register: &str, cells: Array) -> String {
        let (name, frames) = (format!("{register}[0..{}]", cells.length), self.debugger.frames());
        draw::in_full(
            &name,
            &Evaluated::Object(Object::Array(cells)),
            Notation::Natural,
            frames,
            self.style,
        )
    }

    pub(super) fn backtrace(&self, unfolded: Option<usize>) -> String {
        let frames = self.debugger.frames();
        let line = |frame: Frame| {
            format!(
                "#{:<2} {}",
                frames.depth() - frame.depth,
                self.viewer().whereabouts(frames, frame)
            )
        };
        let Some(outermost) = self.debugger.calls().next_back() else {
            return "The program has ended.\n".to_owned();
        };
        let mut lines = calls::folded(frames, unfolded.unwrap_or(CALLS_UNFOLDED), line);
        if outermost.depth == 0 {
            lines.push(line(outermost));
        }
        lines.join("\n") + "\n"
    }

    /// Looks at the frame that is so many calls above the innermost.
    pub(super) fn climb(&mut self, height: Option<usize>) -> Answer {
        let height = height.filter(|&height| height < self.debugger.calls().len());
        self.height = height.ok_or("there is no such frame; `backtrace` lists them")?;
        self.listed = None;
        Ok(self.viewer().stop(self.debugger.frames(), self.frame(), self.height > 0))
    }

    pub(super) fn list(&mut self, operands: &str) -> Answer {
        let all = 1..self.viewer().last_line() + 1;
        let here = self.debugger.lines().at(self.frame().pc).line;
        let from = |first: usize| first..all.end.min(first + LINES_LISTED);
        let before = |end: usize| end.saturating_sub(LINES_LISTED).max(1)..end;
        let nearby = around(here, LINES_LISTED, all.clone());
        let range = operands.split_once(',').map(|(first, last)| (first.trim(), last.trim()));
        let lines = match (operands, range) {
            ("", _) => self.listed.as_ref().map_or(nearby, |listed| from(listed.end)),
            ("-", _) => before(self.listed.as_ref().unwrap_or(&nearby).start),
            (_, Some(("", last))) => before(self.line_of(last)? + 1),
            (_, Some((first, ""))) => from(self.line_of(first)?),
            (_, Some((first, last))) => self.lines_between(first, last)?,
            _ if line_number(operands).is_some() => {
                around(self.line_of(operands)?, LINES_LISTED, all)
            }
            // A function is listed from the line above its name.
            _ => around(self.line_of(operands)? + LINES_LISTED / 2 - 1, LINES_LISTED, all),
        };
        if lines.is_empty() {
            self.listed = None;
            let end = if operands == "-" { "start" } else { "end" };
            return Ok(format!("That is the {end} of the file.\n"));
        }
        self.listed = Some(lines.clone());
        let is_running = !self.debugger.machine().is_finished();
        Ok(self.viewer().source(lines, is_running.then_some(here)))
    }

    /// The range may reach past the end of the file.
    fn lines_between(&self, first: &str, last: &str) -> Answer<Range<usize>> {
        let first = self.line_of(first)?;
        let last = match line_number(last) {
            Some(line) => line.min(self.viewer().last_line()),
            None => self.line_of(last)?,
        };
        if last < first {
            return Err(format!("line {last} comes before line {first}"));
        }
        Ok(first..last + 1)
    }

    /// The line that a number, a function's name or a label stands for. It need not have code.
    fn line_of(&self, place: &str) -> Answer<usize> {
        let (lines, last) = (self.debugger.lines(), self.viewer().last_line());
        match line_number(place) {
            Some(line) if (1..=last).contains(&line) => Ok(line),
            Some(line) => Err(format!("there is no line {line}: the last is {last}")),
            None => Ok(lines.at(lines.start_of(lines.find(place)?)).line),
        }
    }

    pub(super) fn assembly(&self, place: &str) -> Answer {
        let (frame, lines) = (self.frame(), self.debugger.lines());
        let place = match place {
            "" => frame.function.map_or(Place::Instruction(frame.pc), Place::Function),
            _ => lines.find(place)?,
        };
        let mut pieces = match place {
            Place::Function(function) => vec![lines.code_of(function)],
            Place::Line(_) if self.executable.compilation.is_some() => {
                lines.entries(place).iter().map(|&pc| lines.line_at(pc).code).collect()
            }
            _ => {
                let middle = lines.start_of(place) + MOST_OF_ASSEMBLY / 4;
                vec![around(middle, MOST_OF_ASSEMBLY, 0..lines.stops.len())]
            }
        };
        pieces.dedup();
        let draw = |code| self.viewer().assembly(code, MOST_OF_FUNCTION, frame.pc);
        Ok(pieces.into_iter().map(draw).collect())
    }
}
