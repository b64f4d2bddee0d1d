//! `cmc reduce`: shrinks a program on which a compiler fails, and its input.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Result, bail, ensure};
use clap::Args;

use super::cases::{BESIDE, Case, write_beside};
use super::finding::Finding;
use super::subject::{Subject, SubjectOptions, Tried, Watch};
use crate::cli::console::{Console, Status, json_line};
use crate::cli::files;
use crate::cli::grade::{Outcome, Progress};
use crate::cli::options::seconds;
use crate::compiler::diagnostic::count;
use crate::compiler::lang::LANGUAGES;
use crate::compiler::options::Options;
use crate::compiler::source::Source;
use crate::tools::testgen::{self, Features, Flaw, Specimen};
use crate::tools::view::Format;

#[derive(Args, Debug)]
pub(crate) struct Reduce {
    /// The program, which is never changed
    file: PathBuf,

    /// The program's own arguments [default: those in NAME.args, beside it]
    #[arg(value_name = "ARG", allow_negative_numbers = true)]
    arguments: Vec<String>,

    /// The program's input [default: NAME.in, beside it]
    #[arg(long, value_name = "FILE")]
    input: Option<PathBuf>,

    /// Write the result here, with its input and expected output beside it, and do not print it
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,

    /// Stop after so long, with the smallest so far
    #[arg(long, value_name = "N", value_parser = seconds)]
    seconds: Option<Duration>,

    #[command(flatten)]
    subject: SubjectOptions,
}

pub(super) fn run(job: Reduce, options: Options, console: &mut Console) -> Result<Status> {
    let source = files::read_source(&job.file, console.input)?;
    let language = options.language_of(source.name());
    ensure!(
        options.front_end(&source).is_some(),
        "{} is {}, and only a source program can be reduced",
        source.name(),
        language.title()
    );
    job.check_output()?;
    let input = match job.input.clone().or_else(|| job.beside("in")) {
        Some(path) => files::read_source(&path, console.input)?.text().to_owned(),
        None => String::new(),
    };
    let subject = Subject::new(&job.subject, options, job.name(options), job.arguments(console)?)?;
    let original = examine(&subject, &source, input, console)?;
    let Tried { mut trial, failure } = subject.try_patiently(&original)?;
    let Some(failure) = failure else {
        ensure!(!subject.is_interrupted(), "interrupted before anything was shrunk");
        ensure!(
            trial.outcome != Outcome::TooBig,
            "{} is too big for the target's memory, which is no fault of the compiler's",
            source.name()
        );
        bail!("the compiler does right by {}, so there is nothing to reduce", source.name());
    };

    let deadline = job.seconds.and_then(|time| Instant::now().checked_add(time));
    let progress = &Progress::new(None);
    let mut watch =
        Watch { subject: &subject, failure, deadline, has_time: true, progress, error: None };
    let mut result =
        testgen::shrink(&subject.reference, original.clone(), Features::all(false), &mut watch);
    let mut notes = Vec::new();
    match watch.confirm(&result)? {
        Some(confirmed) => trial = confirmed,
        None => {
            notes.push(
                "the shrunk program did not fail again, so this is the original; try --jobs 1",
            );
            result = original.clone();
        }
    }
    if result.doubts.depends_on_order {
        notes.push("it depends on the order of evaluation, which C- leaves open, so the compiler may be right");
    }
    if result.doubts.reads_unset_global {
        notes.push(
            "it reads a global that it never set, and C- does not say that globals start at 0",
        );
    }

    let mut finding = Finding::new(&subject, &result, failure, trial);
    finding.file = job.output.as_ref().map(|path| path.display().to_string());
    progress.suspend(|| {
        job.save(&result, &subject)?;
        if console.format == Format::Json {
            return console.print(&json_line(&finding));
        }
        if job.output.is_none() {
            console.print(&result.text)?;
        }
        let (before, runs) = (subject.reference.tokens(&original.text), subject.runs() as usize);
        let (phrase, after) = (failure.name_and_phrase().1, count(finding.tokens, "token"));
        console.say(&format!(
            "{phrase}; shrunk from {before} to {after}, in {}\n",
            count(runs, "run")
        ));
        if job.output.is_some() {
            console.say(&finding.program_listing());
        }
        console.say(&finding.evidence());
        for note in notes {
            console.say(&format!("note: {note}\n"));
        }
        Ok(())
    })?;
    Ok(Status::Success)
}

