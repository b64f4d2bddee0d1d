//! Reading a source and writing a result, so that no file is ever left half written.

use std::fmt;
use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

use super::signals;
use crate::compiler::source::{DecodeError, Source, read_bounded};

/// A file that could be read but holds no program, which counts as a rejection.
#[derive(Debug)]
pub(crate) struct NotText {
    pub name: String,
    pub reason: DecodeError,
}

impl fmt::Display for NotText {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}: {}", self.name, self.reason)
    }
}

impl std::error::Error for NotText {}

pub(crate) fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Reads a file, or `standard_input` for `-`.
pub(crate) fn read_source(path: &Path, standard_input: &mut dyn Read) -> Result<Source> {
    let name = if is_standard_stream(path) { "<stdin>".into() } else { path.display().to_string() };
    if !is_standard_stream(path) && path.is_dir() {
        bail!("cannot read {name}: it is a folder, not a file");
    }
    let bytes = match is_standard_stream(path) {
        true => read_bounded(standard_input),
        false => File::open(path).and_then(read_bounded),
    }
    .with_context(|| format!("cannot read {name}"))?;
    Source::new(&name, bytes).map_err(|reason| NotText { name, reason }.into())
}

/// Refuses an output file that is `input`, or for `-` the file that standard input comes from.
pub(crate) fn check_not_input(path: &Path, input: &Path) -> Result<()> {
    let input = if is_standard_stream(input) { Path::new("/dev/stdin") } else { input };
    if are_one_file(path, input) {
        bail!(
            "will not write over the input, {}: choose another name for the output",
            path.display()
        );
    }
    Ok(())
}

fn are_one_file(one: &Path, other: &Path) -> bool {
    let real = |path: &Path| fs::canonicalize(path).ok().filter(|real| real.is_file());
    real(one).is_some_and(|file| real(other) == Some(file))
}

/// Writes what was made of `input` to `path`, unless they are the same file.
pub(crate) fn write_result(path: &Path, contents: &str, input: &Path) -> Result<()> {
    check_not_input(path, input)?;
    write_whole(path, contents.as_bytes())
}

/// Replaces the file, unless standard output or standard error goes to it: a new file would lose
/// what else that stream carries, so the contents join the stream.
pub(crate) fn write_whole(path: &Path, contents: &[u8]) -> Result<()> {
    let written = if are_one_file(path, Path::new("/dev/stdout")) {
        io::stdout().write_all(contents).and_then(|()| io::stdout().flush())
    } else if are_one_file(path, Path::new("/dev/stderr")) {
        io::stderr().write_all(contents)
    } else {
        replace(path, contents)
    };
    written.with_context(|| format!("cannot write {}", path.display()))
}

/// Writes a new file beside `path` and renames it, so `path` has its old contents or the new.
fn replace(path: &Path, contents: &[u8]) -> io::Result<()> {
    // A cycle of links fails here, which `behind_links` relies on.
    let existing = match fs::metadata(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => None,
        found => Some(found?),
    };
    if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        return fs::write(path, contents);
    }
    if existing.is_some() {
        // Renaming would get round a file's own protection.
        File::options().write(true).open(path)?;
    }
    let target = behind_links(path);
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty());
    let _uninterrupted = signals::hold_off();
    let mut file = tempfile::Builder::new()
        .make_in(folder.unwrap_or(Path::new(".")), |path| File::create_new(path))?;
    file.as_file_mut().write_all(contents)?;
    if let Some(metadata) = existing {
        file.as_file().set_permissions(metadata.permissions())?;
    }
    file.persist(target)?;
    Ok(())
}

/// The file that `path` leads to, which need not exist yet. The links must form no cycle.
fn behind_links(path: &Path) -> PathBuf {
    let mut path = path.to_owned();
    while let Ok(next) = fs::read_link(&path) {
        path.set_file_name(next);
    }
    path
}
