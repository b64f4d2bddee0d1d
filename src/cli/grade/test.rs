//! `cmc test`: its options, a folder's own command, and the terminal while the cases run.

use std::io;
use std::num::NonZero;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail};
use clap::{Args, Parser, Subcommand};

use super::junit;
use super::progress::{self, Progress};
use crate::cli::console::{Console, Status};
use crate::cli::grade::{self, Compiler, Grade, Mode, Recipe, Task, Verdict, report};
use crate::cli::options::{GlobalOptions, MachineOptions};
use crate::cli::{files, phases, run, signals};
use crate::compiler::diagnostic::list;
use crate::compiler::lang::View;
use crate::compiler::options::Options;
use crate::tools::view::Format;

#[derive(Args, Debug)]
#[command(after_help = "\
A case is NAME.ext with, beside it, NAME.in (input), NAME.args (arguments), and NAME.out (the exact
output) or NAME.err (the first error, such as `syntax 4`). With neither, it need only compile.
A folder's cmc-test.args holds the command for its cases, if that is not plain `run`.

By default a case may take 10 seconds, 256M of memory and 16M of output.")]
pub(crate) struct Test {
    /// Cases, and folders to search for them
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,

    /// Grade this command, which prints assembly; `{}` is the source, or else it is standard input.
    /// The command is not sandboxed
    #[arg(long, value_name = "CMD")]
    compiler: Option<Compiler>,

    /// Write the missing .out and .err files from what cmc does under --sanitize
    #[arg(long, conflicts_with = "compiler")]
    bless: bool,

    /// With --bless, replace the files that exist too
    #[arg(long, requires = "bless")]
    overwrite: bool,

    /// Also write the results as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,

    /// How many cases run at once [default: one for each processor]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZero<usize>>,

    #[command(flatten)]
    machine: MachineOptions,
}

pub(crate) fn test(test: Test, options: Options, console: &mut Console) -> Result<Status> {
    if console.format == Format::Course {
        bail!("`cmc test` writes text or JSON; `--format course` belongs in a cmc-test.args file");
    }
    let cases = grade::find(&test.paths, |folder| {
        let file = folder.join(grade::FOLDER_COMMAND);
        recipe(grade::read_words(&file)?, options, &test.machine)
            .with_context(|| format!("{} is wrong", file.display()))
    })?;
    if cases.is_empty() {
        let paths: Vec<String> = test.paths.iter().map(|it| it.display().to_string()).collect();
        bail!("no cases found in {}: a case is a program, such as gcd.cm", list(&paths, "or"));
    }
    if let Some(report) = &test.junit {
        let mut inputs = cases.iter().flat_map(grade::Case::files);
        inputs.try_for_each(|input| files::check_not_input(report, &input))?;
    }
    let mode = match test.compiler {
        Some(compiler) => Mode::Grade(compiler),
        None if test.bless => Mode::Bless { overwrite: test.overwrite },
        None => Mode::Test,
    };
    let jobs = test.jobs.or(std::thread::available_parallelism().ok()).map_or(1, NonZero::get);
    let grades = run(&cases, &mode, jobs, console)?;

    if let Some(path) = &test.junit {
        write(path, Some(&junit::report(&grades)))?;
    }
    let summary = match console.format {
        Format::Json => report::json(&grades),
        _ => report::total(&grades, console.is_terminal && console.colour),
    };
    print(console, &summary)?;
    if grades.iter().all(|grade| matches!(grade.verdict, Verdict::Skipped(_))) {
        bail!("no case was graded: they all expect listings, and --compiler gives only assembly");
    }
    Ok(if grades.iter().any(has_failed) { Status::Rejected } else { Status::Success })
}

fn has_failed(grade: &Grade) -> bool {
    matches!(grade.verdict, Verdict::Failed(_))
}

/// A closed pipe must not turn failures into the exit code of success.
fn print(console: &mut Console, text: &str) -> Result<()> {
    console.print(text).or_else(|error| match error.downcast_ref().map(io::Error::kind) {
        Some(io::ErrorKind::BrokenPipe) => Ok(()),
        _ => Err(error),
    })
}

/// Grades the cases, with each failure shown as it comes and a line of progress under them.
fn run(
    cases: &[grade::Case],
    mode: &Mode,
    jobs: usize,
    console: &mut Console,
) -> Result<Vec<Grade>> {
    signals::on_interruption(tidy_up);
    let progress = Progress::new(Some(cases.len()));
    let (mut grades, mut failed) = (Vec::new(), 0);
    progress.show(0, "0 failed");
    grade::run(cases, mode, jobs, |grade| -> Result<()> {
        if let Verdict::Blessed(files) = &grade.verdict {
            files.iter().try_for_each(|(path, contents)| write(path, contents.as_deref()))?;
        }
        let text = report::text(&grade, console.is_terminal && console.colour);
        if console.format == Format::Text && !text.is_empty() {
            progress.suspend(|| print(console, &text))?;
        }
        failed += usize::from(has_failed(&grade));
        grades.push(grade);
        progress.show(grades.len(), &format!("{failed} failed"));
        Ok(())
    })?;
    Ok(grades)
}

/// Gives a file these contents, or with none removes it.
fn write(path: &Path, contents: Option<&str>) -> Result<()> {
    match contents {
        Some(contents) => files::write_whole(path, contents.as_bytes()),
        None if !path.exists() => Ok(()),
        None => {
            std::fs::remove_file(path).with_context(|| format!("cannot remove {}", path.display()))
        }
    }
}

/// A student's compiler is in a process group of its own, which the terminal's Ctrl-C misses.
fn tidy_up() {
    grade::process::end_all();
    progress::erase();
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

/// How to run the cases of a folder with this command. What `cmc test` was given comes first.
fn recipe(mut words: Vec<String>, given: Options, machine: &MachineOptions) -> Result<Recipe> {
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
        FolderCommand::Phases(phases::Command::Cfg(_)) => Task::Show(View::Cfg),
        FolderCommand::Phases(phases::Command::Report(_)) => {
            format = Format::Course;
            Task::Show(View::Report)
        }
        _ => bail!("`{name}` is not a command for cases: use run, check, asm, report or a view"),
    };
    let folder = parsed.global.language.to_options()?;
    let options = Options {
        language: given.language.or(folder.language),
        extended: given.extended || folder.extended,
        sanitize: given.sanitize || folder.sanitize,
        optimise: given.optimise || folder.optimise,
        strict: given.strict || folder.strict,
        dialect: given.dialect.or(folder.dialect),
        ..given
    };
    let limits = machine.limits(own.limits(grade::DEFAULT_LIMITS));
    let engine = machine.engine.or(own.engine).unwrap_or_default();
    Ok(Recipe { task, format, options, limits, engine })
}
