//! What each command does.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

use super::arguments::{Cmc, Cmvm, Command, Target, Translation};
use super::console::{Console, Status};
use super::options::LanguageOptions;
use super::run::run;
use super::{files, shell};
use crate::compile::{self, Executable, Options};
use crate::emit::{c, llvm, stack};
use crate::lang::{Checked, FrontEnd, Language, View};
use crate::source::Source;
use crate::view::{self, Format};

pub(crate) fn cmc(arguments: Cmc, console: &mut Console) -> Result<Status> {
    console.format = arguments.format;
    if arguments.format == Format::Dot
        && !matches!(arguments.command, Command::Tree(_) | Command::Cfg(_))
    {
        bail!("`--format dot` is only for `cmc tree` and `cmc cfg`");
    }
    let options = arguments.language.to_options()?;
    match arguments.command {
        Command::Run { file, arguments, options: how } => {
            run(&file, arguments, &how, options, console)
        }
        Command::Check { files } => Ok(check_all(&files, options, console)),
        Command::Asm(job) => translate(&job, options, console, |checked, source, front_end| {
            stack::generate(&checked.program, source, compile::sanitizes(front_end, options)).text
        }),
        Command::Emit { .. } if options.sanitize => {
            bail!(
                "`--sanitize` needs the VM, so it is not for `cmc emit`; use `cmc run --sanitize`"
            )
        }
        Command::Emit { target, job } => {
            translate(&job, options, console, |checked, source, _| match target {
                Target::C => c::generate(&checked.program, source),
                Target::Llvm => llvm::generate(&checked.program, source),
            })
        }
        Command::Tokens(job) => show(View::Tokens, &job, options, console),
        Command::Tree(job) => show(View::Tree, &job, options, console),
        Command::Symbols(job) => show(View::Symbols, &job, options, console),
        Command::Tac(job) => show(View::Tac, &job, options, console),
        Command::Cfg(job) => show(View::Cfg, &job, options, console),
        Command::Debug(job) => super::debug::debug(job, options, console),
        Command::Explore(job) => super::explore::explore(job, options, console),
        Command::Test(job) => super::test::test(job, options, console),
        Command::Report(job) => {
            if console.format == Format::Json {
                bail!(
                    "a report is in its course's format; for JSON, ask for each view, such as `cmc tokens`"
                );
            }
            console.format = Format::Course;
            show(View::Report, &job, options, console)
        }
        Command::Completions { shell, command } => {
            console.print(&shell::completions(shell, &command)).map(|()| Status::Success)
        }
        Command::Man { folder } => shell::write_man_pages(&folder).map(|()| Status::Success),
    }
}

pub(crate) fn cmvm(arguments: Cmvm, console: &mut Console) -> Result<Status> {
    console.format = arguments.format;
    let language = LanguageOptions {
        lang: Some(Language::Assembly),
        assembly: arguments.assembly.clone(),
        ..Default::default()
    };
    let options = language.to_options()?;
    match arguments.file.as_ref().filter(|_| !arguments.debug) {
        None => super::debug::cmvm(arguments, options, console),
        Some(_) if arguments.input.is_some() => {
            bail!("`--input` goes with `--debug`; a plain run reads standard input: `< FILE`")
        }
        Some(file) => run(file, arguments.arguments, &arguments.options, options, console),
    }
}

/// A file that cannot be read does not keep the others from being checked.
fn check_all(files: &[PathBuf], options: Options, console: &mut Console) -> Status {
    let one =
        |file: &PathBuf| check(file, options, console).unwrap_or_else(|error| console.fail(&error));
    files.iter().map(one).max().unwrap_or(Status::Success)
}

fn check(file: &Path, options: Options, console: &mut Console) -> Result<Status> {
    let source = files::read_source(file, console.input)?;
    let warnings = match options.front_end(&source) {
        Some(front_end) => compile::check(&*front_end, &source).map(|checked| checked.warnings),
        None => Executable::new(&source, options).map(|executable| executable.warnings),
    };
    match warnings {
        Ok(warnings) => console.warn(&warnings, &source, true),
        Err(errors) => return console.reject(&errors, &source, options),
    }
    Ok(Status::Success)
}

/// Checks a program and writes what a back end makes of it.
fn translate(
    job: &Translation,
    options: Options,
    console: &mut Console,
    back_end: impl FnOnce(&Checked, &Source, &dyn FrontEnd) -> String,
) -> Result<Status> {
    let (source, front_end) = read_program(job, options, console)?;
    let checked = match compile::check(&*front_end, &source) {
        Ok(checked) => checked,
        Err(errors) => return console.reject(&errors, &source, options),
    };
    console.warn(&checked.warnings, &source, false);
    let text = back_end(&checked, &source, &*front_end);
    // The process is about to end, and freeing a large program takes a tenth of its whole time.
    std::mem::forget(checked);
    deliver(&text, job, console)
}

fn show(view: View, job: &Translation, options: Options, console: &mut Console) -> Result<Status> {
    let (source, front_end) = read_program(job, options, console)?;
    let printout = view::print(view, console.format, &*front_end, &source, options);
    if printout.errors.is_empty() {
        return deliver(&printout.text, job, console);
    }
    // A rejected program touches no file, so what there is to show goes to standard output.
    console.print(&printout.text)?;
    match printout.includes_errors {
        true => Ok(Status::Rejected),
        false => console.reject(&printout.errors, &source, options),
    }
}

fn read_program(
    job: &Translation,
    options: Options,
    console: &mut Console,
) -> Result<(Source, Box<dyn FrontEnd>)> {
    let source = files::read_source(&job.file, console.input)?;
    let front_end = options.front_end(&source).with_context(|| {
        format!("{} is assembly already, and this command needs a source program", source.name())
    })?;
    Ok((source, front_end))
}

fn deliver(text: &str, job: &Translation, console: &mut Console) -> Result<Status> {
    match job.output.as_ref().filter(|path| !files::is_standard_stream(path)) {
        Some(path) => files::write_result(path, text, &job.file)?,
        None => console.print(text)?,
    }
    Ok(Status::Success)
}
