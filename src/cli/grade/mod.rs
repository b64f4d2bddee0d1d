//! `cmc test`, `cmc grade` and `cmc probe`: run programs, and compare what they do with the files
//! beside them.
//!
//! A case is found (`case`), given to our compiler (`attempt`) or to a student's (`student`,
//! `toolchain`), and judged (`judge`). Cases share nothing, so they run on all processors at once.

mod attempt;
mod bless;
mod case;
mod class;
mod compare;
mod diff;
mod expected;
mod folder;
mod judge;
mod junit;
pub(crate) mod parallel;
mod probe;
mod process;
mod progress;
mod recipe;
mod report;
mod settings;
mod student;
mod test;
mod toolchain;

use std::path::PathBuf;
use std::time::{Duration, Instant};
use std::{error, fmt, io};

use anyhow::Result;
use clap::Subcommand;

pub(crate) use progress::Progress;
pub(crate) use recipe::Recipe;
pub(crate) use toolchain::{CompilerOptions, Outcome, Toolchain, Trial};

use super::console::{Console, Status};
use super::signals;
use crate::compiler::options::Options;
use case::Case;
use compare::Comparison;
use expected::Expected;
use recipe::Task;

#[derive(Subcommand, Debug)]
pub(crate) enum Command {
    /// Run folders of programs with expected results, or grade a compiler on them
    Test(test::Test),
    /// Build and test a whole class of compilers, and give each its marks
    Grade(class::GradeClass),
    /// Try a compiler on a few tiny programs, and write its toolchain file
    Probe(probe::Probe),
}

impl Command {
    pub fn run(self, options: Options, console: &mut Console) -> Result<Status> {
        match self {
            Command::Test(job) => test::test(job, options, console),
            Command::Grade(job) => class::grade(job, options, console),
            Command::Probe(job) => probe::probe(job, options, console),
        }
    }
}

enum Verdict {
    Passed,
    Failed(Failure),
    /// It has nothing to say about a student's compiler, for this reason.
    Skipped(&'static str),
    /// These files are to get these contents, or with none to be removed.
    Blessed(Vec<(PathBuf, Option<String>)>),
}

/// Why a case fails. All its text is short, and safe to show on a terminal. As an error it ends one
/// case, where any other error ends the whole run.
#[derive(Debug)]
struct Failure {
    /// One line.
    reason: String,
    /// A diff, an error message or nothing.
    details: String,
    /// The commands of a toolchain that ran, and what else they printed.
    commands: String,
}

impl Failure {
    fn new(reason: impl AsRef<str>) -> Failure {
        let reason = diff::printable(reason.as_ref());
        Failure { reason, details: String::new(), commands: String::new() }
    }

    fn with(self, details: &str) -> Failure {
        Failure { details: diff::excerpt(details), ..self }
    }

    /// All that there is to say after the reason.
    fn explanation(&self) -> String {
        format!("{}\n{}", self.details, self.commands).trim_matches('\n').to_owned()
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.reason)
    }
}

impl error::Error for Failure {}

/// How a case went.
struct Grade {
    name: String,
    verdict: Verdict,
    /// The instructions that a machine of ours ran, if the case got so far.
    steps: Option<u64>,
    time: Duration,
    /// Whether the case is a program that must be refused.
    is_rejection: bool,
    /// Whether it is a correct program, and a student's compiler made code of it.
    was_accepted: bool,
}

impl Grade {
    fn new(case: &Case, verdict: Verdict) -> Grade {
        let (name, time) = (case.name(), Duration::ZERO);
        Grade { name, verdict, steps: None, time, is_rejection: false, was_accepted: false }
    }

    fn has_passed(&self) -> bool {
        matches!(self.verdict, Verdict::Passed)
    }

    fn is_passed_rejection(&self) -> bool {
        self.is_rejection && self.has_passed()
    }

    fn failure(&self) -> Option<&Failure> {
        match &self.verdict {
            Verdict::Failed(failure) => Some(failure),
            _ => None,
        }
    }
}

/// Which cases get their expected files from the compiler, and are not tested against them.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Bless {
    None,
    Missing,
    All,
}

/// What is done with each case of a suite.
struct Grader<'a> {
    /// The compiler, or `None` for our own.
    toolchain: Option<&'a Toolchain>,
    bless: Bless,
    /// Whether any case of the suite is a source program.
    has_sources: bool,
}

impl Grader<'_> {
    fn grade(&self, case: &Case) -> Result<Grade> {
        let started = Instant::now();
        let grade = match self.grade_or_fail(case) {
            Ok(grade) => grade,
            Err(error) => Grade::new(case, Verdict::Failed(error.downcast::<Failure>()?)),
        };
        Ok(Grade { time: started.elapsed(), ..grade })
    }

    fn grade_or_fail(&self, case: &Case) -> Result<Grade> {
        let expected = match self.bless {
            Bless::All => Expected::default(),
            _ => Expected::read(case)?,
        };
        let should_bless = self.bless != Bless::None && expected.is_nothing();
        let Some(toolchain) = self.toolchain else {
            if should_bless {
                return bless::by_ours(case);
            }
            let attempt = attempt::ours(case, expected.needs_a_run())?;
            let verdict = judge::judge(case, &expected, &attempt, Comparison::Exact);
            return Ok(Grade { steps: attempt.steps, ..Grade::new(case, verdict) });
        };
        if let Some(reason) = student::reason_to_skip(case, &expected, self.has_sources) {
            Ok(Grade::new(case, Verdict::Skipped(reason)))
        } else if should_bless {
            bless::by_reference(case, toolchain)
        } else {
            student::grade(case, &expected, toolchain)
        }
    }
}

/// A toolchain's commands are in process groups of their own, which the terminal's Ctrl-C misses.
fn tidy_up_on_interruption() {
    signals::on_interruption(|| {
        process::end_all();
        folder::remove_all();
        progress::erase();
    });
}

/// Prints, but goes on if the pipe is closed: that must not turn failures into a success.
fn print(console: &mut Console, text: &str) -> Result<()> {
    console.print(text).or_else(|error| match error.downcast_ref().map(io::Error::kind) {
        Some(io::ErrorKind::BrokenPipe) => Ok(()),
        _ => Err(error),
    })
}
