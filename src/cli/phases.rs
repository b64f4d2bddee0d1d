//! The commands that translate a program, or show one phase of its translation.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use clap::{Args, Subcommand, ValueEnum};

use super::console::{Console, Status};
use super::files;
use super::options::one_of;
use crate::compiler::diagnostic::quote;
use crate::compiler::emit::{c, llvm};
use crate::compiler::executable::Executable;
use crate::compiler::lang::{Checked, FrontEnd, Language, View};
use crate::compiler::options::Options;
use crate::compiler::source::Source;
use crate::compiler::tac::passes::{self, Pass};
use crate::compiler::{generate, lint, tac};
use crate::tools::tiny;
use crate::tools::view::findings::{self, Analysis};
use crate::tools::view::{self, Format};

#[derive(Subcommand, Debug)]
pub(crate) enum Command {
    /// Write the stack assembly
    Asm(Translation),
    /// Translate a program to C or to LLVM IR
    Emit {
        /// What to write
        target: Target,
        #[command(flatten)]
        job: Translation,
    },
    /// Show errors and warnings only
    Check {
        /// The programs
        #[arg(value_name = "FILE", required = true)]
        files: Vec<PathBuf>,
    },
    /// Show the tokens
    Tokens(Translation),
    /// Show the syntax tree
    Tree(Translation),
    /// Show the symbol table
    Symbols(Translation),
    /// Show the three-address code
    Tac(Translation),
    /// Show the basic blocks and the jumps between them
    Cfg(Graphing),
    /// Show what each pass of the optimiser changes, and why
    Opt(Optimising),
    /// Print all that the language's course asks a compiler to print
    Report(Translation),
}

const ANALYSES: [(&str, Analysis); 5] = [
    ("liveness", Analysis::Liveness),
    ("reaching", Analysis::Reaching),
    ("available", Analysis::Available),
    ("dominators", Analysis::Dominators),
    ("loops", Analysis::Loops),
];

#[derive(Clone, Copy, Debug, ValueEnum)]
pub(crate) enum Target {
    /// One C99 file, for `cc`
    C,
    /// One module of LLVM IR, for `lli` or `clang`
    Llvm,
}

/// A program, and where to put what is made of it.
#[derive(Args, Debug)]
pub(crate) struct Translation {
    /// The program
    pub file: PathBuf,
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
}

#[derive(Args, Debug)]
pub(crate) struct Graphing {
    #[command(flatten)]
    job: Translation,
    /// Put the results of these analyses on each block
    #[arg(long, value_name = "ANALYSIS,...", value_delimiter = ',', value_parser = one_of(ANALYSES.to_vec()))]
    pub show: Vec<Analysis>,
}

#[derive(Args, Debug)]
pub(crate) struct Optimising {
    #[command(flatten)]
    job: Translation,
    /// Run these passes, in this order; by default those of `-O`
    #[arg(long, value_name = "PASS,...", value_delimiter = ',', value_parser = one_of(Pass::all().map(|pass| (pass.name(), pass)).collect()))]
    passes: Option<Vec<Pass>>,
    /// Write the stack assembly after the passes, instead of their changes
    #[arg(long)]
    asm: bool,
}

impl Command {
    /// Whether `--format dot` means anything to this command.
    pub fn draws_a_graph(&self) -> bool {
        matches!(self, Command::Tree(_) | Command::Cfg(_))
    }

