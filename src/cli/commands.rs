//! Hands each command line to the command that it names.

use anyhow::{Result, bail};

use super::arguments::{Cmc, Cmvm, Command};
use super::console::{Console, Status};
use super::debug::{self, Debug};
use super::options::LanguageOptions;
use super::run::{self, Run};
use super::{explain, explore, shell};
use crate::compiler::lang::Language;
use crate::tools::view::Format;

pub(crate) fn cmc(arguments: Cmc, console: &mut Console) -> Result<Status> {
    console.format = arguments.global.format.into();
    let draws_a_graph = matches!(&arguments.command, Command::Phases(it) if it.draws_a_graph());
    if console.format == Format::Dot && !draws_a_graph {
        bail!("`--format dot` is only for `cmc tree` and `cmc cfg`");
    }
    let options = arguments.global.language.to_options()?;
    match arguments.command {
        Command::Run(job) => run::run(job, options, console),
        Command::Phases(command) => command.run(options, console),
        Command::Debugging(command) => command.run(options, console),
        Command::Grading(command) => command.run(options, console),
        Command::Testing(command) => command.run(options, console),
        Command::Editing(command) => command.run(options, console),
        Command::Explore(job) => explore::explore(job, options, console),
        Command::Explain { code } => explain::explain(code.as_deref(), console),
        Command::Completions { shell, command } => {
            console.print(&shell::completions(shell, &command)).map(|()| Status::Success)
        }
        Command::Man { folder } => shell::write_man_pages(&folder).map(|()| Status::Success),
    }
}

pub(crate) fn cmvm(job: Cmvm, console: &mut Console) -> Result<Status> {
    console.format = job.format.into();
    let language = LanguageOptions {
        lang: Some(Language::Assembly),
        assembly: job.assembly,
        ..Default::default()
    };
    let options = language.to_options()?;
    let (arguments, input, how) = (job.arguments, job.input, job.options);
    match job.file {
        None => debug::instructions(arguments, input, &how.machine, options, console),
        Some(file) if job.debug => {
            debug::debug(Debug { file, arguments, input, machine: how.machine }, options, console)
        }
        Some(file) => run::run(Run { file, arguments, input, how }, options, console),
    }
}
