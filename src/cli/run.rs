//! `cmc run` and `cmvm FILE`: runs a program, and says how it ended.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Result, bail};
use clap::Args;
use cmvm::{FaultKind, Limits, Machine};
use serde::Serialize;

use super::console::{Console, Status, json_line};
use super::files;
use super::options::RunOptions;
use crate::compiler::executable::Executable;
use crate::compiler::options::Options;
use crate::tools::inspect::{explain, trace};
use crate::tools::view::Format;

#[derive(Args, Debug)]
pub(crate) struct Run {
    /// The program
    pub file: PathBuf,

    /// The program's own arguments
    #[arg(value_name = "ARG", allow_negative_numbers = true)]
    pub arguments: Vec<String>,

    /// Take the program's input from this file
    #[arg(long, value_name = "FILE")]
    pub input: Option<PathBuf>,

    #[command(flatten)]
    pub how: RunOptions,
}

pub(super) fn run(job: Run, options: Options, console: &mut Console) -> Result<Status> {
    let Run { file, arguments, input, how } = job;
    if input.is_some() {
        bail!("`--input` goes with `--debug`; a plain run reads standard input: `< FILE`");
    }
    let source = files::read_source(&file, console.input)?;
    let executable = match Executable::new(&source, options) {
        Ok(executable) => executable,
        Err(errors) => return console.reject(&errors, &source, options),
    };
    console.warn(&executable.warnings, &source, false);

    // Native code counts its steps only under a limit.
    let limits =
        how.machine.limits(Limits { steps: how.stats.then_some(u64::MAX), ..Limits::default() });
    let mut machine = Machine::new(&executable.program, limits)
        .with_engine(how.machine.engine.unwrap_or_default())
        .with_arguments(arguments)
        .with_line_buffering(console.is_terminal);
    let started = Instant::now();
    let outcome = match how.trace {
        true => trace::run(
            &executable.program,
            &mut machine,
            (console.input, console.output),
            console.errors,
        ),
        false => machine.run(console.input, console.output),
    };
    let time = started.elapsed();

    let mut status = Status::Success;
    if let Err(fault) = outcome {
        if let FaultKind::Io(kind, message) = fault.kind() {
            return Err(std::io::Error::new(*kind, message.clone()).into());
        }
        let error = explain(&executable, &machine, &fault);
        status = error.phase.into();
        console.show(&[error], &source);
    }
    if how.stats {
        console.say(&Statistics::of(&machine, time).render(console.format));
    }
    Ok(status)
}

/// What `--stats` prints.
#[derive(Serialize)]
struct Statistics {
    steps: u64,
    seconds: f64,
    peak_memory: u64,
}

impl Statistics {
    fn of(machine: &Machine, time: Duration) -> Statistics {
        Statistics {
            steps: machine.steps(),
            seconds: time.as_secs_f64(),
            peak_memory: machine.peak_memory(),
        }
    }

    fn render(&self, format: Format) -> String {
        if format == Format::Json {
            return json_line(self);
        }
        let Statistics { steps, seconds, peak_memory } = self;
        format!("steps: {steps}\ntime: {seconds:.3} s\npeak memory: {peak_memory} bytes\n")
    }
}
