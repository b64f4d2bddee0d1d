//! The `cmc` and `cmvm` commands. Files, the terminal and exit codes belong here.

mod arguments;
mod commands;
mod console;
mod debug;
mod explain;
mod explore;
mod files;
mod grade;
mod help;
mod lsp;
mod options;
mod phases;
mod replace;
mod run;
mod shell;
mod signals;
mod testgen;
mod tiny;

use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

use anstream::AutoStream;
use anyhow::Result;
use clap::{FromArgMatches, Parser};

use crate::compiler::diagnostic::Diagnostic;
use crate::compiler::stack_room;
use arguments::{Cmc, Cmvm};
use console::{Console, Status};

/// Runs `cmc` with the process's arguments. No shell expands `*.cm` on Windows, so `wild` does.
pub fn cmc() -> ExitCode {
    let arguments = help::cmc_command()
        .try_get_matches_from(wild::args_os())
        .and_then(|matches| Cmc::from_arg_matches(&matches))
        .unwrap_or_else(|error| arguments::with_tip(error).exit());
    on_terminal(|console| commands::cmc(arguments, console))
}

/// Runs `cmvm` with the process's arguments.
pub fn cmvm() -> ExitCode {
    let arguments = Cmvm::parse_from(wild::args_os());
    on_terminal(|console| commands::cmvm(arguments, console))
}

/// Runs `cmc` with no process of its own, which is how the fuzzers reach every command. Returns the
/// exit code.
pub fn cmc_in_memory(arguments: &[&str], input: &[u8]) -> u8 {
    cmc_captured(arguments, input).0
}

/// The same, and also returns the standard output and the standard error.
pub fn cmc_captured(arguments: &[&str], mut input: &[u8]) -> (u8, Vec<u8>, Vec<u8>) {
    let (mut output, mut errors) = (Vec::new(), Vec::new());
    let status = with_stack_room(|| {
        let mut console = Console::new(&mut input, &mut output, &mut errors);
        let parsed = Cmc::try_parse_from(["cmc"].iter().chain(arguments)).map_err(Into::into);
        let outcome = parsed.and_then(|arguments| commands::cmc(arguments, &mut console));
        outcome.unwrap_or_else(|error| console.fail(&error))
    });
    (status as u8, output, errors)
}

fn on_terminal(command: impl FnOnce(&mut Console) -> Result<Status> + Send) -> ExitCode {
    let status = with_stack_room(|| {
        let (mut input, output, errors) = (io::stdin().lock(), io::stdout(), io::stderr());
        let (is_keyboard, is_terminal) = (input.is_terminal(), output.is_terminal());
        let colour = errors.is_terminal()
            && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
            && std::env::var_os("TERM").is_none_or(|terminal| terminal != "dumb");
        // A Windows console shows colours only when it is asked to, which these streams do.
        let (mut output, mut errors) = (AutoStream::always(output), AutoStream::always(errors));
        let plain = Console::new(&mut input, &mut output, &mut errors);
        let mut console = Console { is_keyboard, is_terminal, colour, ..plain };
        command(&mut console).unwrap_or_else(|error| console.fail(&error))
    });
    ExitCode::from(status as u8)
}

fn with_stack_room(work: impl FnOnce() -> Status + Send) -> Status {
    stack_room::with(stack_room::FOR_COMPILING, work).unwrap_or_else(|errors| {
        for Diagnostic { code, message, help, .. } in errors {
            _ = writeln!(io::stderr(), "error[{code}]: {message}: {}", help.unwrap_or_default());
        }
        Status::Limit
    })
}