/// What is due from the program, unless it is no fair test.
fn examine(
    subject: &Subject,
    source: &Source,
    input: String,
    console: &mut Console,
) -> Result<Specimen> {
    let unfit = match subject.reference.examine(source.text().to_owned(), input) {
        Ok(specimen) => return Ok(specimen),
        Err(unfit) => unfit,
    };
    console.show(std::slice::from_ref(&unfit.error), source);
    let name = source.name();
    match unfit.flaw {
        Flaw::Undefined => bail!(
            "{name} does what its language leaves undefined, so no compiler can be blamed for it"
        ),
        Flaw::LacksInput => {
            bail!("{name} reads more input than it was given: name a file with --input")
        }
        Flaw::ReachesLimit => {
            bail!("{name} reaches a limit under cmc too, so it is not known what is due from it")
        }
    }
}

impl Reduce {
    /// The file beside the program with this extension, if there is one.
    fn beside(&self, extension: &str) -> Option<PathBuf> {
        let path = self.file.with_extension(extension);
        (!files::is_standard_stream(&self.file) && path != self.file && path.is_file())
            .then_some(path)
    }

    /// The name under which the compiler gets each program.
    fn name(&self, options: Options) -> String {
        if let Some(name) = self.file.file_name().filter(|_| !files::is_standard_stream(&self.file))
        {
            return name.display().to_string();
        }
        let row = LANGUAGES.iter().find(|row| row.0 == options.language_of(&self.file));
        format!("p.{}", row.map_or("cm", |row| row.2[0]))
    }

    fn arguments(&self, console: &mut Console) -> Result<Vec<String>> {
        let Some(path) = self.beside("args").filter(|_| self.arguments.is_empty()) else {
            return Ok(self.arguments.clone());
        };
        match shlex::split(files::read_source(&path, console.input)?.text()) {
            Some(words) => Ok(words),
            None => bail!("a quotation mark in {} is not closed", path.display()),
        }
    }

    /// Whether OUT gets a case's files beside it. Beside `p.min` they would be those of `p.cm`.
    fn makes_a_case(&self, output: &Path) -> bool {
        let is_device = output.exists() && !output.is_file();
        let is_its_own_file =
            BESIDE.iter().any(|it| output.extension().is_some_and(|own| own == *it));
        let folders =
            [output, &self.file].map(|path| Path::new(".").join(path).with_file_name("."));
        let shares_files = output.file_stem() == self.file.file_stem()
            && same_file::is_same_file(&folders[0], &folders[1]).unwrap_or(false);
        !is_device && !is_its_own_file && !shares_files
    }

    /// Refuses, before any time is spent, an OUT that cannot be written or would replace an input.
    fn check_output(&self) -> Result<()> {
        let Some(output) = &self.output else { return Ok(()) };
        let folder = Path::new(".").join(output).with_file_name(".");
        ensure!(folder.is_dir(), "cannot write {}: its folder does not exist", output.display());
        ensure!(!output.is_dir(), "cannot write {}: it is a folder", output.display());
        let mut written = vec![output.clone()];
        if self.makes_a_case(output) {
            written.extend(BESIDE.map(|extension| output.with_extension(extension)));
        }
        let read =
            [Some(self.file.clone()), self.input.clone(), self.beside("in"), self.beside("args")];
        for input in read.iter().flatten() {
            written.iter().try_for_each(|path| files::check_not_input(path, input))?;
        }
        Ok(())
    }

    fn save(&self, result: &Specimen, subject: &Subject) -> Result<()> {
        let Some(output) = &self.output else { return Ok(()) };
        if !self.makes_a_case(output) {
            return files::write_whole(output, result.text.as_bytes());
        }
        let arguments =
            shlex::try_join(subject.reference.arguments.iter().map(String::as_str))? + "\n";
        write_beside(output, "args", Some(&*arguments).filter(|line| *line != "\n"))?;
        Case::of(result, &subject.reference).write(output)
    }
}
