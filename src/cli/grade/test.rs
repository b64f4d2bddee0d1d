//! `cmc test`: its options, and what it shows and writes while the cases run.

use std::num::NonZero;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, bail};
use clap::Args;

use super::toolchain::{BUILD_TIME, words};
use super::{Bless, Case, CompilerOptions, Failure, Grade, Grader, Progress, Recipe, Verdict};
use super::{case, diff, junit, parallel, print, report, student};
use crate::cli::console::{Console, Status};
use crate::cli::files;
use crate::cli::options::{MachineOptions, seconds};
use crate::compiler::diagnostic::list;
use crate::compiler::lang::LANGUAGES;
use crate::compiler::options::Options;
use crate::tools::view::Format;

#[derive(Args, Debug)]
#[command(after_help = "\
A case is NAME.ext with, beside it, NAME.in (input), NAME.args (arguments), and NAME.out (the exact
output) or NAME.err (the first error, such as `syntax 4`). With neither, it need only compile.
A folder's cmc-test.args holds the command for its cases, if that is not plain `run`.

By default a case may take 10 seconds, 256M of memory and 16M of output.")]
pub(crate) struct Test {
    /// Cases, and folders to search for them
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,

    #[command(flatten)]
    tool: CompilerOptions,

    /// Write the missing .out and .err files from what cmc does under --sanitize, or from what the
    /// --toolchain does
    #[arg(long, conflicts_with = "compiler")]
    bless: bool,

    /// With --bless, replace the files that exist too
    #[arg(long, requires = "bless")]
    overwrite: bool,

    /// Stop at the first case that fails
    #[arg(long)]
    fail_fast: bool,

    /// Keep the files of each case that the --toolchain compiles, in this folder
    #[arg(long, value_name = "FOLDER", requires = "toolchain", conflicts_with = "compiler")]
    keep: Option<PathBuf>,

    /// Also write the results as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,

    #[command(flatten)]
    suite: SuiteOptions,
}

// The options that `cmc test` and `cmc grade` share.
#[derive(Args, Debug)]
pub(super) struct SuiteOptions {
    /// Take only the cases with this text in their path; it may be given several times
    #[arg(long, value_name = "TEXT")]
    filter: Vec<String>,

    /// How many cases run at once [default: one for each processor]
    #[arg(short, long, value_name = "N")]
    pub jobs: Option<NonZero<usize>>,

    /// The time that a toolchain's build may take [default: 30 times that of a case]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    build_timeout: Option<Duration>,

    #[command(flatten)]
    pub machine: MachineOptions,
}

impl SuiteOptions {
    /// The cases that `paths` name or hold, of which there must be some. With `takes_any`, a file
    /// needs neither a language's extension nor an expected result.
    pub fn cases(&self, paths: &[PathBuf], options: Options, takes_any: bool) -> Result<Vec<Case>> {
        let recipe_of = |folder: &Path| Recipe::of(folder, options, &self.machine);
        let mut cases = case::find(paths, takes_any, recipe_of)?;
        let names: Vec<String> = paths.iter().map(|path| path.display().to_string()).collect();
        if cases.is_empty() {
            bail!("no cases found in {}: a case is a program, such as gcd.cm", list(&names, "or"));
        }
        if !self.filter.is_empty() {
            cases.retain(|case| self.filter.iter().any(|text| case.name().contains(text)));
        }
        if cases.is_empty() {
            bail!("no case in {} has {} in its path", list(&names, "or"), list(&self.filter, "or"));
        }
        Ok(cases)
    }

    pub fn build_time(&self) -> Duration {
        let by_case = self.machine.timeout.map(|time| time.saturating_mul(30));
        self.build_timeout.or(by_case).unwrap_or(BUILD_TIME)
    }

    /// The options that bear on how a case ends, as they would be typed, each after a space.
    fn as_flags(&self, options: Options) -> String {
        let machine = &self.machine;
        let language = LANGUAGES.iter().find(|row| Some(row.0) == options.language);
        let with_values = [
            ("lang", language.map(|(_, name, _)| name.to_string())),
            ("dialect", options.dialect.map(|it| it.name().to_owned())),
            ("max-steps", machine.max_steps.map(|it| it.to_string())),
            ("max-memory", machine.max_memory.map(|it| it.to_string())),
            ("max-output", machine.max_output.map(|it| it.to_string())),
            ("timeout", machine.timeout.map(|it| it.as_secs_f64().to_string())),
            ("build-timeout", self.build_timeout.map(|it| it.as_secs_f64().to_string())),
            ("tm-words", machine.tm_words.map(|it| it.to_string())),
        ];
        let mut flags = String::new();
        for (name, value) in with_values {
            if let Some(value) = value {
                flags += &format!(" --{name} {value}");
            }
        }
        for (name, is_set) in [("extended", options.extended), ("strict", options.strict)] {
            if is_set {
                flags += &format!(" --{name}");
            }
        }
        flags
    }
}

