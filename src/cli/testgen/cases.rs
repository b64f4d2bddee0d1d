//! Saves programs as cases for `cmc test`.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, bail};

use crate::cli::files;
use crate::compiler::diagnostic::Phase;
use crate::compiler::options::Options;
use crate::tools::testgen::{Reference, Specimen};

/// The extensions of the files that a case may have beside its program.
pub(super) const BESIDE: [&str; 4] = ["in", "out", "err", "args"];

pub(super) struct Case<'a> {
    pub text: &'a str,
    pub input: &'a str,
    pub output: &'a str,
    /// The phase and the line of the error that is due.
    pub error: Option<(Phase, usize)>,
}

impl<'a> Case<'a> {
    pub fn of(specimen: &'a Specimen, reference: &Reference) -> Case<'a> {
        let error = specimen.due.error();
        let error = error.map(|it| (it.phase, reference.source(&specimen.text).line(it.span)));
        Case { text: &specimen.text, input: &specimen.input, output: &specimen.output, error }
    }

    /// Writes the program last, so that an interruption leaves none without its expected result.
    pub fn write(&self, path: &Path) -> Result<()> {
        let runs = self.error.is_none_or(|(phase, _)| phase == Phase::Run);
        let error = self.error.map(|(phase, line)| format!("{} {line}\n", phase.name()));
        write_beside(path, "in", runs.then_some(self.input))?;
        write_beside(path, "out", runs.then_some(self.output))?;
        write_beside(path, "err", error.as_deref())?;
        files::write_whole(path, self.text.as_bytes())
    }
}

/// With no `text` the file is removed, since one left by an earlier case of that name would mislead.
pub(super) fn write_beside(program: &Path, extension: &str, text: Option<&str>) -> Result<()> {
    let path = program.with_extension(extension);
    match text {
        Some(text) => files::write_whole(&path, text.as_bytes()),
        None if path.is_file() => {
            fs::remove_file(&path).with_context(|| format!("cannot remove {}", path.display()))
        }
        None => Ok(()),
    }
}

/// Makes the folder, and has `cmc test` run its cases with `--extended` if they need it.
pub(super) fn prepare_folder(folder: &Path, options: Options) -> Result<()> {
    fs::create_dir_all(folder)
        .with_context(|| format!("cannot make the folder {}", folder.display()))?;
    if !options.extended {
        return Ok(());
    }
    let path = folder.join("cmc-test.args");
    match fs::read(&path) {
        Ok(present) if String::from_utf8_lossy(&present).contains("--extended") => Ok(()),
        Ok(_) => bail!(
            "{} has no `--extended`, which these cases need: choose another folder",
            path.display()
        ),
        Err(_) => files::write_whole(&path, b"run --extended\n"),
    }
}
