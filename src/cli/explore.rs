//! `cmc explore`: reads a program and its input, and writes the page.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use clap::Args;

use super::console::{Console, Status};
use super::files;
use crate::compiler::options::Options;
use crate::compiler::source::Source;
use crate::tools::explorer;
use crate::tools::view::Format;

#[derive(Args, Debug)]
pub(crate) struct Explore {
    /// The program
    file: PathBuf,

    /// The program's own arguments
    #[arg(value_name = "ARG", allow_negative_numbers = true)]
    arguments: Vec<String>,

    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "PAGE")]
    output: Option<PathBuf>,

    /// The input of the recorded run; `-` is standard input [default: none]
    #[arg(long, value_name = "FILE")]
    input: Option<PathBuf>,
}

pub(crate) fn explore(job: Explore, options: Options, console: &mut Console) -> Result<Status> {
    if console.format == Format::Course {
        bail!("`cmc explore` writes a page, which has no course format");
    }
    if job.output.is_none() && console.is_terminal {
        let page = Path::new(job.file.file_name().unwrap_or_default()).with_extension("html");
        bail!("a page is for a browser: name a file for it, as in `-o {}`", page.display());
    }
    let source = files::read_source(&job.file, console.input)?;
    let input =
        job.input.as_ref().map(|path| files::read_source(path, console.input)).transpose()?;
    let text = input.as_ref().map_or("", |input| input.text());
    // A page is passed on to others, so it names the file and not the folders that lead to it.
    let name = Path::new(source.name()).file_name().unwrap_or_default().display().to_string();
    let shown = Source::from_text(name, source.text().to_owned());
    let page = explorer::page(&shown, options, job.arguments, text);

    match job.output.filter(|path| !files::is_standard_stream(path)) {
        Some(path) => {
            if let Some(input) = &job.input {
                files::check_not_input(&path, input)?;
            }
            files::write_result(&path, &page.html, &job.file)?;
        }
        None => console.print(&page.html)?,
    }
    if page.lacks_input && input.is_none() && console.format == Format::Text {
        console.say("note: the recorded run ends where it first reads; give it `--input FILE`\n");
    }
    match page.errors.is_empty() {
        true => Ok(Status::Success),
        false => console.reject(&page.errors, &source, options),
    }
}
