//! The `cmc` and `cmvm` commands. Files, the terminal and exit codes belong here.

mod arguments;
mod commands;
mod console;
mod debug;
mod explore;
mod files;
mod options;
mod run;
mod shell;
mod test;

use std::io::{self, IsTerminal};
use std::process::ExitCode;

use anyhow::Result;
use clap::Parser;

use crate::stack_room;
use arguments::{Cmc, Cmvm};
use console::{Console, Status};

/// Runs `cmc` with the process's arguments.
pub fn cmc() -> ExitCode {
    let arguments = Cmc::parse();
    on_terminal(|console| commands::cmc(arguments, console))
}

/// Runs `cmvm` with the process's arguments.
pub fn cmvm() -> ExitCode {
    let arguments = Cmvm::parse();
    on_terminal(|console| commands::cmvm(arguments, console))
}

fn on_terminal(command: impl FnOnce(&mut Console) -> Result<Status> + Send) -> ExitCode {
    let status = stack_room::with(stack_room::FOR_COMPILING, || {
        let (mut input, mut output, mut errors) = (io::stdin().lock(), io::stdout(), io::stderr());
        let is_terminal = output.is_terminal();
        let wants_colour = errors.is_terminal()
            && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
            && std::env::var_os("TERM").is_none_or(|terminal| terminal != "dumb");
        let mut console = Console::new(&mut input, &mut output, &mut errors);
        (console.is_terminal, console.colour) = (is_terminal, wants_colour);
        command(&mut console).unwrap_or_else(|error| console.fail(&error))
    });
    ExitCode::from(status as u8)
}
