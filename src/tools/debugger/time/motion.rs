//! The commands that move: by instruction, by line, by call, and to a breakpoint.
//!
//! The machine runs at full speed between marked instructions, and only at a mark does anyone ask
//! whether to stop. To go back, a stretch of the past is run again to see where it would have
//! stopped; if nowhere, a longer stretch before that.

use std::collections::VecDeque;

use super::stops::Foresight;
use super::{Halt, Hit, Stops, Timeline};
use crate::tools::debugger::command::Motion;
use crate::tools::debugger::lines::Lines;

/// Why a motion ended before its goal.
pub(crate) enum Arrival {
    Hit(Vec<Hit>),
    /// There is nothing further back.
    Start,
    Halted(Halt),
}

impl From<Halt> for Arrival {
    fn from(halt: Halt) -> Arrival {
        Arrival::Halted(halt)
    }
}

type Moved = Result<(), Arrival>;

pub(crate) struct Mover<'m, 'a, 't> {
    pub timeline: &'m mut Timeline<'a, 't>,
    pub lines: &'m Lines<'a>,
    pub stops: &'m Stops,
    /// The step at which the first line is reached.
    pub origin: u64,
}

impl Mover<'_, '_, '_> {
    pub fn go(&mut self, motion: Motion, count: usize) -> Moved {
        let marks = &mut self.stops.marks(vec![false; self.lines.stops.len()]);
        let line_marks = &mut self.stops.marks(self.lines.stops.clone());
        let now = self.timeline.steps();
        match motion {
            Motion::Step => (0..count).try_for_each(|_| self.run_to_line(line_marks, None)),
            Motion::Next => (0..count).try_for_each(|_| self.next(marks, line_marks)),
            Motion::Finish => {
                self.return_to(self.timeline.frames().depth().saturating_sub(count), marks)
            }
            Motion::StepInstruction => {
                let until = now.saturating_add(count as u64);
                self.run_while(marks, until, |timeline| timeline.steps() < until)
            }
            Motion::Continue => {
                for _ in 1..count {
                    while self.next_event(marks, u64::MAX)?.is_empty() {}
                }
                self.run_while(marks, u64::MAX, |_| true)
            }
            Motion::Back => {
                let lines = self.lines;
                self.search_back(&lines.stops, count, |_, pc| lines.is_stop(pc)).map(drop)
            }
            Motion::BackInstruction => {
                self.timeline.travel(now.saturating_sub(count as u64))?;
                if now < count as u64 { Err(Arrival::Start) } else { Ok(()) }
            }
            Motion::ReverseContinue => {
                Err(Arrival::Hit(self.search_back(marks, count, |hits, _| !hits.is_empty())?))
            }
        }
    }

    /// Runs to the next mark, and gives the breakpoints and watches that are hit there.
    #[inline]
    fn next_event(&mut self, marks: &[bool], until: u64) -> Result<Vec<Hit>, Halt> {
        let foresight = self.stops.foresee(self.timeline.frames());
        let until = if foresight.is_empty() { until } else { self.timeline.steps() + 1 };
        self.timeline.run(marks, until)?;
        Ok(self.stops.hits(self.timeline.frames(), foresight))
    }

    fn run_while(
        &mut self,
        marks: &[bool],
        until: u64,
        goes_on: impl Fn(&Timeline) -> bool,
    ) -> Moved {
        loop {
            let hits = self.next_event(marks, until)?;
            if !hits.is_empty() {
                return Err(Arrival::Hit(hits));
            }
            if !goes_on(self.timeline) {
                return Ok(());
            }
        }
    }

    /// The same, with one more instruction marked.
    fn run_marking(
        &mut self,
        (marks, extra): (&mut [bool], Option<usize>),
        goes_on: impl Fn(&Timeline) -> bool,
    ) -> Moved {
        let extra = extra.filter(|&pc| marks.get(pc) == Some(&false));
        extra.inspect(|&pc| marks[pc] = true);
        let moved = self.run_while(marks, u64::MAX, goes_on);
        extra.inspect(|&pc| marks[pc] = false);
        moved
    }

    /// Runs to the next line, or to the instruction `exit` if that comes first.
    fn run_to_line(&mut self, line_marks: &mut [bool], exit: Option<usize>) -> Moved {
        let lines = self.lines;
        self.run_marking((line_marks, exit), |timeline| {
            let pc = timeline.machine().pc();
            !lines.is_stop(pc) && Some(pc) != exit
        })
    }

    /// Runs until the frame at `depth` is the innermost again.
    fn return_to(&mut self, depth: usize, marks: &mut [bool]) -> Moved {
        let exit = self.timeline.machine().calls().get(depth).map(|call| call.return_pc());
        // Made-up code is no place to stop: it has only the program's end before it.
        let exit = exit.filter(|&pc| !self.lines.at(pc - 1).is_made_up);
        self.run_marking((marks, exit), |it| exit.is_none() || it.frames().depth() > depth)
    }

    fn next(&mut self, marks: &mut [bool], line_marks: &mut [bool]) -> Moved {
        loop {
            let depth = self.timeline.frames().depth();
            // Noticing the return keeps the caller's next call from being taken for this one.
            let exit = self.timeline.machine().calls().last().map(|call| call.return_pc());
            self.run_to_line(line_marks, exit)?;
            let frames = self.timeline.frames();
            // A call that the user did not write is the way into the program, not one to pass.
            if frames.depth() > depth && !self.lines.at(frames.at(depth).pc).is_made_up {
                self.return_to(depth, marks)?;
            }
            if self.lines.is_stop(self.timeline.machine().pc()) {
                return Ok(());
            }
        }
    }

    /// Goes back to the `count`th last mark that is `wanted`, given its hits and its instruction.
    fn search_back(
        &mut self,
        marks: &[bool],
        mut count: usize,
        wanted: impl Fn(&[Hit], usize) -> bool,
    ) -> Result<Vec<Hit>, Arrival> {
        let now = self.timeline.steps();
        let longest = 8 * self.timeline.interval();
        let (mut end, mut length) = (now, longest / 2048);
        // Each stretch holds the steps from `start` up to, but not including, `end`.
        while end > self.origin {
            let start = end.saturating_sub(length).max(self.origin);
            let mut found = VecDeque::new();
            let mut hits = self.visit(start)?;
            while self.timeline.steps() < end {
                if wanted(&hits, self.timeline.machine().pc()) {
                    found.push_back(self.timeline.steps());
                    if found.len() > count {
                        found.pop_front();
                    }
                }
                hits = self.next_event(marks, end)?;
            }
            if found.len() == count {
                return Ok(self.visit(found[0])?);
            }
            (count, end, length) = (count - found.len(), start, longest.min(4 * length));
        }
        self.timeline.travel(self.origin.min(now))?;
        Err(Arrival::Start)
    }

    /// Goes to a past step, and gives what is hit on arriving there.
    fn visit(&mut self, step: u64) -> Result<Vec<Hit>, Halt> {
        self.timeline.travel(step.saturating_sub(1))?;
        match step {
            0 => Ok(self.stops.hits(self.timeline.frames(), Foresight::default())),
            _ => self.next_event(&[], step),
        }
    }
}
