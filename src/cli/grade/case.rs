//! What a case is, and how cases are told from the other files in a folder.

use std::collections::HashSet;
use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use super::Failure;
use super::attempt::Input;
use super::recipe::{FOLDER_COMMAND, Recipe, Task};
use crate::compiler::lang::{FrontEnd, Language};
use crate::compiler::source::{decode, read_bounded};

/// The extensions of a case's own files, and of what else is usually kept among cases.
const NEVER_SOURCES: &[&str] = &[
    "in", "out", "err", "args", "md", "tsv", "csv", "json", "xml", "html", "pdf", "sh", "py",
    "bak", "toml",
];

/// A program, with its input and its expected result beside it.
#[derive(Clone, Debug)]
pub(super) struct Case {
    pub path: PathBuf,
    pub recipe: Recipe,
}

impl Case {
    pub fn name(&self) -> String {
        self.path.display().to_string()
    }

    /// The program, and the files that it may have beside it.
    pub fn files(&self) -> impl Iterator<Item = PathBuf> {
        let beside = ["in", "args", "out", "err"].map(|it| self.path.with_extension(it));
        [self.path.clone(), self.path.with_file_name(FOLDER_COMMAND)].into_iter().chain(beside)
    }

    pub fn language(&self) -> Language {
        self.recipe.options.language_of(&self.path)
    }

    /// Whether its extension or an option names its language, which is otherwise a guess.
    pub fn has_known_language(&self) -> bool {
        self.recipe.options.language.or(Language::from_path(&self.path)).is_some()
    }

    pub fn front_end(&self) -> Option<Box<dyn FrontEnd>> {
        self.language().front_end(self.recipe.options.extended)
    }

    /// Whether it is a source program, and not code for a machine.
    pub fn is_source(&self) -> bool {
        self.front_end().is_some()
    }

    /// The bytes of the file beside it with this extension, if there is one.
    pub fn file(&self, extension: &str) -> Result<Option<Vec<u8>>, Failure> {
        Ok(read_if_present(&self.path.with_extension(extension))?)
    }

    pub fn source(&self) -> Result<Vec<u8>, Failure> {
        Ok(read(&self.path)?)
    }

    /// What it runs on, if it `should_run` and its folder's command runs programs at all.
    pub fn input_if(&self, should_run: bool) -> Result<Option<Input>, Failure> {
        if !should_run || self.recipe.task != Task::Run {
            return Ok(None);
        }
        let bytes = self.file("in")?.unwrap_or_default();
        let bytes = decode(&bytes).map_or(bytes, String::into_bytes);
        Ok(Some(Input { bytes, arguments: read_words(&self.path.with_extension("args"))? }))
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Failure {
        Failure::new(error.to_string())
    }
}

/// The words of a file, which may be quoted as in a shell. A missing file has none.
pub(super) fn read_words(path: &Path) -> io::Result<Vec<String>> {
    let text = decode(&read_if_present(path)?.unwrap_or_default())
        .map_err(|_| unreadable(path, io::Error::other("it is not text")))?;
    Ok(shlex::split(&text).unwrap_or_else(|| text.split_whitespace().map(String::from).collect()))
}

pub(super) fn read(path: &Path) -> io::Result<Vec<u8>> {
    File::open(path).and_then(read_bounded).map_err(|error| unreadable(path, error))
}

fn read_if_present(path: &Path) -> io::Result<Option<Vec<u8>>> {
    match read(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        result => result.map(Some),
    }
}

fn unreadable(path: &Path, error: io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("cannot read {}: {error}", path.display()))
}

/// The cases that `paths` name or hold, in order and each once. `recipe_of` is given a folder.
/// With `takes_any`, a file needs neither a language's extension nor an expected result.
pub(super) fn find<E: From<io::Error>>(
    paths: &[PathBuf],
    takes_any: bool,
    mut recipe_of: impl FnMut(&Path) -> Result<Recipe, E>,
) -> Result<Vec<Case>, E> {
    let (mut cases, mut seen) = (Vec::new(), HashSet::new());
    // A link may lead back to a folder above it.
    let mut is_new = |folder: &Path, file: Option<&OsStr>| {
        let real = fs::canonicalize(Path::new(".").join(folder));
        real.map(|real| seen.insert((real, file.map(OsStr::to_owned))))
    };
    let mut waiting: Vec<PathBuf> = paths.iter().rev().cloned().collect();
    while let Some(path) = waiting.pop() {
        let is_folder = fs::metadata(&path).map_err(|error| unreadable(&path, error))?.is_dir();
        let folder = if is_folder { &path } else { path.parent().unwrap_or(&path) };
        if is_folder && !is_new(folder, None)? {
            continue;
        }
        let recipe = recipe_of(folder)?;
        let sources = if is_folder {
            let (folders, files) = entries(folder).map_err(|error| unreadable(folder, error))?;
            waiting.extend(folders.into_iter().rev());
            sources_among(&files, takes_any || recipe.options.language.is_some())
        } else if may_be_a_source(&path) {
            vec![path.clone()]
        } else {
            Vec::new()
        };
        for path in sources {
            if is_new(folder, path.file_name())? {
                cases.push(Case { path, recipe });
            }
        }
    }
    Ok(cases)
}

/// The folders and the plain files in a folder, in order, without the hidden ones.
fn entries(folder: &Path) -> io::Result<(Vec<PathBuf>, Vec<PathBuf>)> {
    let mut paths = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        if !entry.file_name().as_encoded_bytes().starts_with(b".") {
            paths.push(entry.path());
        }
    }
    paths.sort();
    Ok(paths.into_iter().filter(|it| it.is_dir() || it.is_file()).partition(|it| it.is_dir()))
}

/// A file with a language's extension is a source. Another is one if it has an expected result, or
/// if `takes_any`. But students' compilers leave files beside their sources, so a file of the second
/// kind, or with Tiny Machine code, is no source if it shares its name with one of the first kind.
fn sources_among(files: &[PathBuf], takes_any: bool) -> Vec<PathBuf> {
    let is_known = |path: &Path| Language::from_path(path).is_some_and(|it| it != Language::Tiny);
    let taken: HashSet<_> =
        files.iter().filter(|it| is_known(it)).map(|it| it.file_stem()).collect();
    let has = |path: &Path, extension| files.binary_search(&path.with_extension(extension)).is_ok();
    let mut sources = Vec::new();
    for path in files {
        let is_tiny = Language::from_path(path) == Some(Language::Tiny);
        let is_meant = is_tiny || has(path, "out") || has(path, "err") || takes_any;
        let is_other_source = is_meant && path.extension().is_some() && may_be_a_source(path);
        if is_known(path) || is_other_source && !taken.contains(&path.file_stem()) {
            sources.push(path.clone());
        }
    }
    sources
}

fn may_be_a_source(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    !NEVER_SOURCES.contains(&&*extension) && !extension.ends_with('~')
}
