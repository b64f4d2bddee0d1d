//! `cmc grade`: builds and tests a whole class of compilers, and gives each its marks.
//!
//! Whatever is wrong with a submission costs only its own marks. An error of ours, of the system's
//! or in the cases ends the run instead, since no mark could then be trusted.

mod gradescope;
mod marks;
mod page;
mod spreadsheet;
mod table;

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use clap::Args;

use super::expected::Expected;
use super::test::SuiteOptions;
use super::toolchain::CannotStart;
use super::{Bless, Case, Failure, Grade, Grader, Progress, Toolchain, Verdict};
use super::{diff, parallel, print, report, student};
use crate::cli::console::{Console, Status};
use crate::cli::files;
use crate::compiler::options::Options;
use crate::tools::view::Format;
use marks::{Class, Question, Submission};

/// The toolchain file in a submission.
const OWN_TOOLCHAIN: &str = "cmc-toolchain.toml";

#[derive(Args, Debug)]
#[command(after_help = "\
The cases are those of `cmc test`, and each is worth one mark. A cmc-grade.toml in a folder of cases
may give those in and below it another `weight = 2.5`, or make them `hidden = true` on Gradescope.

The submissions' commands are not sandboxed.")]
pub(crate) struct GradeClass {
    /// The folder of cases
    cases: PathBuf,

    /// The students' folders
    #[arg(value_name = "SUBMISSION", required = true)]
    submissions: Vec<PathBuf>,

    /// Use this toolchain file for every submission, instead of its own cmc-toolchain.toml
    #[arg(long, value_name = "FILE")]
    toolchain: Option<PathBuf>,

    /// Write the marks for a spreadsheet
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,

    /// Write one page with the marks, the hardest cases, each failure and a ranking by steps
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,

    /// Write Gradescope's results.json, for one submission
    #[arg(long, value_name = "FILE")]
    gradescope: Option<PathBuf>,

    #[command(flatten)]
    suite: SuiteOptions,
}

pub(super) fn grade(job: GradeClass, options: Options, console: &mut Console) -> Result<Status> {
    ensure!(console.format != Format::Course, "`cmc grade` writes text or JSON");
    ensure!(
        job.gradescope.is_none() || job.submissions.len() == 1,
        "--gradescope is for one submission, but {} were given",
        job.submissions.len()
    );
    let cases = graded_cases(&job, options)?;
    let questions = cases.iter().map(|case| Question::of(case, &job.cases));
    let questions = questions.collect::<Result<Vec<Question>>>()?;
    if let Some(path) = &job.toolchain {
        // A mistake in the teacher's file is no student's fault.
        Toolchain::read(path, Path::new("."))?;
    }
    check_reports(&job, &cases)?;

    let jobs = parallel::jobs(job.suite.jobs);
    let (mut submissions, toolchains) = build_all(&job, jobs)?;
    test_all(&cases, &toolchains, &mut submissions, jobs)?;
    submissions.iter_mut().for_each(withhold_empty_marks);

    let class = Class { questions, submissions };
    let summary = if console.format == Format::Json { table::json } else { table::text };
    print(console, &summary(&class))?;
    for submission in &class.submissions {
        if let Some(problem) = &submission.problem {
            report::warn(console, &format!("{}: {problem}", diff::printable(&submission.name)));
        }
    }
    if let Some(path) = &job.csv {
        files::write_whole(path, &spreadsheet::csv(&class)?)?;
    }
    if let Some(path) = &job.html {
        files::write_whole(path, page::html(&class).as_bytes())?;
    }
    if let Some(path) = &job.gradescope {
        files::write_whole(path, gradescope::results(&class, &class.submissions[0]).as_bytes())?;
    }
    Ok(Status::Success)
}

/// The cases that say something about a student's compiler.
fn graded_cases(job: &GradeClass, options: Options) -> Result<Vec<Case>> {
    let all = job.suite.cases(std::slice::from_ref(&job.cases), options, false)?;
    let has_sources = all.iter().any(Case::is_source);
    let mut cases = Vec::new();
    for case in all {
        let wrong = || format!("the case {} is wrong", case.name());
        let expected = Expected::read(&case).with_context(wrong)?;
        case.source().and(case.input_if(true)).with_context(wrong)?;
        if student::reason_to_skip(&case, &expected, has_sources).is_none() {
            cases.push(case);
        }
    }
    ensure!(!cases.is_empty(), "no case can be graded: they all expect listings");
    Ok(cases)
}

/// Grading may take an hour, so a report that cannot be written is refused before it starts.
fn check_reports(job: &GradeClass, cases: &[Case]) -> Result<()> {
    let reports: Vec<&PathBuf> =
        [&job.csv, &job.html, &job.gradescope].into_iter().flatten().collect();
    let mut inputs: Vec<PathBuf> = cases.iter().flat_map(Case::files).collect();
    inputs.extend(cases.iter().flat_map(|case| marks::files(case, &job.cases)));
    inputs.extend(job.submissions.iter().map(|folder| toolchain_file(job, folder)));
    for (index, report) in reports.iter().enumerate() {
        let name = report.display();
        ensure!(!reports[..index].contains(report), "two reports would both be written to {name}");
        ensure!(!report.is_dir(), "cannot write {name}: it is a folder");
        let folder = Path::new(".").join(report.parent().unwrap_or(report));
        ensure!(folder.is_dir(), "cannot write {name}: there is no such folder");
        if report.exists() {
            inputs.iter().try_for_each(|input| files::check_not_input(report, input))?;
        }
    }
    Ok(())
}

