//! What a case is, and how cases are told from the other files in a folder.

use std::collections::HashSet;
use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use cmvm::{Engine, Limits};

use super::Failure;
use crate::compiler::lang::{Language, View};
use crate::compiler::options::Options;
use crate::compiler::source::{decode, read_bounded};
use crate::tools::view::Format;

/// The file that holds the command and options for the cases in its folder.
pub(crate) const FOLDER_COMMAND: &str = "cmc-test.args";

/// The extensions of a case's own files, and of what else is usually kept among cases.
const NEVER_SOURCES: &[&str] = &[
    "in", "out", "err", "args", "md", "tsv", "csv", "json", "xml", "html", "pdf", "sh", "py", "bak",
];

/// The command that a folder's cases are given to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Task {
    Run,
    Check,
    Show(View),
}

/// How the cases of one folder are run.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Recipe {
    pub task: Task,
    pub format: Format,
    pub options: Options,
    pub limits: Limits,
    pub engine: Engine,
}

/// A program, with its input and its expected result beside it.
#[derive(Clone, Debug)]
pub(crate) struct Case {
    pub path: PathBuf,
    pub recipe: Recipe,
}

impl Case {
    pub(super) fn name(&self) -> String {
        self.path.display().to_string()
    }

    /// The program, and the files that it may have beside it.
    pub fn files(&self) -> impl Iterator<Item = PathBuf> {
        let beside = ["in", "args", "out", "err"].map(|it| self.path.with_extension(it));
        [self.path.clone(), self.path.with_file_name(FOLDER_COMMAND)].into_iter().chain(beside)
    }

    pub(super) fn language(&self) -> Language {
        self.recipe.options.language_of(&self.path)
    }

    pub(super) fn is_assembly(&self) -> bool {
        self.language() == Language::Assembly
    }

    /// The bytes of the file beside it with this extension, if there is one.
    pub(super) fn file(&self, extension: &str) -> Result<Option<Vec<u8>>, Failure> {
        Ok(read_if_present(&self.path.with_extension(extension))?)
    }

    pub(super) fn source(&self) -> Result<Vec<u8>, Failure> {
        Ok(read(&self.path)?)
    }

    pub(super) fn input(&self) -> Result<Vec<u8>, Failure> {
        let bytes = self.file("in")?.unwrap_or_default();
        Ok(decode(&bytes).map_or(bytes, String::into_bytes))
    }

    pub(super) fn arguments(&self) -> Result<Vec<String>, Failure> {
        Ok(read_words(&self.path.with_extension("args"))?)
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Failure {
        Failure::new(error.to_string())
    }
}

/// The words of a file, which may be quoted as in a shell. A missing file has none.
pub(crate) fn read_words(path: &Path) -> io::Result<Vec<String>> {
    let text = decode(&read_if_present(path)?.unwrap_or_default())
        .map_err(|_| unreadable(path, io::Error::other("it is not text")))?;
    Ok(shlex::split(&text).unwrap_or_else(|| text.split_whitespace().map(String::from).collect()))
}

fn read(path: &Path) -> io::Result<Vec<u8>> {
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
pub(crate) fn find<E: From<io::Error>>(
    paths: &[PathBuf],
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
            sources_among(&files, recipe.options.language.is_some())
        } else {
            Vec::from_iter(may_be_a_source(&path).then(|| path.clone()))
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
/// if the language is given, unless it shares its name with a source of the first kind.
fn sources_among(files: &[PathBuf], is_language_given: bool) -> Vec<PathBuf> {
    let is_known = |path: &&PathBuf| Language::from_path(path).is_some();
    let taken: HashSet<_> = files.iter().filter(is_known).map(|path| path.file_stem()).collect();
    let has = |path: &Path, extension| files.binary_search(&path.with_extension(extension)).is_ok();
    let is_other_source = |path: &Path| {
        let is_meant = has(path, "out") || has(path, "err") || is_language_given;
        is_meant && path.extension().is_some() && may_be_a_source(path)
    };
    let is_source = |path: &&PathBuf| {
        is_known(path) || !taken.contains(&path.file_stem()) && is_other_source(path)
    };
    files.iter().filter(is_source).cloned().collect()
}

fn may_be_a_source(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    !NEVER_SOURCES.contains(&&*extension) && !extension.ends_with('~')
}
