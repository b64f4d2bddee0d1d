//! What may help with a fault: the usual cause of reaching a limit, or a point on which the
//! dialects differ.

use crate::code::instruction::Instruction;
use crate::code::program::Program;
use crate::dialect::Dialect;
use crate::fault::FaultKind;
use crate::limits::Limit;

pub(crate) fn hint(program: &Program, kind: &FaultKind) -> Option<String> {
    match *kind {
        FaultKind::Limit(Limit::Steps(_) | Limit::Time(_) | Limit::Output(_)) => {
            Some("look for an endless loop".to_owned())
        }
        FaultKind::Limit(Limit::Memory(_) | Limit::SystemMemory) => {
            Some("look for endless recursion or growth".to_owned())
        }
        _ => dialect_hint(program, kind),
    }
}

/// Names the instructions of the program that behave differently in the other Minho VM.
fn dialect_hint(program: &Program, kind: &FaultKind) -> Option<String> {
    let other = match program.dialect() {
        Dialect::Ewvm => Dialect::Vms,
        Dialect::Vms => Dialect::Ewvm,
        Dialect::Cmc => return None,
    };
    let mut points = Vec::new();
    match kind {
        FaultKind::Raised(_) => points.push("`err` prints its message and carries on"),
        FaultKind::UndefinedLabel => points.push("this is an error before the program runs"),
        FaultKind::Io(..) | FaultKind::BadInput { .. } => {}
        // Any other fault can come of a stack with more or fewer cells than the author expects.
        _ => {
            for [in_ewvm, in_vms] in program.instructions().iter().filter_map(difference) {
                let point = if other == Dialect::Ewvm { in_ewvm } else { in_vms };
                if !points.contains(&point) {
                    points.push(point);
                }
            }
        }
    }
    if points.is_empty() {
        return None;
    }
    Some(format!("the dialects differ: with the dialect `{other}`, {}", points.join(", and ")))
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
