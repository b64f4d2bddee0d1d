//! Points out where the two Minho VMs differ, since a program may be written for the other one.

use super::depth::Depths;
use crate::code::instruction::Instruction;
use crate::code::program::Program;
use crate::dialect::Dialect;
use crate::fault::FaultKind;

/// Names the instructions of the program that behave differently in the other Minho VM.
pub(super) fn hint(program: &Program, kind: &FaultKind, depths: &mut Depths) -> Option<String> {
    let other = match program.dialect() {
        _ if program.is_strict() => return None,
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
            let return_matters = !depths.all_functions_are_balanced();
            for instruction in program.instructions() {
                let Some([in_ewvm, in_vms]) = difference(instruction, return_matters) else {
                    continue;
                };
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
fn difference(instruction: &Instruction, return_matters: bool) -> Option<[&'static str; 2]> {
    Some(match instruction {
        Instruction::Return if return_matters => {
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