fn toolchain_file(job: &GradeClass, folder: &Path) -> PathBuf {
    job.toolchain.clone().unwrap_or_else(|| folder.join(OWN_TOOLCHAIN))
}

/// The submissions, with no grades yet, and the toolchain of each that could be built.
fn build_all(job: &GradeClass, jobs: usize) -> Result<(Vec<Submission>, Vec<Option<Toolchain>>)> {
    let mut folders: Vec<&PathBuf> = Vec::new();
    for folder in &job.submissions {
        if !folders.contains(&folder) {
            folders.push(folder);
        }
    }
    let progress = Progress::new(Some(folders.len()));
    progress.show(0, "building");
    let (mut submissions, mut toolchains) = (Vec::new(), Vec::new());
    let work = |index: usize| {
        let folder = folders[index];
        own_fault(build(folder, &toolchain_file(job, folder), job.suite.build_time()))
    };
    parallel::in_order(folders.len(), jobs, work, |index, built| {
        submissions.push(Submission {
            name: name_of(folders[index], &folders),
            machine: built.as_ref().ok().and_then(Toolchain::machine),
            problem: built.as_ref().err().cloned(),
            grades: Vec::new(),
        });
        toolchains.push(built.ok());
        progress.show(index + 1, "building");
        Ok(ControlFlow::Continue(()))
    })?;
    Ok((submissions, toolchains))
}

fn build(folder: &Path, file: &Path, time: Duration) -> Result<Toolchain> {
    if !folder.is_dir() {
        bail!(CannotStart(format!("{} is not a folder", folder.display())));
    }
    if folder.join(OWN_TOOLCHAIN) == file && !file.is_file() {
        bail!(CannotStart(format!("it has no {OWN_TOOLCHAIN}, and no --toolchain was given")));
    }
    let toolchain = Toolchain::read(file, folder).map_err(|it| CannotStart(format!("{it:#}")))?;
    toolchain.build(time)?;
    Ok(toolchain)
}

/// Takes an error that is the submission's own fault out of the errors that end the run.
fn own_fault<T>(result: Result<T>) -> Result<Result<T, String>> {
    match result {
        Ok(value) => Ok(Ok(value)),
        Err(error) => Ok(Err(diff::excerpt(&error.downcast::<CannotStart>()?.0))),
    }
}

/// A folder's own name, or its whole path if another submission has that name too.
fn name_of(folder: &Path, all: &[&PathBuf]) -> String {
    let is_unique = all.iter().filter(|it| it.file_name() == folder.file_name()).count() == 1;
    match folder.file_name() {
        Some(name) if is_unique => name.to_string_lossy().into_owned(),
        _ => folder.components().as_path().display().to_string(),
    }
}

/// Gives each submission a grade for each case.
fn test_all(
    cases: &[Case],
    toolchains: &[Option<Toolchain>],
    submissions: &mut [Submission],
    jobs: usize,
) -> Result<()> {
    let count = cases.len() * submissions.len();
    let has_sources = cases.iter().any(Case::is_source);
    let work = |index: usize| {
        let Some(toolchain) = &toolchains[index / cases.len()] else {
            return Ok(Err("the compiler was not built".to_owned()));
        };
        let grader = Grader { toolchain: Some(toolchain), bless: Bless::None, has_sources };
        own_fault(grader.grade(&cases[index % cases.len()]))
    };
    let progress = Progress::new(Some(count));
    parallel::in_order(count, jobs, work, |index, graded| {
        let submission = &mut submissions[index / cases.len()];
        let grade = graded.unwrap_or_else(|problem| {
            let verdict = Verdict::Failed(Failure::new(&problem));
            submission.problem.get_or_insert(problem);
            Grade::new(&cases[index % cases.len()], verdict)
        });
        submission.grades.push(grade);
        progress.show(index + 1, &diff::printable(&submission.name));
        Ok(ControlFlow::Continue(()))
    })
}

/// A compiler that accepts nothing gets no marks for what it refuses.
fn withhold_empty_marks(submission: &mut Submission) {
    if !student::accepted_nothing(&submission.grades) {
        return;
    }
    let advice = report::advice_on_accepting_nothing(&submission.grades);
    let problem =
        format!("the compiler accepted nothing, so its rejections get no marks\n{advice}");
    submission.problem.get_or_insert(problem);
    for grade in &mut submission.grades {
        if grade.is_passed_rejection() {
            let reason = "no marks: the compiler refused it, but it accepted nothing at all";
            grade.verdict = Verdict::Failed(Failure::new(reason));
        }
    }
}
