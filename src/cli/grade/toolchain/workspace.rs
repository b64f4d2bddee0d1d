//! The place where one program is compiled and run: its folder, its files, and the commands there.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, Seek, Write};
use std::path::{MAIN_SEPARATOR, Path, PathBuf};
use std::process::{Command, Stdio};
use std::{error, fmt};

use anyhow::{Context, Result, anyhow};

use super::Toolchain;
use super::rename::rename;
use super::words::{self, Placeholders, mentions, not_an_option};
use crate::cli::grade::attempt::Input;
use crate::cli::grade::diff::printable;
use crate::cli::grade::folder::{self, Folder};
use crate::cli::grade::process::{self, Bounds, Finished};
use crate::cli::grade::recipe::{DEFAULT_LIMITS, Recipe};
use crate::compiler::lang::Language;
use crate::compiler::source::{Source, read_bounded};

/// The error of a toolchain that cannot be built or started. It is the toolchain's own fault, where
/// any other error is ours or the system's.
#[derive(Debug)]
pub(crate) struct CannotStart(pub String);

impl fmt::Display for CannotStart {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl error::Error for CannotStart {}

/// A source that a compiler is to be given.
pub(crate) struct Program<'a> {
    pub path: &'a Path,
    /// Whether there is a file at `path`, or it is only a name.
    pub is_saved: bool,
    pub text: &'a [u8],
}

pub(crate) struct Workspace<'a> {
    pub(super) toolchain: &'a Toolchain,
    pub(super) recipe: &'a Recipe,
    /// All the files are in here. A `--compiler` needs none for a program that is saved.
    root: Option<Folder>,
    /// The working folder of the commands, or an empty path for our own.
    pub folder: PathBuf,
    /// The source, and the file for the code, from that folder.
    source: PathBuf,
    pub(super) output: PathBuf,
    /// What stands before and after the `*` in the name of the file that the compiler writes.
    output_ends: Option<(String, String)>,
    placeholders: Placeholders,
}

impl<'a> Workspace<'a> {
    pub fn new(toolchain: &'a Toolchain, program: &Program, recipe: &'a Recipe) -> Result<Self> {
        crate::cli::grade::tidy_up_on_interruption();
        let mut workspace = Workspace {
            toolchain,
            recipe,
            root: None,
            folder: PathBuf::new(),
            source: not_an_option(program.path),
            output: PathBuf::new(),
            output_ends: None,
            placeholders: Placeholders::default(),
        };
        let name = program.path.display();
        match &toolchain.folder {
            Some(home) => workspace.make_folder(program, home),
            None => workspace.stay_here(program),
        }
        .with_context(|| format!("cannot make a folder for {name}"))?;
        Ok(workspace)
    }

    /// For a `--compiler`, which is given the case where it lies.
    fn stay_here(&mut self, program: &Program) -> Result<()> {
        if !program.is_saved {
            let root = self.root.insert(Folder::temporary()?);
            self.source = root.path().join(program.path.file_name().unwrap_or_default());
            fs::write(&self.source, program.text)?;
        }
        self.placeholders.set("{}", &self.source);
        Ok(())
    }

    /// For a toolchain whose compiler is in the folder `home`.
    fn make_folder(&mut self, program: &Program, home: &Path) -> Result<()> {
        let Toolchain { source, output, keep, copy, .. } = self.toolchain;
        let stem = program.path.file_stem().unwrap_or_default();
        self.placeholders.set("{dir}", home);
        self.placeholders.set("{stem}", stem);
        self.source = not_an_option(&match source {
            Some(name) => PathBuf::from(self.placeholders.fill(name)),
            None => PathBuf::from(program.path.file_name().unwrap_or_default()),
        });
        self.placeholders.set("{source}", &self.source);
        self.placeholders.set("{stem}", self.source.file_stem().unwrap_or_default());
        let output = output.as_deref().unwrap_or("{stem}.code");
        let fill = |text| self.placeholders.fill(text).to_string_lossy().into_owned();
        self.output_ends = output.split_once('*').map(|(start, end)| (fill(start), fill(end)));
        let output = self.placeholders.fill(&output.replacen('*', "{stem}", 1));
        self.output = not_an_option(Path::new(&output));
        self.placeholders.set("{output}", &self.output);

        let root = self.root.insert(match keep {
            Some(parent) => Folder::kept(parent, &stem.to_string_lossy().replace('.', "_"))?,
            None => Folder::temporary()?,
        });
        // One level down, so that a compiler which writes in `..` still stays among our files.
        self.folder = root.path().join("work");
        fs::create_dir(&self.folder)?;
        let all_cases = keep.as_ref().and(root.path().parent()).unwrap_or(root.path());
        for name in copy {
            folder::copy(&home.join(name), &self.folder.join(name), all_cases)
                .map_err(|error| failure(error, &format!("cannot copy `{}`", printable(name))))?;
        }
        // What was copied may hold old code.
        for file in self.code_files() {
            _ = fs::remove_file(file);
        }
        let (source, output) = (self.folder.join(&self.source), self.folder.join(&self.output));
        let write = || {
            for file in [&source, &output] {
                fs::create_dir_all(file.parent().expect("it is in the folder"))?;
            }
            fs::write(&source, self.renamed(program))
        };
        write().map_err(|error| failure(error, "cannot write the source"))
    }

