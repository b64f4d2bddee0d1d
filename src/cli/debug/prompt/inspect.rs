//! The commands that only look.

use super::Prompt;
use crate::cli::debug::draw::{self, around};
use crate::compiler::diagnostic::quote;
use crate::compiler::source::Span;
use crate::tools::debugger::{Answer, Array, Object, Place, line_number};
use crate::tools::inspect::Address;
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
            _ if is(&["registers"]) => {
                let (pc, fp, sp) = (machine.pc(), machine.fp(), machine.sp());
                format!("pc = {pc}, gp = 0, fp = {fp}, sp = {sp}, steps = {}\n", machine.steps())
            }
            _ => {
                return Err(format!(
                    "`info` knows `breakpoints`, `locals` and `registers`, not {}",
                    quote(topic)
                ));
            }
        })
    }

    pub(super) fn locals(&self) -> String {
        let (frames, frame) = (self.debugger.frames(), self.frame());
        match self.debugger.locals(frame) {
            _ if self.executable.compilation.is_none() => {
                self.cells("fp", frame.fp..frames.cells(frame).end)
            }
            locals if locals.is_empty() => "No arguments or locals here.\n".to_owned(),
            locals => draw::variables(&locals, frames, self.style),
        }
    }

    pub(super) fn globals(&self) -> String {
        let frames = self.debugger.frames();
        match draw::variables(&self.debugger.globals(), frames, self.style) {
            _ if self.executable.compilation.is_none() => {
                // Until `start` runs, nothing says where the globals end.
                let (outermost, all) = (frames.at(0), frames.cells(frames.at(0)));
                self.cells("gp", if outermost.fp > 0 { 0..outermost.fp } else { all })
            }
            none if none.is_empty() => "No globals.\n".to_owned(),
            globals => globals,
        }
    }

    /// Plain assembly has cells in place of variables.
    fn cells(&self, register: &str, cells: std::ops::Range<usize>) -> String {
        let (first, length) = (Address::Stack(cells.start as i64), cells.len());
        let array = Object::Array(Array::of_cells(first, length));
        draw::assignment(
            &format!("{register}[0..{length}]"),
            array,
            self.debugger.frames(),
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
        let mut lines = calls::folded(frames, unfolded.unwrap_or(CALLS_UNFOLDED), line);
        match frames.machine.is_finished() {
            true => return "The program has ended.\n".to_owned(),
            false => lines.extend((self.outermost() == 0).then(|| line(frames.at(0)))),
        }
        lines.iter().flat_map(|line| [line, "\n"]).collect()
    }

    /// The least depth that is worth looking at. A compiled program starts with a call.
    fn outermost(&self) -> usize {
        usize::from(self.executable.compilation.is_some()).min(self.debugger.frames().depth())
    }

    /// Looks at the frame that is so many calls above the innermost.
    pub(super) fn climb(&mut self, height: Option<usize>) -> Answer {
        let highest = self.debugger.frames().depth() - self.outermost();
        let height =
            height.filter(|&height| height <= highest && !self.debugger.machine().is_finished());
        self.height = height.ok_or("there is no such frame; `backtrace` lists them")?;
        self.next_listed = None;
        Ok(self.viewer().stop(self.debugger.frames(), self.frame(), self.height > 0))
    }

    pub(super) fn list(&mut self, place: &str) -> Answer {
        let source = self.executable.source;
        let end = source.text().trim_end().len();
        let all = 1..source.line(Span::new(end, end)) + 1;
        let here = self.debugger.lines().at(self.frame().pc).line;
        let lines = match (line_number(place), self.next_listed) {
            (Some(line), _) if all.contains(&line) => around(line, LINES_LISTED, all),
            (Some(line), _) => {
                return Err(format!("there is no line {line}: the last is {}", all.end - 1));
            }
            _ if !place.is_empty() => {
                let first = self
                    .debugger
                    .lines()
                    .at(self.start_of(self.debugger.lines().find(place)?))
                    .line;
                around(first + LINES_LISTED / 2 - 1, LINES_LISTED, all)
            }
            (_, Some(next)) if all.contains(&next) => next..all.end.min(next + LINES_LISTED),
            (_, Some(_)) => {
                self.next_listed = None;
                return Ok("That is the end of the file.\n".to_owned());
            }
            (_, None) => around(here, LINES_LISTED, all),
        };
        self.next_listed = Some(lines.end);
        Ok(self
            .viewer()
            .source(lines, Some(here).filter(|_| !self.debugger.machine().is_finished())))
    }

    pub(super) fn assembly(&self, place: &str) -> Answer {
        let (frame, all) = (self.frame(), 0..self.debugger.lines().stops.len());
        let place = match place {
            "" => frame.function.map_or(Place::Instruction(frame.pc), Place::Function),
            _ => self.debugger.lines().find(place)?,
        };
        let pieces = match place {
            Place::Function(function) => vec![self.debugger.lines().code_of(function)],
            Place::Line(_) if self.executable.compilation.is_some() => {
                let mut pieces: Vec<_> = self
                    .debugger
                    .lines()
                    .entries(place)
                    .iter()
                    .map(|&pc| self.debugger.lines().line_at(pc).code)
                    .collect();
                pieces.dedup();
                pieces
            }
            _ => vec![around(self.start_of(place) + MOST_OF_ASSEMBLY / 4, MOST_OF_ASSEMBLY, all)],
        };
        Ok(pieces
            .into_iter()
            .map(|code| self.viewer().assembly(code, MOST_OF_FUNCTION, frame.pc))
            .collect())
    }

    fn start_of(&self, place: Place) -> usize {
        match place {
            Place::Function(function) => self.debugger.lines().code_of(function).start,
            _ => self.debugger.lines().entries(place)[0],
        }
    }
}
