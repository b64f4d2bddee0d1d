//! What is said at a stop: why it stopped, what has changed, and where the program stands.

use cmvm::{Fault, FaultKind};

use super::Prompt;
use super::breakpoints::title;
use crate::cli::debug::command::written;
use crate::cli::debug::draw;
use crate::compiler::diagnostic::count;
use crate::tools::debugger::{Cause, Hit, Reason, Stop};
use crate::tools::inspect::{explain, trace};

const MOST_CHANGES: usize = 8;

impl Prompt<'_, '_> {
    pub(super) fn report(&self, stop: &Stop, by_instruction: bool) -> String {
        let frames = self.debugger.frames();
        let mut text = String::new();
        if let Some((function, result)) = &stop.returned {
            text += &format!("{function} returned {}\n", result.show(frames, 16));
        }
        let mut changes: Vec<String> = stop.changes.iter().map(|it| it.to_string()).collect();
        if changes.len() > MOST_CHANGES {
            let more = changes.drain(MOST_CHANGES - 1..).count();
            changes.push(format!("... and {}", count(more, "more change")));
        }
        for change in changes {
            text += &format!("  {}\n", self.style.changed(&change));
        }
        if let Some(warning) = &stop.warning {
            text += &self.style.warning(warning, self.executable.source);
        }
        text += &self.reason(&stop.reason);
        if frames.machine.is_finished() {
            let steps = count(frames.machine.steps() as usize, "instruction");
            return text
                + &format!("The program has ended after {steps}. Go `back`, or `restart`.\n");
        }
        let is_exact =
            by_instruction || matches!(stop.reason, Reason::Fault(_) | Reason::Interrupted);
        text + &self.position(is_exact, by_instruction)
    }

    /// The line and its code. Within a line, also the part that is next and the operands so far.
    /// It `explains` the next instruction to someone who is stepping through them one by one.
    fn position(&self, is_exact: bool, explains: bool) -> String {
        let frames = self.debugger.frames();
        let frame = frames.innermost();
        let is_exact = is_exact || !self.debugger.lines().is_stop(frame.pc);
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

    fn reason(&self, reason: &Reason) -> String {
        match reason {
            Reason::Arrived | Reason::Ended => String::new(),
            Reason::Hit(hits) => hits.iter().map(|hit| self.hit(hit)).collect(),
            Reason::Start => "This is the start of the program.\n".to_owned(),
            Reason::Fault(fault) => self.fault(fault),
            Reason::Interrupted => match &self.driver.trouble {
                Some(trouble) => format!("Stopped: {trouble}.\n"),
                None => "Interrupted.\n".to_owned(),
            },
        }
    }

    fn hit(&self, hit: &Hit) -> String {
        let text = match &hit.cause {
            Cause::Reached => format!("{} {}", title(hit.is_temporary), hit.id),
            Cause::Changed { change, pc } => {
                let (change, line) = (change.to_string(), self.debugger.lines().at(*pc).line);
                format!("Watch {}: {}, set on line {line}", hit.id, self.style.changed(&change))
            }
        };
        match &hit.bad_condition {
            Some(why) => format!("{text}, whose condition cannot be worked out: {why}\n"),
            None => text + "\n",
        }
    }

    fn fault(&self, fault: &Fault) -> String {
        let error = explain(self.executable, self.debugger.machine(), fault);
        if self.debugger.will_ask_again() {
            let help = "go on to type that line anew; `restart` asks for the input again";
            return self.style.fault(error.code, &error.message, Some(help));
        }
        let help = match fault.kind() {
            FaultKind::EndOfInput | FaultKind::BadInput { .. } => self.input_advice,
            _ => None,
        };
        self.style.fault(error.code, &error.message, help.or(error.help.as_deref()))
            + "The program cannot go on. Look around, or go `back`.\n"
    }
}
