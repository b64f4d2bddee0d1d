//! `cmc run` and `cmvm FILE`: runs a program, and says how it ended.

mod prompt;

use std::cell::Cell;
use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Result, bail};
use clap::Args;
use cmvm::{FaultKind, Instruction, Limits, Machine};
use serde::Serialize;

use self::prompt::{PromptedInput, WatchedOutput};
use super::console::{Console, Status, json_line};
use super::files;
use super::options::RunOptions;
use crate::compiler::executable::Executable;
use crate::compiler::lang::Language;
use crate::compiler::options::Options;
use crate::compiler::source::Source;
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
    let source = files::read_source(&job.file, console.input)?;
    if options.optimise && options.front_end(&source).is_none() {
        bail!("{} is assembly already, and `-O` needs a source program", source.name());
    }
    // The program runs on a console whose input is the file, or the keyboard with a prompt.
    if let Some(path) = job.input.as_deref().filter(|path| !files::is_standard_stream(path)) {
        let (input, output) = (&mut files::open(path)?, &mut *console.output);
        let mut console = Console { input, output, errors: console.errors, ..*console };
        run_source(&source, &job, options, &mut console)
    } else if console.is_keyboard && io::stderr().is_terminal() {
        let (is_line_empty, is_terminal) = (&Cell::new(true), console.is_terminal);
        let input = &mut PromptedInput::new(console.input, is_line_empty);
        let output = &mut WatchedOutput { output: console.output, is_terminal, is_line_empty };
        let mut console = Console { input, output, errors: console.errors, ..*console };
        run_source(&source, &job, options, &mut console)
    } else {
        run_source(&source, &job, options, console)
    }
}

fn run_source(
    source: &Source,
    job: &Run,
    options: Options,
    console: &mut Console,
) -> Result<Status> {
    if options.language_of(source.name()) == Language::Tiny {
        return super::tiny::run(source, &job.arguments, &job.how, console);
    }
    let executable = match Executable::new(source, options) {
        Ok(executable) => executable,
        Err(errors) => return console.reject(&errors, source, options),
    };
    console.warn(&executable.warnings, source, false);
    if !job.arguments.is_empty() && !takes_arguments(&executable, options) {
        warn_of_arguments(console);
    }

    // Native code counts its steps only under a limit.
    let how = &job.how;
    let steps = if how.stats { Some(u64::MAX) } else { None };
    let limits = how.machine.limits(Limits { steps, ..Limits::default() });
    let mut machine = Machine::new(&executable.program, limits)
        .with_engine(how.machine.engine.unwrap_or_default())
        .with_arguments(job.arguments.clone())
        .with_line_buffering(console.is_terminal);
    let started = Instant::now();
    let outcome = if how.trace {
        trace::run(
            &executable.program,
            &mut machine,
            (console.input, console.output),
            console.errors,
        )
    } else {
        machine.run(console.input, console.output)
    };
    let time = started.elapsed();

    console.warn(executable.cut_string_warning(&machine).as_slice(), source, false);
    let mut status = Status::Success;
    if let Err(fault) = outcome {
        if let FaultKind::Io(kind, message) = fault.kind() {
            let message = format!("{message} (see `cmc explain {}`)", fault.code());
            return Err(io::Error::new(*kind, message).into());
        }
        let error = explain(&executable, &machine, &fault);
        status = error.phase.into();
        console.show(&[error], source);
    }
    if how.stats {
        console.say(&statistics(machine.steps(), time, machine.peak_memory(), console.format));
    }
    Ok(status)
}

/// Whether the program's language has arguments. Assembly has them only if it asks for them.
fn takes_arguments(executable: &Executable, options: Options) -> bool {
    let asks = |instruction: &_| matches!(instruction, Instruction::Argc | Instruction::Argi);
    match options.front_end(executable.source) {
        Some(front_end) => front_end.has_program_arguments(),
        None => executable.program.instructions().iter().any(asks),
    }
}

/// The JSON for a warning that is about no place in the program.
#[derive(Serialize)]
struct Warning {
    severity: &'static str,
    message: &'static str,
    help: &'static str,
}

fn warn_of_arguments(console: &mut Console) {
    let message = "this program takes no arguments, so they are ignored";
    let help = "give it input instead: type it, pipe it in, or name a file with `--input FILE`";
    match console.format {
        Format::Course => {}
        Format::Json => console.say(&json_line(&Warning { severity: "warning", message, help })),
        _ => console.say(&format!("warning: {message}\n  = help: {help}\n")),
    }
}

/// The JSON for `--stats`.
#[derive(Serialize)]
struct Statistics {
    steps: u64,
    seconds: f64,
    peak_memory: u64,
}

/// What `--stats` prints.
pub(super) fn statistics(steps: u64, time: Duration, peak_memory: u64, format: Format) -> String {
    let seconds = time.as_secs_f64();
    match format {
        Format::Json => json_line(&Statistics { steps, seconds, peak_memory }),
        _ => format!("steps: {steps}\ntime: {seconds:.3} s\npeak memory: {peak_memory} bytes\n"),
    }
}
