//! How the cases of a folder are run: its `cmc-test.args`, under the options of the command line.

use std::path::Path;

use anyhow::{Context, Result, anyhow, bail};
use clap::{Parser, Subcommand};
use cmvm::{Engine, Limits};

use super::case::read_words;
use crate::cli::options::{GlobalOptions, MachineOptions};
use crate::cli::{phases, run};
use crate::compiler::lang::View;
use crate::compiler::options::Options;
use crate::tools::tiny;
use crate::tools::view::Format;

/// The file that holds the command and options for the cases in its folder.
pub(super) const FOLDER_COMMAND: &str = "cmc-test.args";

/// What a case may use unless it is told otherwise.
pub(super) const DEFAULT_LIMITS: Limits = Limits {
    steps: None,
    time: Some(std::time::Duration::from_secs(10)),
    memory: 256 << 20,
    output: Some(16 << 20),
};

/// The memory of a compiler or a simulator, unless it is told otherwise.
const COMMAND_MEMORY: u64 = 1 << 30;

/// The command that a folder's cases are given to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Task {
    Run,
    Check,
    Show(View),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Recipe {
    pub task: Task,
    pub format: Format,
    pub options: Options,
    pub limits: Limits,
    /// The memory that each command of a toolchain may hold.
    pub command_memory: u64,
    pub engine: Engine,
    pub tm_words: usize,
}

impl Recipe {
    /// For a plain run with these options.
    pub fn new(options: Options, machine: &MachineOptions) -> Recipe {
        Recipe {
            task: Task::Run,
            format: Format::Text,
            options,
            limits: machine.limits(DEFAULT_LIMITS),
            // A small limit is meant for the program, and would not let Java or Python start.
            command_memory: machine.max_memory.unwrap_or(COMMAND_MEMORY).max(DEFAULT_LIMITS.memory),
            engine: machine.engine.unwrap_or_default(),
            tm_words: machine.tm_words.unwrap_or(tiny::DEFAULT_WORDS),
        }
    }

    /// For the cases in `folder`. What the command line has `given` wins over the folder's own.
    pub(super) fn of(folder: &Path, given: Options, machine: &MachineOptions) -> Result<Recipe> {
        let file = folder.join(FOLDER_COMMAND);
        Recipe::parse(read_words(&file)?, given, machine)
            .with_context(|| format!("{} is wrong", file.display()))
    }

    fn parse(mut words: Vec<String>, given: Options, machine: &MachineOptions) -> Result<Recipe> {
        if words.first().is_none_or(|word| word.starts_with('-')) {
            words.insert(0, "run".to_owned());
        }
        let name = words[0].clone();
        let line = ["cmc".to_owned()].into_iter().chain(words).chain(["FILE".to_owned()]);
        let parsed = FolderLine::try_parse_from(line).map_err(|error| {
            let message = error.to_string();
            anyhow!("{}", message.lines().next().unwrap_or_default().trim_start_matches("error: "))
        })?;
        let (mut format, mut own) = (parsed.global.format.into(), MachineOptions::default());
        let task = match parsed.command {
            FolderCommand::Run(job) if !job.arguments.is_empty() => {
                bail!("a program's arguments belong in its own .args file")
            }
            FolderCommand::Run(job) => {
                own = job.how.machine;
                Task::Run
            }
            FolderCommand::Phases(phases::Command::Check { .. }) => Task::Check,
            FolderCommand::Phases(phases::Command::Asm(_)) => Task::Show(View::Assembly),
            FolderCommand::Phases(phases::Command::Tokens(_)) => Task::Show(View::Tokens),
            FolderCommand::Phases(phases::Command::Tree(_)) => Task::Show(View::Tree),
            FolderCommand::Phases(phases::Command::Symbols(_)) => Task::Show(View::Symbols),
            FolderCommand::Phases(phases::Command::Tac(_)) => Task::Show(View::Tac),
            FolderCommand::Phases(phases::Command::Cfg(it)) if it.show.is_empty() => {
                Task::Show(View::Cfg)
            }
            FolderCommand::Phases(phases::Command::Report(_)) => {
                format = Format::Course;
                Task::Show(View::Report)
            }
            _ => {
                bail!("`{name}` is not a command for cases: use run, check, asm, report or a view")
            }
        };
        let folder = parsed.global.language.to_options()?;
        let options = Options {
            language: given.language.or(folder.language),
            extended: given.extended || folder.extended,
            sanitize: given.sanitize || folder.sanitize,
            // A listing is expected as its own folder's command prints it.
            optimise: given.optimise && task == Task::Run || folder.optimise,
            strict: given.strict || folder.strict,
            dialect: given.dialect.or(folder.dialect),
            ..given
        };
        let machine = MachineOptions {
            engine: machine.engine.or(own.engine),
            max_steps: machine.max_steps.or(own.max_steps),
            max_memory: machine.max_memory.or(own.max_memory),
            max_output: machine.max_output.or(own.max_output),
            timeout: machine.timeout.or(own.timeout),
            tm_words: machine.tm_words.or(own.tm_words),
        };
        Ok(Recipe { task, format, ..Recipe::new(options, &machine) })
    }
}

/// The command line in a folder's `cmc-test.args`.
#[derive(Parser)]
#[command(name = "cmc")]
struct FolderLine {
    #[command(subcommand)]
    command: FolderCommand,
    #[command(flatten)]
    global: GlobalOptions,
}

#[derive(Subcommand)]
enum FolderCommand {
    Run(run::Run),
    #[command(flatten)]
    Phases(phases::Command),
    #[command(external_subcommand)]
    Other(#[expect(dead_code, reason = "clap needs a place for the words")] Vec<String>),
}
