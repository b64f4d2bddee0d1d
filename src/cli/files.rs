//! Reading a source and writing a result, so that no file is ever left half written.

use std::fmt;
use std::fs::File;
use std::io::{self, BufReader, Read, Write};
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

/// Opens a file for reading.
pub(crate) fn open(path: &Path) -> Result<BufReader<File>> {
    if path.is_dir() {
        bail!("cannot read {}: it is a folder, not a file", path.display());
    }
    let file = File::open(path).with_context(|| format!("cannot read {}", path.display()))?;
    Ok(BufReader::new(file))
}

/// Reads a file, or `standard_input` for `-`.
pub(crate) fn read_source(path: &Path, standard_input: &mut dyn Read) -> Result<Source> {
    let name = if is_standard_stream(path) { "<stdin>".into() } else { path.display().to_string() };
    let bytes = if is_standard_stream(path) {
        read_bounded(standard_input)
    } else {
        read_bounded(open(path)?)
    };
    let bytes = bytes.with_context(|| format!("cannot read {name}"))?;
    Source::new(&name, bytes).map_err(|reason| NotText { name, reason }.into())
}

/// Refuses an output file that is `input`, or for `-` the file that standard input comes from.
pub(crate) fn check_not_input(path: &Path, input: &Path) -> Result<()> {
    let Some(output) = identity(path) else { return Ok(()) };
    let is_input = if is_standard_stream(input) {
        Handle::stdin().is_ok_and(|input| input == output)
            || has_contents_of_standard_input(output.as_file()).unwrap_or(false)
    } else {
        identity(input) == Some(output)
    };
    if is_input {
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

/// Windows may not know which file a redirected input is, as under wine. Then a file with the same
/// contents is taken to be that file. Standard input has been read to its end by now.
#[cfg(windows)]
fn has_contents_of_standard_input(file: &File) -> io::Result<bool> {
    use std::io::{IsTerminal, Seek};
    use std::os::windows::io::AsHandle;

    if io::stdin().is_terminal() {
        return Ok(false);
    }
    let mut input = File::from(io::stdin().as_handle().try_clone_to_owned()?);
    input.rewind()?;
    let contents = read_bounded(input)?;
    Ok(!contents.is_empty() && contents == read_bounded(file)?)
}

#[cfg(not(windows))]
fn has_contents_of_standard_input(_file: &File) -> io::Result<bool> {
    Ok(false)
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
