//! `--compiler`: a command that stands in for our compiler. What it prints is assembly.

use std::ffi::OsString;
use std::fs::File;
use std::io;
use std::path::Path;
use std::process::{Command, Stdio};
use std::str::FromStr;

use cmvm::Limit;

use super::attempt::{self, Attempt};
use super::expected::Expected;
use super::judge::{describe, judge};
use super::process::{self, Ending};
use super::{Case, DEFAULT_LIMITS, Failure, Task, Verdict};
use crate::compiler::lang::Language;
use crate::compiler::options::Options;
use crate::compiler::source::Source;

/// Where the name of the source goes in the command.
const PLACEHOLDER: &str = "{}";

/// A program and its arguments. They are split as a shell would, but no shell ever sees them.
#[derive(Clone, Debug)]
pub(crate) struct Compiler {
    words: Vec<String>,
}

impl FromStr for Compiler {
    type Err = &'static str;

    fn from_str(command: &str) -> Result<Compiler, Self::Err> {
        let words = shlex::split(command).ok_or("a quotation mark is not closed")?;
        if words.is_empty() {
            return Err("the command is empty");
        }
        Ok(Compiler { words })
    }
}

impl Compiler {
    /// The verdict, and the steps that were run. It is an error if the command cannot be started.
    pub(super) fn grade(
        &self,
        case: &Case,
        expected: &Expected,
    ) -> io::Result<(Verdict, Option<u64>)> {
        let task = case.recipe.task;
        // All that `check` ever prints is a course's error messages.
        let holds_messages = task == Task::Check && expected.output.iter().any(|it| !it.is_empty());
        let must_reject = expected.is_rejection() || holds_messages;
        if matches!(task, Task::Show(_)) && !must_reject {
            return Ok((Verdict::Skipped("it expects a listing, not a run"), None));
        }
        let failed = |failure: Failure| Ok((Verdict::Failed(failure), None));
        let command = match self.command(case) {
            Ok(command) => command,
            Err(error) => return failed(Failure::new(format!("cannot read it: {error}"))),
        };
        // A small limit is meant for what the program prints, which is far less than its assembly.
        let most_output = case.recipe.limits.output.max(DEFAULT_LIMITS.output).unwrap_or(u64::MAX);
        let finished = process::run(command, case.recipe.limits.time, most_output)
            .map_err(|error| self.cannot_start(&error))?;

        let reason = match finished.ending {
            Ending::Exited(0) if !must_reject || case.is_assembly() => {
                let attempt = run_assembly(case, expected, &finished.output);
                return Ok(judge(case, expected, attempt));
            }
            Ending::Exited(0) => {
                let error = expected.error.map_or("an error".to_owned(), describe);
                format!("the compiler accepted it, but it has {error}")
            }
            Ending::Exited(_) if must_reject => return Ok((Verdict::Passed, None)),
            Ending::Exited(code) => format!("the compiler failed, with exit code {code}"),
            Ending::Crashed(status) => format!("the compiler crashed ({status})"),
            Ending::TimedOut(time) => format!("the compiler was stopped: {}", Limit::Time(time)),
            Ending::Flooded => format!("the compiler was stopped: {}", Limit::Output(most_output)),
        };
        // Many compilers print their errors on standard output.
        let said = match finished.ending {
            Ending::Exited(1..) if finished.errors.is_empty() => &finished.output,
            _ => &finished.errors,
        };
        failed(Failure::new(reason).with(&String::from_utf8_lossy(said)))
    }

    fn command(&self, case: &Case) -> io::Result<Command> {
        // A name that starts with `-` must not pass for an option.
        let looks_like_an_option = case.path.as_os_str().as_encoded_bytes().starts_with(b"-");
        let path = Path::new(if looks_like_an_option { "." } else { "" }).join(&case.path);
        let mut words = self.words.iter().map(|word| {
            let pieces: Vec<OsString> = word.split(PLACEHOLDER).map(OsString::from).collect();
            pieces.join(path.as_os_str())
        });
        let mut command = Command::new(words.next().unwrap_or_default());
        command.args(words);
        match self.words.iter().any(|word| word.contains(PLACEHOLDER)) {
            true => command.stdin(Stdio::null()),
            false => command.stdin(File::open(&case.path)?),
        };
        if case.recipe.options.extended {
            command.env("CMC_EXTENDED", "1");
        }
        Ok(command)
    }

    fn cannot_start(&self, error: &io::Error) -> io::Error {
        io::Error::other(format!("cannot start the compiler `{}`: {error}", self.words[0]))
    }
}

fn run_assembly(case: &Case, expected: &Expected, assembly: &[u8]) -> Result<Attempt, Failure> {
    let source = Source::new("<the compiler's output>", assembly).map_err(|reason| {
        Failure::new(format!("the compiler's output is no assembly: {reason}"))
    })?;
    if source.text().trim().is_empty() {
        return Err(Failure::new("the compiler printed no assembly on its standard output"));
    }
    let options = Options { language: Some(Language::Assembly), ..case.recipe.options };
    let should_run = expected.needs_a_run() && case.recipe.task == Task::Run;
    let mut attempt = attempt::execute(case, &source, options, should_run)?;
    if let Some(error) = &mut attempt.error {
        // This is a line of the assembly, and the one in an `.err` file is of the source.
        error.place.line = None;
    }
    Ok(attempt)
}