    fn renamed(&self, program: &Program) -> Vec<u8> {
        let (names, options) = (&self.toolchain.rename, self.recipe.options);
        if !names.is_empty()
            && let Ok(source) = Source::new("", program.text)
        {
            let language = options.language.or(Language::from_path(program.path));
            let front_end = language.and_then(|it| it.front_end(options.extended));
            return rename(&source, front_end.as_deref(), names).into_bytes();
        }
        program.text.to_owned()
    }

    /// Whether the compiler puts its code in a file, and not on standard output.
    pub(super) fn writes_a_file(&self) -> bool {
        let Toolchain { folder, output, compile, .. } = self.toolchain;
        output.is_some() || folder.is_some() && mentions(compile, "{output}")
    }

    /// The files that have the name which the compiler's code should have.
    fn code_files(&self) -> Vec<PathBuf> {
        let Some((start, end)) = &self.output_ends else {
            return vec![self.folder.join(&self.output)];
        };
        let mut names = self.other_files();
        names.retain(|name| {
            let name = name.to_string_lossy().replace(MAIN_SEPARATOR, "/");
            name.strip_prefix(start).is_some_and(|rest| rest.ends_with(end) && !rest.contains('/'))
        });
        names.iter().map(|name| self.folder.join(name)).collect()
    }

    /// What the compiler has printed or written as its code, which may be nothing.
    pub fn code(&self, finished: &Finished) -> Vec<u8> {
        if !self.writes_a_file() {
            return finished.output.clone();
        }
        let file = self.code_files().into_iter().find(|file| file.is_file());
        file.and_then(|file| File::open(file).and_then(read_bounded).ok()).unwrap_or_default()
    }

    /// Sees that the file `{output}` holds this code, for the commands that run it.
    pub(super) fn save_code(&self, code: &[u8]) -> Result<()> {
        let path = self.folder.join(&self.output);
        let is_saved = || {
            path.is_file() && File::open(&path).and_then(read_bounded).is_ok_and(|it| it == code)
        };
        if self.toolchain.folder.is_none() || code.is_empty() || is_saved() {
            return Ok(());
        }
        _ = fs::remove_file(&path);
        fs::write(&path, code).map_err(|error| failure(error, "cannot save the code"))
    }

    pub(super) fn kept_folder(&self) -> Option<&Path> {
        self.toolchain.keep.as_ref().map(|_| self.folder.as_path())
    }

    /// The names of the files that are here besides the source, from the working folder.
    pub fn other_files(&self) -> Vec<PathBuf> {
        let Some(root) = &self.root else { return Vec::new() };
        let mut names = Vec::new();
        for (path, metadata) in folder::contents(root.path(), usize::MAX) {
            let name = match path.strip_prefix(&self.folder) {
                Ok(name) => name.to_owned(),
                Err(_) => Path::new("..").join(path.strip_prefix(root.path()).unwrap_or(&path)),
            };
            if metadata.is_file() && name != self.source {
                names.push(name);
            }
        }
        names
    }

    /// A command with its placeholders filled.
    pub(super) fn fill(&self, command: &[String]) -> Vec<OsString> {
        command.iter().map(|word| self.placeholders.fill(word)).collect()
    }