pub(crate) fn test(test: Test, options: Options, console: &mut Console) -> Result<Status> {
    if console.format == Format::Course {
        bail!("`cmc test` writes text or JSON; `--format course` belongs in a cmc-test.args file");
    }
    let mut toolchain = test.tool.read()?;
    let cases = test.suite.cases(&test.paths, options, test.bless && toolchain.is_some())?;
    if let Some(report) = &test.junit {
        for input in cases.iter().flat_map(Case::files).chain(test.tool.file().map(Path::to_owned))
        {
            files::check_not_input(report, &input)?;
        }
    }
    if let Some(toolchain) = &mut toolchain {
        toolchain.keep = test.keep.clone();
        let progress = Progress::new(Some(cases.len()));
        progress.show(0, "building");
        toolchain.build(test.suite.build_time())?;
    }
    let bless = match (test.bless, test.overwrite) {
        (false, _) => Bless::None,
        (true, false) => Bless::Missing,
        (true, true) => Bless::All,
    };
    let has_sources = cases.iter().any(Case::is_source);
    let grader = Grader { toolchain: toolchain.as_ref(), bless, has_sources };
    let grades = run(&test, &cases, &grader, options, console)?;

    if let Some(path) = &test.junit {
        write(path, Some(&junit::report(&grades)))?;
    }
    let warning = student::accepted_nothing(&grades).then(|| report::accepted_nothing(&grades));
    let summary = match console.format {
        Format::Json => report::json(&grades, warning.as_deref()),
        _ => report::total(&grades, cases.len(), console.is_terminal && console.colour),
    };
    print(console, &summary)?;
    if let Some(warning) = warning {
        report::warn(console, &warning);
    }
    if grades.iter().all(|grade| matches!(grade.verdict, Verdict::Skipped(_))) {
        bail!("no case was graded: they all expect listings, and the compiler gives only code");
    }
    let has_failed = grades.iter().any(|grade| grade.failure().is_some());
    Ok(if has_failed { Status::Rejected } else { Status::Success })
}

/// Grades the cases, with each failure shown as it comes and a line of progress under them.
fn run(
    test: &Test,
    cases: &[Case],
    grader: &Grader,
    options: Options,
    console: &mut Console,
) -> Result<Vec<Grade>> {
    let flags = test.tool.as_flag() + &test.suite.as_flags(options);
    let progress = Progress::new(Some(cases.len()));
    let (mut grades, mut failed) = (Vec::new(), 0);
    progress.show(0, "0 failed");
    let mut finish = |case: &Case, mut grade: Grade| {
        if let Verdict::Blessed(files) = &grade.verdict {
            // Two sources of one name share their expected files, and the first writes them.
            if grader.bless == Bless::Missing && files.iter().any(|(path, _)| path.exists()) {
                grade = grader.grade(case)?;
            } else {
                files.iter().try_for_each(|(path, contents)| write(path, contents.as_deref()))?;
            }
        }
        if let Verdict::Failed(failure) = &mut grade.verdict {
            failed += 1;
            if !failure.commands.is_empty() {
                let path = words::join(&[words::not_an_option(&case.path)]);
                let again = diff::printable(&format!("cmc test {path} {flags}"));
                failure.commands += &format!("\nagain: {again}");
            }
        }
        let text = report::text(&grade, console.is_terminal && console.colour);
        if console.format == Format::Text && !text.is_empty() {
            progress.suspend(|| print(console, &text))?;
        }
        grades.push(grade);
        progress.show(grades.len(), &format!("{failed} failed"));
        let should_stop = test.fail_fast && failed > 0;
        anyhow::Ok(if should_stop { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
    };

    // A reference toolchain's refusals are not believed until it has accepted some program.
    let mut is_believed = grader.toolchain.is_none() || grader.bless == Bless::None;
    let mut waiting = Vec::new();
    let jobs = parallel::jobs(test.suite.jobs);
    let receive = |index: usize, grade: Grade| {
        is_believed |= grade.was_accepted;
        waiting.push((&cases[index], grade));
        if is_believed {
            for (case, grade) in waiting.drain(..) {
                if finish(case, grade)?.is_break() {
                    return Ok(ControlFlow::Break(()));
                }
            }
        }
        Ok(ControlFlow::Continue(()))
    };
    parallel::in_order(cases.len(), jobs, |index| grader.grade(&cases[index]), receive)?;
    for (case, mut grade) in waiting {
        if matches!(grade.verdict, Verdict::Blessed(_)) {
            let reason = "not blessed: the compiler refused it, but it accepted nothing at all";
            grade.verdict = Verdict::Failed(Failure::new(reason));
        }
        if finish(case, grade)?.is_break() {
            break;
        }
    }
    Ok(grades)
}

/// Gives a file these contents, or with none removes it.
fn write(path: &Path, contents: Option<&str>) -> Result<()> {
    match contents {
        Some(contents) => files::write_whole(path, contents.as_bytes()),
        None if !path.exists() => Ok(()),
        None => {
            std::fs::remove_file(path).with_context(|| format!("cannot remove {}", path.display()))
        }
    }
}
