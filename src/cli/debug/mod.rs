//! The ways into the debugger: `cmc debug`, `cmvm --debug`, `cmvm` alone, and `cmc dap` for editors.
//!
//! The debugger itself is in `tools`. Here commands are read, and its answers are drawn.

mod adapter;
mod command;
mod completion;
mod draw;
mod driver;
mod instructions;
mod prompt;
mod table;
mod terminal;

use std::io::BufRead;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use clap::{Args, Subcommand};
use cmvm::Limits;

use super::console::{Console, Status};
use super::files;
use super::options::MachineOptions;
use crate::compiler::executable::Executable;
use crate::compiler::options::Options;
use terminal::Terminal;

const NO_DIALOGUE: &str = "cannot read a command or write its answer";

/// What a program is run with.
struct Setup {
    limits: Limits,
    arguments: Vec<String>,
    /// The program's input, if it is not to be typed.
    input: Option<Box<dyn BufRead>>,
}

#[derive(Subcommand, Debug)]
pub(crate) enum Command {
    /// Step through a program, forwards and backwards
    Debug(Debug),
    /// Be an editor's debugger, through the Debug Adapter Protocol on standard input and output
    Dap,
}

impl Command {
    pub fn run(self, options: Options, console: &mut Console) -> Result<Status> {
        match self {
            Command::Debug(job) => debug(job, options, console),
            Command::Dap => adapter::serve(options, console),
        }
    }
}

// The debugger always interprets.
#[derive(Args, Debug)]
#[command(mut_arg("engine", |engine| engine.hide(true)), after_help = "\
At the prompt, `help` lists the commands. If standard input is not a terminal, the commands are
read from it, and --input gives the program its input.")]
pub(crate) struct Debug {
    /// The program
    pub file: PathBuf,

    /// The program's own arguments
    #[arg(value_name = "ARG", allow_negative_numbers = true)]
    pub arguments: Vec<String>,

    /// Take the program's input from this file, instead of asking for it
    #[arg(long, value_name = "FILE")]
    pub input: Option<PathBuf>,

    #[command(flatten)]
    pub machine: MachineOptions,
}

pub(crate) fn debug(job: Debug, options: Options, console: &mut Console) -> Result<Status> {
    if files::is_standard_stream(&job.file) {
        bail!("the debugger takes its commands from standard input, so the program must be a file");
    }
    refuse_optimising(options)?;
    let source = files::read_source(&job.file, console.input)?;
    let executable = match Executable::new(&source, options) {
        Ok(executable) => executable,
        Err(errors) => return console.reject(&errors, &source, options),
    };
    console.warn(&executable.warnings, &source, false);
    let input = job.input.as_deref().map(open).transpose()?;
    let setup =
        Setup { limits: job.machine.limits(Limits::default()), arguments: job.arguments, input };
    prompt::converse(&executable, setup, terminal(console, "debug-history"))
        .context(NO_DIALOGUE)?;
    Ok(Status::Success)
}

/// `cmvm` with no file: the prompt for instructions.
pub(crate) fn instructions(
    arguments: Vec<String>,
    input: Option<PathBuf>,
    machine: &MachineOptions,
    options: Options,
    console: &mut Console,
) -> Result<Status> {
    let input = input.as_deref().map(open).transpose()?;
    let mut defaults = instructions::DEFAULT_LIMITS;
    if options.strict {
        // EWVM's own limit on steps holds, unless another is set.
        defaults.steps = None;
    }
    let setup = Setup { limits: machine.limits(defaults), arguments, input };
    instructions::converse(options, setup, terminal(console, "vm-history")).context(NO_DIALOGUE)?;
    Ok(Status::Success)
}

fn refuse_optimising(options: Options) -> Result<()> {
    if options.optimise {
        bail!(
            "optimised code has no statements or variables to show; leave out `-O`, or step \
             through the output of `cmc asm -O` with `cmvm --debug`"
        );
    }
    Ok(())
}

fn open(path: &Path) -> Result<Box<dyn BufRead>> {
    if files::is_standard_stream(path) {
        bail!("the debugger takes its commands from standard input, so `--input` must be a file");
    }
    Ok(Box::new(files::open(path)?))
}

fn terminal<'t>(console: &'t mut Console, history: &str) -> Terminal<'t> {
    let terminal = Terminal::scripted(console.input, console.output);
    match console.is_keyboard {
        true => terminal.interactive(console.is_terminal, console.colour, history),
        false => terminal,
    }
}
