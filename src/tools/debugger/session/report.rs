//! What is said at a stop: why it stopped, what has changed, and where the program stands.

use cmvm::{FaultKind, Limit};

use super::Session;
use crate::compiler::diagnostic::count;
use crate::compiler::ir::Type;
use crate::compiler::text::shorten;
use crate::tools::debugger::command::written;
use crate::tools::debugger::data::{Object, changes};
use crate::tools::debugger::draw;
use crate::tools::debugger::time::{Arrival, Halt, Hit};
use crate::tools::inspect::Address;
use crate::tools::inspect::frames::{Frame, Frames};
use crate::tools::inspect::{explain, trace};

const MOST_CHANGES: usize = 8;

impl Session<'_, '_> {
    /// With no `arrival`, the motion has reached its goal.
    pub(super) fn report(
        &self,
        before: Option<Frames>,
        arrival: Option<Arrival>,
        by_instruction: bool,
    ) -> String {
        let frames = self.timeline.frames();
        let mut changes = before.map(|before| changes(before, frames)).unwrap_or_default();
        let reason = match &arrival {
            Some(Arrival::Hit(hits)) => {
                hits.iter().map(|hit| self.hit(hit, &mut changes)).collect()
            }
            Some(Arrival::Start) => "This is the start of the program.\n".to_owned(),
            Some(Arrival::Halted(halt)) => self.halt(halt),
            None => String::new(),
        };
        if changes.len() > MOST_CHANGES {
            let more = changes.drain(MOST_CHANGES - 1..).count();
            changes.push(format!("... and {}", count(more, "more change")));
        }
        let changes: String =
            changes.iter().map(|it| format!("  {}\n", self.style.fresh(it))).collect();
        if frames.machine.is_finished() {
            let steps = count(frames.machine.steps() as usize, "instruction");
            return format!(
                "{changes}{reason}The program has ended after {steps}. Go `back`, or `restart`.\n"
            );
        }
        let is_exact = by_instruction || matches!(arrival, Some(Arrival::Halted(_)));
        changes + &reason + &self.position(is_exact, by_instruction)
    }

    /// The line and its code. Within a line, also the part that is next and the operands so far.
    /// It `explains` the next instruction to someone who is stepping through them one by one.
    fn position(&self, is_exact: bool, explains: bool) -> String {
        let frames = self.timeline.frames();
        let frame = frames.innermost();
        let is_exact = is_exact || !self.lines.is_stop(frame.pc);
        let stop = self.viewer().stop(frames, frame, is_exact);
        let stack = match self.executable.compilation {
            None => format!("  stack: {}\n", trace::stack_top(frames.machine)),
            Some(_) if is_exact => format!("  operands: [{}]\n", draw::operands(frames).join(" ")),
            Some(_) => String::new(),
        };
        let next = self.executable.program.instructions()[frame.pc].description();
        let help = self.style.faint(&format!("  next, {}: {}", written(next), next.help)) + "\n";
        stop + &stack + if explains { &help } else { "" }
    }

    /// A watch's change is taken out of the other `changes`, so that it is said once.
    fn hit(&self, hit: &Hit, changes: &mut Vec<String>) -> String {
        match hit {
            Hit::Breakpoint { number } => format!("Breakpoint {number}\n"),
            Hit::BadCondition { number, why } => {
                format!("Breakpoint {number}, whose condition cannot be worked out: {why}\n")
            }
            Hit::Change { number, name, old, new, pc } => {
                changes.retain(|change| !change.starts_with(&format!("{name} = ")));
                let change = format!("{name} = {} (was {})", shorten(new, 60), shorten(old, 60));
                let line = self.lines.at(*pc).line;
                format!("Watch {number}: {}, set on line {line}\n", self.style.fresh(&change))
            }
        }
    }

    fn halt(&self, halt: &Halt) -> String {
        match halt {
            Halt::Ended => String::new(),
            Halt::Interrupted => "Interrupted.\n".to_owned(),
            Halt::TimedOut(time) => format!("Stopped: {}.\n", Limit::Time(*time)),
            Halt::Fault(fault) => {
                let error = explain(self.executable, self.timeline.machine(), fault);
                let help = match fault.kind() {
                    FaultKind::EndOfInput | FaultKind::BadInput { .. } => self.input_advice,
                    _ => None,
                };

                let advice = "The program cannot go on. Look around, or go `back`.\n";
                self.style.fault(error.code, &error.message, help.or(error.help.as_deref()))
                    + advice
            }
        }
    }

    /// What a call has left in its caller's cell, just after it returns.
    pub(super) fn result_of(&self, frame: Frame) -> Option<String> {
        let function = &self.executable.compilation.as_ref()?.checked.program[frame.function?];
        let index = frame.fp.checked_sub(function.parameters.len() + 1)?;
        let frames = self.timeline.frames();
        let result = Object::at(frames, Address::Stack(index as i64), function.result);
        let line = || format!("{} returned {}\n", function.name, result.show(frames, 16));
        (function.result != Type::Void).then(line)
    }
}
