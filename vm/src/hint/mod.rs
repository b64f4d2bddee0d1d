//! What may help with a fault: the remedy for a usual mistake of a code generator, the usual
//! cause of reaching a limit, or a point on which the dialects differ.

mod depth;
mod dialects;

use self::depth::Depths;
use crate::code::instruction::Instruction::{self, *};
use crate::code::program::Program;
use crate::dialect::Dialect;
use crate::fault::FaultKind;
use crate::limits::Limit;
use crate::memory::Memory;
use crate::value::Value;

/// A frame with fewer cells than this shows no sign of a growing stack.
const LARGE_FRAME: usize = 100;

/// Advice on the fault of the instruction at `pc`, given the memory as the fault has left it.
pub(crate) fn hint(
    program: &Program,
    pc: usize,
    memory: &Memory,
    kind: &FaultKind,
) -> Option<String> {
    let mut advisor = Advisor { program, pc, memory, depths: Depths::new(program) };
    match kind {
        FaultKind::Limit(limit) => return Some(advisor.for_limit(*limit)),
        FaultKind::Strict { remedy, .. } => return Some((*remedy).to_owned()),
        FaultKind::Io(..) => return None,
        _ => {}
    }
    if let Some(remedy) = advisor.outside_any_call(kind).or_else(|| advisor.for_operands(kind)) {
        return Some(remedy);
    }
    let may_be_misplaced = matches!(kind, FaultKind::WrongKind { .. });
    let leftover = if may_be_misplaced { advisor.leftover_of_last_call() } else { None };
    match (leftover, dialects::hint(program, kind, &mut advisor.depths)) {
        (Some(leftover), Some(difference)) => Some(format!("{leftover}; {difference}")),
        (leftover, difference) => leftover.or(difference),
    }
}

struct Advisor<'a> {
    program: &'a Program,
    pc: usize,
    memory: &'a Memory,
    depths: Depths<'a>,
}

