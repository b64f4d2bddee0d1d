//! `cmc test`: runs programs and compares what they do with the files beside them.
//!
//! A case is found (`case`), put to our compiler (`attempt`) or to a student's (`student`), and
//! judged (`judge`). Cases share nothing, so they run on all processors at once.

mod attempt;
mod bless;
mod case;
mod diff;
mod expected;
mod judge;
mod junit;
pub(crate) mod process;
mod progress;
pub(crate) mod report;
mod student;
mod test;

use std::collections::BTreeMap;
use std::io;
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;
use std::thread;
use std::time::{Duration, Instant};

use clap::Subcommand;

pub(crate) use case::{Case, FOLDER_COMMAND, Recipe, Task, find, read_words};
pub(crate) use student::Compiler;

use super::console::{Console, Status};
use crate::compiler::options::Options;
use crate::compiler::stack_room::FOR_COMPILING;

#[derive(Subcommand, Debug)]
pub(crate) enum Command {
    /// Run folders of programs with expected results, or grade a compiler on them
    Test(test::Test),
}

impl Command {
    pub fn run(self, options: Options, console: &mut Console) -> anyhow::Result<Status> {
        match self {
            Command::Test(job) => test::test(job, options, console),
        }
    }
}

/// What a case may use unless it is told otherwise.
pub(crate) const DEFAULT_LIMITS: cmvm::Limits = cmvm::Limits {
    steps: None,
    time: Some(Duration::from_secs(10)),
    memory: 256 << 20,
    output: Some(16 << 20),
};

/// What is done with the cases.
pub(crate) enum Mode {
    /// Our compiler is tested.
    Test,
    /// A student's compiler is tested.
    Grade(Compiler),
    /// Our compiler says what is to be expected.
    Bless { overwrite: bool },
}

pub(crate) enum Verdict {
    Passed,
    Failed(Failure),
    /// It has nothing to say about a student's compiler, for this reason.
    Skipped(&'static str),
    /// These files are to get these contents, or with none to be removed.
    Blessed(Vec<(PathBuf, Option<String>)>),
}

pub(crate) struct Failure {
    /// One line.
    pub reason: String,
    /// A diff, an error message or nothing. It is short, and safe to show on a terminal.
    pub details: String,
}

impl Failure {
    fn new(reason: impl AsRef<str>) -> Failure {
        Failure { reason: diff::printable(reason.as_ref()), details: String::new() }
    }

    fn with(self, details: &str) -> Failure {
        Failure { details: diff::excerpt(details), ..self }
    }
}

/// How a case went.
pub(crate) struct Grade {
    pub name: String,
    pub verdict: Verdict,
    /// The instructions that the VM ran, if the case got so far.
    pub steps: Option<u64>,
    pub time: Duration,
}

/// Grades the cases on `jobs` threads, and gives each grade to `receive` in the order of the cases.
/// It stops at the first error, which is either of `receive` or a compiler that cannot be started.
pub(crate) fn run<E: From<io::Error>>(
    cases: &[Case],
    mode: &Mode,
    jobs: usize,
    mut receive: impl FnMut(Grade) -> Result<(), E>,
) -> Result<(), E> {
    let has_sources = cases.iter().any(|case| !case.is_assembly());
    let next = &AtomicUsize::new(0);
    thread::scope(|scope| {
        let (sender, grades) = mpsc::channel();
        for _ in 0..jobs.min(cases.len()) {
            let sender = sender.clone();
            thread::Builder::new().stack_size(FOR_COMPILING).spawn_scoped(scope, move || {
                loop {
                    let index = next.fetch_add(1, Ordering::Relaxed);
                    let Some(case) = cases.get(index) else { break };
                    if sender.send((index, grade(case, mode, has_sources))).is_err() {
                        break;
                    }
                }
            })?;
        }
        drop(sender);
        let (mut early, mut awaited) = (BTreeMap::new(), 0);
        for (index, result) in grades {
            early.insert(index, result?);
            while let Some(mut result) = early.remove(&awaited) {
                // Two sources of one name share their expected files, and the first writes them.
                if let (Verdict::Blessed(files), Mode::Bless { overwrite: false }) =
                    (&result.verdict, mode)
                    && files.iter().any(|(path, _)| path.exists())
                {
                    result = grade(&cases[awaited], mode, has_sources)?;
                }
                receive(result)?;
                awaited += 1;
            }
        }
        Ok(())
    })
}

fn grade(case: &Case, mode: &Mode, has_sources: bool) -> io::Result<Grade> {
    let started = Instant::now();
    let (verdict, steps) = match (expected::Expected::read(case), mode) {
        (_, Mode::Bless { overwrite: true }) => bless::bless(case),
        (Err(failure), _) => (Verdict::Failed(failure), None),
        (Ok(expected), Mode::Bless { .. }) if expected.is_nothing() => bless::bless(case),
        (Ok(expected), Mode::Test | Mode::Bless { .. }) => {
            judge::judge(case, &expected, attempt::ours(case, expected.needs_a_run()))
        }
        // A suite of nothing but assembly is for a tool that reads it, such as an optimiser.
        (Ok(_), Mode::Grade(_)) if case.is_assembly() && has_sources => {
            (Verdict::Skipped("it is assembly already"), None)
        }
        (Ok(expected), Mode::Grade(compiler)) => compiler.grade(case, &expected)?,
    };
    Ok(Grade { name: case.name(), verdict, steps, time: started.elapsed() })
}
