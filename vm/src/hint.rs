//! What may help with a fault: the flag that sets a limit, or a point on which the dialects differ.

use crate::dialect::Dialect;
use crate::fault::FaultKind;
use crate::instruction::Instruction;
use crate::limits::Limit;
use crate::program::Program;

pub(crate) fn hint(program: &Program, kind: &FaultKind) -> Option<String> {
    match *kind {
        FaultKind::Limit(limit) => Some(limit_hint(limit).to_owned()),
        _ => dialect_hint(program, kind),
    }
}

fn limit_hint(limit: Limit) -> &'static str {
    match limit {
        Limit::Steps(_) => "look for an endless loop, or allow more with `--max-steps`",
        Limit::Time(_) => "look for an endless loop, or allow more with `--timeout`",
        Limit::Output(_) => "look for an endless loop, or allow more with `--max-output`",
        Limit::Memory(_) => {
            "look for endless recursion or growth, or allow more with `--max-memory`"
        }
        Limit::SystemMemory => {
            "look for endless recursion or growth; the system gives less than `--max-memory` allows"
        }
    }
}

/// Names what the program uses that would leave another stack in the other Minho VM.
fn dialect_hint(program: &Program, kind: &FaultKind) -> Option<String> {
    let (other, choose): (_, fn([&'static str; 2]) -> &'static str) = match program.dialect() {
        Dialect::Ewvm => (Dialect::Vms, |[_, vms]| vms),
        Dialect::Vms => (Dialect::Ewvm, |[ewvm, _]| ewvm),
        Dialect::Cmc => return None,
    };
    let mut points = Vec::new();
    match kind {
        FaultKind::Raised(_) => points.push("`err` prints its message and carries on"),
        FaultKind::UndefinedLabel => points.push("this is an error before the program runs"),
        FaultKind::Io(..) | FaultKind::BadInput { .. } => {}
        // A stack that is out of step can end in any other fault.
        _ => {
            for point in program.instructions().iter().filter_map(difference).map(choose) {
                if !points.contains(&point) {
                    points.push(point);
                }
            }
        }
    }
    let points = Some(points.join(", and ")).filter(|points| !points.is_empty())?;
    Some(format!("the dialects differ: with `--dialect {other}`, {points}"))
}

/// What the instruction does in `ewvm` and in `vms`, if that leaves different stacks.
fn difference(instruction: &Instruction) -> Option<[&'static str; 2]> {
    Some(match instruction {
        Instruction::Return => {
            ["`return` leaves the callee's cells on the stack", "`return` drops the callee's cells"]
        }
        Instruction::Dup(2..) | Instruction::Dupn => {
            ["`dup N` repeats the top cell N times", "`dup N` repeats the top N cells"]
        }
        Instruction::Pushsp => {
            ["`pushsp` is the address of the top cell", "`pushsp` is that of the first free cell"]
        }
        _ => return None,
    })
}
