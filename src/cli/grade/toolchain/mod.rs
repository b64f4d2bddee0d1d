//! Someone else's compiler, and all that is needed to get a program's output through it.
//!
//! A toolchain comes from a file (`file`), or from `--compiler`, which is one command with the
//! defaults for all else. It is built once. Then each program is put in a fresh folder
//! (`workspace`), and compiled and run there (`trial`).

mod file;
mod rename;
mod trial;
pub(super) mod words;
mod workspace;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Result, bail};
use clap::Args;
use regex_lite::Regex;

pub(super) use file::{KEYS, pattern};
pub(super) use trial::without;
pub(crate) use trial::{Outcome, Trial};
pub(super) use workspace::{CannotStart, Program, Workspace};

use super::attempt::Input;
use super::compare::Comparison;
use super::process::{Bounds, Ending};
use super::{Case, Recipe, diff, settings};
use crate::compiler::lang::Language;

/// The time that a build may take, unless it is told otherwise.
pub(super) const BUILD_TIME: Duration = Duration::from_secs(300);

#[derive(Args, Clone, Debug)]
#[group(id = "tool", multiple = false)]
pub(crate) struct CompilerOptions {
    /// The compiler: a command that prints assembly. `{}` is the source, or else it is standard
    /// input. The command is not sandboxed
    #[arg(long, value_name = "CMD", value_parser = |it: &str| words::split(it).map(|_| it.to_owned()))]
    compiler: Option<String>,

    /// A file that says how to build and use any compiler; `cmc probe` writes one. Its commands are
    /// not sandboxed
    #[arg(long, value_name = "FILE")]
    toolchain: Option<PathBuf>,
}

impl CompilerOptions {
    /// The toolchain that was given, if any, built and ready.
    pub fn prepare(&self) -> Result<Option<Toolchain>> {
        let toolchain = self.read()?;
        if let Some(toolchain) = &toolchain {
            toolchain.build(BUILD_TIME)?;
        }
        Ok(toolchain)
    }

    pub(super) fn read(&self) -> Result<Option<Toolchain>> {
        if let Some(path) = &self.toolchain {
            return Toolchain::read(path, path.parent().unwrap_or(path)).map(Some);
        }
        let Some(command) = &self.compiler else { return Ok(None) };
        let compile = words::split(command).map_err(anyhow::Error::msg)?;
        Ok(Some(Toolchain { compile, ..Toolchain::default() }))
    }

    pub(super) fn file(&self) -> Option<&Path> {
        self.toolchain.as_deref()
    }

    /// The option as it would be typed.
    pub fn as_flag(&self) -> String {
        match (&self.compiler, &self.toolchain) {
            (Some(command), _) => format!("--compiler {}", words::join(&[command])),
            (_, Some(path)) => format!("--toolchain {}", words::join(&[path])),
            (None, None) => String::new(),
        }
    }
}

/// The fields are the keys of a toolchain file, which `docs/toolchains.md` explains.
pub(crate) struct Toolchain {
    /// `{dir}`. A `--compiler` has none: it runs in our own working folder, on the case itself.
    folder: Option<PathBuf>,
    build: Vec<Vec<String>>,
    compile: Vec<String>,
    source: Option<String>,
    output: Option<String>,
    copy: Vec<String>,
    runner: Runner,
    /// Any one of these is a refusal.
    refusals: Vec<Refusal>,
    ignore_compiler: Vec<Regex>,
    ignore: Vec<Regex>,
    pub(super) comparison: Comparison,
    rename: BTreeMap<String, String>,
    /// Where each case's folder is made and left, if they are not temporary.
    pub(super) keep: Option<PathBuf>,
}

/// What runs the compiler's code.
enum Runner {
    /// Our machine for this language.
    Ours(Language),
    /// Commands. The last one is the program, and those before it assemble or link.
    Steps(Vec<Vec<String>>),
}

/// How a compiler shows that it refuses a program.
#[derive(Clone)]
enum Refusal {
    Exit,
    NoOutput,
    Prints(Regex),
}

impl Default for Toolchain {
    fn default() -> Toolchain {
        Toolchain {
            folder: None,
            build: Vec::new(),
            compile: Vec::new(),
            source: None,
            output: None,
            copy: Vec::new(),
            runner: Runner::Ours(Language::Assembly),
            refusals: vec![Refusal::Exit],
            ignore_compiler: Vec::new(),
            ignore: Vec::new(),
            comparison: Comparison::Exact,
            rename: BTreeMap::new(),
            keep: None,
        }
    }
}

impl Toolchain {
    /// Reads the file at `path`, for the compiler in `folder`.
    pub(super) fn read(path: &Path, folder: &Path) -> Result<Toolchain> {
        Toolchain::parse(&settings::read(path)?, &path.display().to_string(), folder)
    }

    pub(super) fn parse(text: &str, name: &str, folder: &Path) -> Result<Toolchain> {
        file::parse(text, name, &std::path::absolute(Path::new(".").join(folder))?)
    }

    /// Runs the steps of `build`, each for at most `time`.
    pub(super) fn build(&self, time: Duration) -> Result<()> {
        let bounds = Bounds { time: Some(time), output: 64 << 20, memory: 4 << 30, files: None };
        let Some(folder) = &self.folder else { return Ok(()) };
        for step in &self.build {
            let finished = workspace::run_build_step(step, folder, bounds)?;
            if !matches!(finished.ending, Ending::Exited(0)) {
                let (command, ending) = (diff::printable(&words::join(step)), &finished.ending);
                let printed = diff::ends(&finished.printed());
                let message = format!("the build failed: `{command}` {ending}\n{printed}");
                bail!(CannotStart(message.trim_end().to_owned()));
            }
        }
        Ok(())
    }

    /// Compiles a program, and runs it if there is an input. It is an error, and no outcome, if a
    /// command cannot be started or the system is short of something.
    pub fn try_text(
        &self,
        name: &str,
        text: &str,
        input: Option<&str>,
        recipe: &Recipe,
    ) -> Result<Trial> {
        self.try_text_with(name, text, input, &[], recipe)
    }

    /// The same, for a program that is given arguments.
    pub fn try_text_with(
        &self,
        name: &str,
        text: &str,
        input: Option<&str>,
        arguments: &[String],
        recipe: &Recipe,
    ) -> Result<Trial> {
        let program = Program { path: Path::new(name), is_saved: false, text: text.as_bytes() };
        let input = input.map(|text| Input { bytes: text.into(), arguments: arguments.to_vec() });
        trial::run(&Workspace::new(self, &program, recipe)?, input.as_ref())
    }

    pub(super) fn try_case(&self, case: &Case, should_run: bool) -> Result<Trial> {
        let program = Program { path: &case.path, is_saved: true, text: &case.source()? };
        let input = case.input_if(should_run)?;
        trial::run(&Workspace::new(self, &program, &case.recipe)?, input.as_ref())
    }

    /// Whether an output counts as the expected one.
    pub fn agrees(&self, expected: &str, output: &str) -> bool {
        self.comparison.agrees(expected, output)
    }

    pub fn diff(&self, expected: &str, output: &str) -> String {
        self.comparison.diff(expected, output)
    }

    /// The machine of ours that runs the code, if one does.
    pub(super) fn machine(&self) -> Option<Language> {
        match self.runner {
            Runner::Ours(language) => Some(language),
            Runner::Steps(_) => None,
        }
    }
}
