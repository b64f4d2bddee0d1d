//! `cmc probe`: tries a compiler on a few tiny programs, and writes its toolchain file.
//!
//! First it looks for a way to call the compiler that produces code (`search`). Then it learns the
//! compiler's other habits one by one (`study`), each by an experiment with the file so far.

mod chatter;
mod draft;
mod home;
mod refusal;
mod samples;
mod search;
mod study;
mod target;

use std::cell::Cell;
use std::collections::BTreeMap;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, anyhow, ensure};
use clap::Args;

use super::compare::plain_line_ends;
use super::process::Finished;
use super::toolchain::{BUILD_TIME, CannotStart, Program, Workspace, words};
use super::{Outcome, Progress, Recipe, Toolchain, Trial, diff, report};
use crate::cli::console::{Console, Status};
use crate::cli::files;
use crate::cli::options::{MachineOptions, seconds};
use crate::compiler::diagnostic::list;
use crate::compiler::options::Options;
use crate::compiler::source::read_bounded;
use crate::tools::view::Format;
use draft::Draft;
use home::Home;
use search::Search;
use study::Study;

#[derive(Args, Debug)]
#[command(after_help = "\
Examples:
  cmc probe './cminus {}' -o cmc-toolchain.toml
  cmc probe 'java -cp cup.jar:. Main {} -c' --build make

It tries C-, Pascal and Fortran 77, or the language that --lang names. The exit code is 1 if something
could not be worked out. The command is not sandboxed.")]
pub(crate) struct Probe {
    /// The compiler, as you would call it from here. `{}` is the source, and `{output}` a file for
    /// the code; either may be left out
    command: String,

    /// Write the toolchain file here, and not to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// Build the compiler with this command first, in the toolchain file's folder
    #[arg(long, value_name = "CMD")]
    build: Option<String>,

    /// Stop each try after so long [default: 10]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
}

pub(super) fn probe(job: Probe, options: Options, console: &mut Console) -> Result<Status> {
    ensure!(console.format == Format::Text, "`cmc probe` writes TOML, and takes no --format");
    let command = words::split(&job.command).map_err(|reason| anyhow!(reason))?;
    let languages = samples::of(options.language);
    ensure!(!languages.is_empty(), "--lang must name the language that the compiler reads");
    let file = job.output.as_deref().filter(|path| !files::is_standard_stream(path));
    if let Some(file) = file {
        let mut inputs = command.iter().map(Path::new).filter(|word| word.is_file());
        inputs.try_for_each(|input| files::check_not_input(file, input))?;
    }
    let folder = Path::new(".").join(file.and_then(Path::parent).unwrap_or(Path::new("")));
    let folder =
        home::real_path(&folder).with_context(|| format!("cannot use {}", folder.display()))?;

    let progress = Progress::new(None);
    let draft = build(job.build.as_deref(), &folder)?;
    let machine = MachineOptions { timeout: job.timeout, ..MachineOptions::default() };
    let mut options = options;
    options.language = None;
    let recipe = Recipe::new(options, &machine);
    let prober = Prober { home: Home::new(folder), recipe, progress, tries: Cell::new(0) };
    let search = Search::run(&prober, &prober.home.anchor(&command), &languages)?;
    let complaint = search.first_complaint.unwrap_or_default();
    let draft = search.best.map(|finding| Study::run(&prober, finding, draft)).transpose()?;
    drop(prober);

    let Some(draft) = draft else {
        let titles: Vec<String> = languages.iter().map(|it| it.title.clone()).collect();
        console.say(&format!(
            "error: could not work out how to call the compiler: it made no code of a tiny program \
             in {}, however it was given one.\nThe first time it {}\n",
            list(&titles, "or"),
            diff::ends(&complaint)
        ));
        return Ok(Status::Rejected);
    };
    match file {
        Some(file) => files::write_whole(file, draft.to_toml().as_bytes())?,
        None => console.print(&draft.to_toml())?,
    }
    for doubt in &draft.doubts {
        report::warn(console, &format!("could not work out {doubt}"));
    }
    if let Some(file) = file {
        let name = diff::printable(&words::join(&[file]));
        console.say(&format!("wrote {name}: read it, then `cmc test CASES --toolchain {name}`\n"));
    }
    Ok(if draft.doubts.is_empty() { Status::Success } else { Status::Rejected })
}