impl Advisor<'_> {
    fn instruction(&self, pc: usize) -> Instruction {
        self.program.instructions().get(pc).copied().unwrap_or(Stop)
    }

    /// The label of the function that starts at `entry`.
    fn name(&self, entry: usize) -> &str {
        let label = self.program.label_at(entry).unwrap_or_default();
        &label[..label.len().min(40)]
    }

    /// Advice if a function's code is running although nothing has called it.
    fn outside_any_call(&mut self, kind: &FaultKind) -> Option<String> {
        // These are what a function meets when it has no caller and no arguments.
        let is_symptom = matches!(
            kind,
            FaultKind::NoCall | FaultKind::Underflow { .. } | FaultKind::WrongKind { .. }
        );
        if !is_symptom || !self.memory.stack.calls.is_empty() {
            return None;
        }
        let entry = self.depths.functions().filter(|entry| *entry <= self.pc).max();
        if let Some(entry) = entry
            && self.depths.summary(entry).reaches(self.pc)
        {
            let main = self.depths.summary(0);
            let name = self.name(entry);
            if entry == 0 {
                return Some(format!(
                    "the run starts inside the function `{name}`: put the main code first, or jump to it"
                ));
            }
            if main.reaches(entry - 1)
                && !matches!(self.instruction(entry - 1), Jump(_) | Return | Stop)
            {
                return Some(format!(
                    "the program runs on into the function `{name}`: put `stop` before `{name}:`"
                ));
            }
        }
        let advice =
            "end the main code with `stop`, and enter a function only by `pusha` and `call`";
        (*kind == FaultKind::NoCall).then(|| advice.to_owned())
    }

    /// Advice on an operand of the wrong kind, or in the wrong place.
    fn for_operands(&self, kind: &FaultKind) -> Option<String> {
        let instruction = self.instruction(self.pc);
        let FaultKind::WrongKind { expected, found } = kind else {
            return None;
        };
        let wants_number = matches!(*expected, "an integer" | "a number");
        let reads = self.program.instructions().contains(&Read);
        let advice = match (instruction, found) {
            (_, Value::String(_)) if wants_number && reads => {
                "`read` gives a string: convert it with `atoi`, or with `atof` for a real"
            }
            (Writei | Writef, Value::String(_)) => "print a string with `writes`",
            (Writei, Value::Real(_)) => "print a real with `writef`, or convert it with `ftoi`",
            (Writes, Value::Integer(_) | Value::Real(_)) => {
                "print a number with `writei` or `writef`"
            }
            (Storen, _) if self.is_out_of_order(3) => {
                "the operands are in the wrong order: push the address, then the index, then the value"
            }
            (Store(_), _) if self.is_out_of_order(2) => {
                "the operands are in the wrong order: push the address, then the value"
            }
            (Loadn | Padd, _) if self.is_out_of_order(2) => {
                "the operands are in the wrong order: push the address, then the index"
            }
            (Storen, Value::Real(_) | Value::String(_)) if wants_number => {
                "mind the order of the operands: push the address, then the index, then the value"
            }
            _ => return None,
        };
        Some(advice.to_owned())
    }

    /// Whether one of the top `count` cells is an address, but not the lowest of them.
    fn is_out_of_order(&self, count: usize) -> bool {
        let operands = self.memory.stack.top(count).unwrap_or_default();
        let address = operands.iter().position(|cell| self.memory.heap.address(*cell).is_some());
        address.is_some_and(|position| position > 0)
    }

    /// Advice if the last call in the straight code before `pc` has left cells on the stack.
    fn leftover_of_last_call(&mut self) -> Option<String> {
        let last = (0..self.pc)
            .rev()
            .find(|pc| matches!(self.instruction(*pc), Call | Jump(_) | Return | Stop))?;
        self.leftover_of_call(last)
    }

    /// Advice if the instruction at `pc` calls a function that returns with cells of its own.
    fn leftover_of_call(&mut self, pc: usize) -> Option<String> {
        if self.program.dialect() == Dialect::Vms {
            return None;
        }
        let entry = self.depths.callee(pc)?;
        let (return_pc, count) = self.depths.summary(entry).leftover?;
        let (name, line) = (self.name(entry), self.program.line(return_pc));
        Some(format!(
            "the stack grows by {} with each call of `{name}`: put `pop {count}` before its `return` on line {line}",
            cells(count)
        ))
    }

    fn for_limit(&mut self, limit: Limit) -> String {
        let endless_loop = match limit {
            Limit::Memory(_) | Limit::SystemMemory => {
                return self
                    .growth()
                    .unwrap_or_else(|| "look for endless recursion or growth".to_owned());
            }
            Limit::StepsBetweenReads(_) => "look for an endless loop, or do less between two reads",
            Limit::Steps(_) | Limit::Time(_) | Limit::Output(_) => "look for an endless loop",
        };
        match self.growth() {
            Some(growth) => format!("{growth}; {endless_loop}"),
            None => endless_loop.to_owned(),
        }
    }

    /// Advice if the largest frame is in a loop that pushes more than it pops.
    fn growth(&mut self) -> Option<String> {
        let (entry, pc) = self.largest_frame()?;
        let summary = self.depths.summary(entry);
        let (extent, count) =
            summary.growing_loops.iter().find(|(extent, _)| extent.contains(&pc))?;
        if let Some(advice) = extent.clone().find_map(|pc| self.leftover_of_call(pc)) {
            return Some(advice);
        }
        let has_call = extent.clone().any(|pc| self.instruction(pc) == Call);
        let unused = if has_call {
            "each call's arguments and any unused result"
        } else {
            "each unused value"
        };
        let line = self.program.line(*extent.start());
        Some(format!(
            "the stack grows by {} with each turn of the loop on line {line}: `pop` {unused}",
            cells(*count)
        ))
    }

    /// Where the code of the frame with the most cells starts, and the instruction that it is at.
    fn largest_frame(&self) -> Option<(usize, usize)> {
        let stack = &self.memory.stack;
        let fp = |depth: usize| stack.calls.get(depth).map_or(stack.fp, |call| call.saved_fp());
        let end = |depth: usize| if depth == stack.calls.len() { stack.sp } else { fp(depth + 1) };
        let depth = (0..=stack.calls.len()).max_by_key(|depth| end(*depth) - fp(*depth))?;
        if end(depth) - fp(depth) < LARGE_FRAME {
            return None;
        }
        let call_at = |depth: usize| stack.calls.get(depth).map(|call| call.return_pc() - 1);
        let entry = if depth == 0 { 0 } else { self.depths.callee(call_at(depth - 1)?)? };
        Some((entry, call_at(depth).unwrap_or(self.pc)))
    }
}

fn cells(count: i64) -> String {
    if count == 1 { "1 cell".to_owned() } else { format!("{count} cells") }
}
