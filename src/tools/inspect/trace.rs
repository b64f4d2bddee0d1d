//! `--trace`: each instruction as it runs, with the stack after it.

use std::io::{BufRead, Write};

use cmvm::{Fault, Machine, Program};

/// How many cells of the stack are shown.
const CELLS: usize = 8;

/// Runs the program to its end. If the trace cannot be written, the program goes on without it.
pub(crate) fn run(
    program: &Program,
    machine: &mut Machine,
    (input, output): (&mut dyn BufRead, &mut dyn Write),
    trace: &mut dyn Write,
) -> Result<(), Fault> {
    while !machine.is_finished() {
        let pc = machine.pc();
        machine.step(input, output)?;
        let line =
            format!("{:5}  {:24} {}\n", program.line(pc), program.show(pc), stack_top(machine));
        if trace.write_all(line.as_bytes()).is_err() {
            return machine.run(input, output);
        }
    }
    Ok(())
}

/// The top of the stack on one line, with a mark before the current frame: `[7 |fp 1 2]`.
pub(crate) fn stack_top(machine: &Machine) -> String {
    let (fp, sp) = (machine.fp(), machine.sp());
    let first = sp.saturating_sub(CELLS);
    let mut words = Vec::new();
    if fp < first {
        words.push(format!("|fp ({} more)", first - fp));
    } else if first > 0 {
        words.push("...".to_owned());
    }
    for index in first..=sp {
        if index == fp {
            words.push("|fp".to_owned());
        }
        if index < sp {
            words.push(machine.cell(index as i64).to_string());
        }
    }
    format!("[{}]", words.join(" "))
}