    pub fn run(self, options: Options, console: &mut Console) -> Result<Status> {
        match self {
            Command::Check { files } => Ok(check_all(&files, options, console)),
            Command::Asm(job) => translate(&job, options, console, |checked, source, front_end| {
                Ok(generate::assembly(&checked.program, source, front_end, options).text)
            }),
            Command::Emit { .. } if options.sanitize => {
                bail!(
                    "`--sanitize` needs the VM, so it is not for `cmc emit`; use `cmc run --sanitize`"
                )
            }
            Command::Emit { .. } if options.optimise => {
                bail!(
                    "`-O` makes stack assembly, so it is not for `cmc emit`; give it to `cc` or `clang`"
                )
            }
            Command::Emit { target, job } => {
                translate(&job, options, console, |checked, source, _| match target {
                    Target::C => Ok(c::generate(&checked.program, source)),
                    Target::Llvm => Ok(llvm::generate(&checked.program, source)),
                })
            }
            Command::Tokens(job) => show(View::Tokens, &job, options, console),
            Command::Tree(job) => show(View::Tree, &job, options, console),
            Command::Symbols(_) | Command::Report(_) if options.optimise => {
                bail!(
                    "`-O` moves variables about, so it is not for a symbol table; see `cmc asm -O`"
                )
            }
            Command::Symbols(job) => show(View::Symbols, &job, options, console),
            Command::Tac(job) => show(View::Tac, &job, options, console),
            Command::Cfg(it) if it.show.is_empty() => show(View::Cfg, &it.job, options, console),
            Command::Cfg(it) => analyse(&it, options, console),
            Command::Opt(it) => optimise(&it, options, console),
            Command::Report(job) => {
                if console.format == Format::Json {
                    bail!(
                        "a report is in its course's format; for JSON, ask for each view, such as `cmc tokens`"
                    );
                }
                console.format = Format::Course;
                show(View::Report, &job, options, console)
            }
        }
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
        Some(front_end) => lint::check(&*front_end, &source).map(|checked| checked.warnings),
        // Any program that fits the largest memory is right.
        None if options.language_of(source.name()) == Language::Tiny => {
            tiny::load(&source, 1 << 24).map(|_| Vec::new())
        }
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
    back_end: impl FnOnce(&Checked, &Source, &dyn FrontEnd) -> Result<String>,
) -> Result<Status> {
    let (source, front_end) = read_program(job, options, console)?;
    let checked = match lint::check(&*front_end, &source) {
        Ok(checked) => checked,
        Err(errors) => return console.reject(&errors, &source, options),
    };
    console.warn(&checked.warnings, &source, false);
    let text = back_end(&checked, &source, &*front_end)?;
    // The process is about to end, and freeing a large program takes a tenth of its whole time.
    std::mem::forget(checked);
    deliver(&text, job, console)
}

fn analyse(
    Graphing { job, show }: &Graphing,
    options: Options,
    console: &mut Console,
) -> Result<Status> {
    let format = console.format;
    translate(job, options, console, |checked, source, front_end| {
        let code = generate::three_address_code(&checked.program, source, front_end, options);
        if let Some(function) = findings::too_large(&code) {
            let (name, size) = (quote(&function.name), function.size());
            bail!("{name} has {size} instructions, too many for `--show` to list at each block");
        }
        Ok(view::cfg::print(&code, show, source, format))
    })
}

fn optimise(request: &Optimising, options: Options, console: &mut Console) -> Result<Status> {
    let Optimising { job, passes, asm } = request;
    let passes = passes.as_deref().unwrap_or(passes::STANDARD);
    let format = console.format;
    translate(job, options, console, |Checked { program, .. }, source, front_end| {
        let sanitize = generate::sanitizes(front_end, options);
        if *asm {
            let code = generate::optimised(program, source, sanitize, passes);
            return Ok(tac::stack::generate(&code, program, source).text);
        }
        let walk = view::opt::walk(program, source, sanitize, passes, view::opt::CONTEXT);
        Ok(view::opt::print(&walk, source, format))
    })
}

fn show(view: View, job: &Translation, options: Options, console: &mut Console) -> Result<Status> {
    let (source, front_end) = read_program(job, options, console)?;
    let printout = view::print(view, console.format, &*front_end, &source, options);
    if printout.errors.is_empty() {
        return deliver(&printout.text, job, console);
    }
    // A rejected program touches no file, so what there is to show goes to standard output.
    console.print(&printout.text)?;
    if printout.includes_errors {
        return Ok(Status::Rejected);
    }
    console.reject(&printout.errors, &source, options)
}

fn read_program(
    job: &Translation,
    options: Options,
    console: &mut Console,
) -> Result<(Source, Box<dyn FrontEnd>)> {
    let source = files::read_source(&job.file, console.input)?;
    let front_end = options.front_end(&source).with_context(|| {
        let (name, language) = (source.name(), options.language_of(source.name()).title());
        format!("{name} is {language} already, and this command needs a source program")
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
