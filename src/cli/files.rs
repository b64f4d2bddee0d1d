//! Reading a source and writing a result, so that no file is ever left half written.

use std::fmt;
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;

use anyhow::{Context, Result, bail};
use same_file::Handle;

use super::replace::replace;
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
    let input = if is_standard_stream(input) { Handle::stdin().ok() } else { identity(input) };
    if input.is_some() && input == identity(path) {
        bail!(
            "will not write over the input, {}: choose another name for the output",
            path.display()
        );
    }
    Ok(())
}

/// What tells an ordinary file from all others, under whatever name it is reached.
fn identity(path: &Path) -> Option<Handle> {
    // Opening a named pipe would wait for a writer.
    if path.is_file() { Handle::from_path(path).ok() } else { None }
}

/// Writes what was made of `input` to `path`, unless they are the same file.
pub(crate) fn write_result(path: &Path, contents: &str, input: &Path) -> Result<()> {
    check_not_input(path, input)?;
    write_whole(path, contents.as_bytes())
}

/// Replaces the file, unless standard output or standard error goes to it: a new file would lose
/// what else that stream carries, so the contents join the stream.
pub(crate) fn write_whole(path: &Path, contents: &[u8]) -> Result<()> {
    let file = identity(path);
    let written = if file.is_some() && file == Handle::stdout().ok() {
        io::stdout().write_all(contents).and_then(|()| io::stdout().flush())
    } else if file.is_some() && file == Handle::stderr().ok() {
        io::stderr().write_all(contents)
    } else {
        replace(path, contents)
    };
    written.with_context(|| format!("cannot write {}", path.display()))
}
