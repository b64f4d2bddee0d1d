//! `cmc run` for code of the Tiny Machine.

use std::io::{BufWriter, Write};
use std::time::Instant;

use anyhow::{Result, bail};
use cmvm::Limits;

use super::console::{Console, Status};
use super::options::RunOptions;
use super::run::statistics;
use crate::compiler::source::Source;
use crate::tools::tiny::{self, Fault, Machine};

pub(super) fn run(
    source: &Source,
    arguments: &[String],
    how: &RunOptions,
    console: &mut Console,
) -> Result<Status> {
    if !arguments.is_empty() {
        bail!(
            "a Tiny Machine program takes no arguments: it reads standard input, or `--input FILE`"
        );
    }
    let program = match tiny::load(source, how.machine.tm_words.unwrap_or(tiny::DEFAULT_WORDS)) {
        Ok(program) => program,
        Err(errors) => {
            console.show(&errors, source);
            return Ok(Status::Rejected);
        }
    };
    let mut machine = Machine::new(&program, how.machine.limits(Limits::default()));
    // Someone who is watching sees each number as it is printed.
    let buffer_size = if console.is_terminal || how.trace { 0 } else { 1 << 16 };
    let mut output = BufWriter::with_capacity(buffer_size, &mut *console.output);
    let started = Instant::now();
    let outcome = machine.run(console.input, &mut output, |machine| {
        if how.trace {
            _ = console.errors.write_all(machine.trace_line(source).as_bytes());
        }
    });
    let time = started.elapsed();
    output.flush()?;
    drop(output);

    let status = match outcome {
        Ok(()) => Status::Success,
        Err(Fault::Io(error)) => return Err(error.into()),
        Err(fault) => {
            let error = machine.explain(&fault);
            let status = error.phase.into();
            console.show(&[error], source);
            status
        }
    };
    if how.stats {
        console.say(&statistics(machine.steps(), time, machine.memory(), console.format));
    }
    Ok(status)
}