    pub fn compile(&self) -> Result<Finished> {
        let words = &self.toolchain.compile;
        let placeholder = if self.toolchain.folder.is_some() { "{source}" } else { "{}" };
        let mut input = Stdio::null();
        if !mentions(words, placeholder) {
            input = File::open(self.folder.join(&self.source))?.into();
        }
        // A small limit is meant for what the program prints, which is far less than its code.
        let most_output = self.recipe.limits.output.max(DEFAULT_LIMITS.output);
        self.execute(&self.fill(words), input, most_output, "the compiler ")
    }

    /// Runs a step of `run`: an assembler or a linker, or with an input the program itself.
    pub(super) fn run_step(&self, words: &[OsString], input: Option<&Input>) -> Result<Finished> {
        let Some(input) = input else {
            let most_output = self.recipe.limits.output.max(DEFAULT_LIMITS.output);
            return self.execute(words, Stdio::null(), most_output, "");
        };
        let mut file = tempfile::tempfile().context("cannot make a temporary file")?;
        file.write_all(&input.bytes)
            .and_then(|()| file.rewind())
            .context("cannot save the input")?;
        self.execute(words, file.into(), self.recipe.limits.output, "")
    }

    fn execute(
        &self,
        words: &[OsString],
        input: Stdio,
        most_output: Option<u64>,
        role: &str,
    ) -> Result<Finished> {
        let mut command = Command::new(self.find_program(Path::new(&words[0])));
        command.args(&words[1..]).stdin(input);
        if self.toolchain.folder.is_some() {
            command.current_dir(&self.folder).env("PWD", &self.folder);
        }
        if self.recipe.options.extended {
            command.env("CMC_EXTENDED", "1");
        }
        let output = most_output.unwrap_or(u64::MAX);
        // Its files may hold a few times as much as it may print: an executable can be large.
        let room = output.max(16 << 20).saturating_mul(4);
        let root = self.root.as_ref().map(Folder::path);
        let files = root.map(|root| (root, folder::size(root).saturating_add(room)));
        let (time, memory) = (self.recipe.limits.time, self.recipe.command_memory);
        process::run(command, Bounds { time, output, memory, files }).map_err(|error| {
            let program = printable(&words[0].to_string_lossy());
            failure(error, &format!("cannot start {role}`{program}`"))
        })
    }

    /// A program is looked for in the working folder, then for a relative path such as `./cminus`
    /// in the compiler's own, and then by the system.
    fn find_program(&self, program: &Path) -> PathBuf {
        let Some(home) = &self.toolchain.folder else { return program.to_owned() };
        if is_program(&self.folder.join(program)) {
            return self.folder.join(program);
        }
        in_folder(program, home)
    }
}

/// Runs a step of `build` in the compiler's folder.
pub(super) fn run_build_step(step: &[String], home: &Path, bounds: Bounds) -> Result<Finished> {
    crate::cli::grade::tidy_up_on_interruption();
    let mut placeholders = Placeholders::default();
    placeholders.set("{dir}", home);
    let mut command = Command::new(in_folder(Path::new(&placeholders.fill(&step[0])), home));
    command.args(step[1..].iter().map(|word| placeholders.fill(word)));
    command.stdin(Stdio::null()).current_dir(home).env("PWD", home);
    process::run(command, bounds).map_err(|error| {
        failure(
            error,
            &format!("the build failed: cannot start `{}`", printable(&words::join(step))),
        )
    })
}

fn is_program(path: &Path) -> bool {
    path.is_file() || cfg!(windows) && path.with_added_extension("exe").is_file()
}

/// A relative path from `folder`. A bare name stays as it is, for the system to look for.
fn in_folder(program: &Path, folder: &Path) -> PathBuf {
    if program.components().count() > 1 { folder.join(program) } else { program.to_owned() }
}

/// The error for `what` could not be done: the system's if it is short, and else the toolchain's.
fn failure(error: io::Error, what: &str) -> anyhow::Error {
    use io::ErrorKind::{QuotaExceeded, StorageFull};
    if matches!(error.kind(), StorageFull | QuotaExceeded) {
        anyhow!("{what}: {error}")
    } else if process::is_shortage(&error) {
        anyhow!(
            "{what}: the system is short of memory, processes or open files \
             (see `ulimit -v`, `-u` and `-n`): {error}"
        )
    } else {
        CannotStart(format!("{what}: {error}")).into()
    }
}