/// Builds the compiler if there is a command for that, and starts the file with it.
fn build(command: Option<&str>, folder: &Path) -> Result<Draft> {
    let mut draft = Draft::default();
    if let Some(command) = command {
        let words =
            words::split(command).map_err(|reason| anyhow!("--build is wrong: {reason}"))?;
        draft.set("build", draft::command(&words), "This runs once, in {dir}.");
        let text = draft.to_toml() + "compile = 'unknown'";
        Toolchain::parse(&text, "--build", folder)?.build(BUILD_TIME)?;
    } else if folder.join("Makefile").exists() || folder.join("makefile").exists() {
        draft.remark(
            "build",
            "It was built already. To have it built before the cases:\nbuild = \"make\"",
        );
    }
    Ok(draft)
}

/// Makes the experiments.
struct Prober {
    home: Home,
    recipe: Recipe,
    progress: Progress,
    tries: Cell<usize>,
}

/// All that the compiler did with one program.
struct Observation {
    finished: Finished,
    /// What is where the draft says that the code is.
    code: Vec<u8>,
    /// The files that it wrote, by their paths from `folder`, in which it ran.
    files: Vec<(PathBuf, Vec<u8>)>,
    folder: PathBuf,
}

impl Observation {
    fn code_as_text(&self) -> String {
        plain_line_ends(&String::from_utf8_lossy(&self.code))
    }
}

impl Prober {
    fn toolchain(&self, draft: &Draft) -> Result<Toolchain> {
        self.tries.set(self.tries.get() + 1);
        self.progress.show(self.tries.get(), "trying the compiler");
        Toolchain::parse(&draft.to_toml(), "the toolchain file", &self.home.path)
    }

    /// Compiles `text` in a folder that has these empty `folders` in it.
    fn observe(&self, draft: &Draft, text: &str, folders: &[PathBuf]) -> Result<Observation> {
        const MOST_FILES: usize = 50;
        let toolchain = self.toolchain(draft)?;
        let program = Program { path: Path::new("sample"), is_saved: false, text: text.as_bytes() };
        let workspace = Workspace::new(&toolchain, &program, &self.recipe)?;
        for folder in folders {
            _ = fs::create_dir_all(workspace.folder.join(folder));
        }
        let stamp = |name: &Path| {
            let metadata = fs::metadata(workspace.folder.join(name)).ok()?;
            Some((metadata.len(), metadata.modified().ok()?))
        };
        let before: BTreeMap<PathBuf, _> =
            workspace.other_files().into_iter().map(|name| (name.clone(), stamp(&name))).collect();
        let finished = workspace.compile()?;
        let mut files = Vec::new();
        for name in workspace.other_files() {
            if before.get(&name) != Some(&stamp(&name)) && files.len() < MOST_FILES {
                let bytes = File::open(workspace.folder.join(&name)).and_then(read_bounded);
                files.push((name, bytes.unwrap_or_default()));
            }
        }
        let code = workspace.code(&finished);
        Ok(Observation { finished, code, files, folder: workspace.folder.clone() })
    }

    /// Compiles and runs `text`. A simulator that is not installed only makes the trial fail.
    fn try_text(&self, draft: &Draft, text: &str, input: &str) -> Result<Trial> {
        match self.toolchain(draft)?.try_text("sample", text, Some(input), &self.recipe) {
            Ok(trial) => Ok(trial),
            Err(error) => {
                let mut trial = Trial::default();
                (trial.outcome, trial.reason) =
                    (Outcome::BadCode, error.downcast::<CannotStart>()?.0);
                Ok(trial)
            }
        }
    }
}
