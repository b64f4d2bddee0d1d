//! Takes one program through a toolchain, and tells apart the ways in which that can end.

use std::ffi::OsString;
use std::sync::LazyLock;

use anyhow::Result;
use regex_lite::Regex;

use super::{CannotStart, Refusal, Runner, Workspace, words};
use crate::cli::grade::attempt::{self, Attempt, FirstError, Input};
use crate::cli::grade::compare::plain_line_ends;
use crate::cli::grade::process::{Ending, Finished};
use crate::cli::grade::{Failure, diff};
use crate::compiler::diagnostic::{Phase, list};
use crate::compiler::lang::Language;
use crate::compiler::source::{Source, decode};
use crate::tools::tiny;

/// A shell whose command dies of a signal exits with 128 and its number: here those of SIGILL,
/// SIGABRT, SIGFPE, SIGKILL and SIGSEGV.
const CRASH_IN_A_SCRIPT: [i32; 5] = [132, 134, 136, 137, 139];

/// What SPIM and `lli` print on standard error when they cannot load the code. SPIM still exits 0.
static LOAD_ERROR: LazyLock<Regex> = LazyLock::new(|| {
    let spim = r"^spim: \(parser\)|^Instruction references undefined symbol";
    let lli = r"^\S*lli\S*: .*error: |Symbols not found: |Program used external function";
    Regex::new(&format!("(?m){spim}|{lli}")).expect("it is valid")
});
/// What SPIM prints there when the program faults.
static SPIM_FAULT: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(
        "(?m)^(Exception occurred at|Attempt to execute non-instr|Can't expand \\w+ segment)",
    )
    .expect("it is valid")
});
/// What SPIM prints before the program's own output.
static SPIM_BANNER: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"\A((SPIM Version|Copyright 19|All Rights Res|See the file README|Loaded: ).*\n)+")
        .expect("it is valid")
});

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Outcome {
    /// The program ran to its end. If it was given no input, it only compiled and assembled.
    #[default]
    Ran,
    Refused,
    /// The compiler crashed, or failed in another way than its refusals do.
    CompilerCrashed,
    /// The compiler reached a limit on time, output or memory.
    CompilerHung,
    /// The compiler made no code, or the code does not assemble or link.
    BadCode,
    /// The code does not fit in the Tiny Machine's instruction memory.
    TooBig,
    Faulted,
    /// The program reached a limit.
    Hung,
}

#[derive(Default)]
pub(crate) struct Trial {
    pub outcome: Outcome,
    /// What the program printed, without the text to `ignore`.
    pub output: String,
    /// One line on what went wrong, or nothing.
    pub reason: String,
    /// The error, or what the command that failed printed. It is short, and safe on a terminal.
    pub details: String,
    /// The instructions that ran, on a machine of ours.
    pub steps: Option<u64>,
    /// Whether the compiler accepted the program and made code of it.
    pub(in crate::cli::grade) has_code: bool,
    /// That of a program that another command ran, which the outcome does not depend on.
    pub(in crate::cli::grade) exit_code: i32,
    /// The code of the error that a machine of ours met.
    error_code: &'static str,
    /// Those of the run on a machine of ours.
    warnings: String,
    /// Each command that ran, and what it printed that is not shown elsewhere.
    transcript: Vec<String>,
}

impl Trial {
    /// The trial as the judge takes it. No line is known: those of the code are not the source's.
    pub(in crate::cli::grade) fn to_attempt(&self) -> Attempt {
        let phase = match self.outcome {
            Outcome::Ran => None,
            Outcome::Faulted => Some(Phase::Run),
            Outcome::Hung => Some(Phase::Limit),
            _ => Some(Phase::Assemble),
        };
        let error = phase.map(|phase| FirstError {
            code: self.error_code,
            ..FirstError::told(phase, self.details.clone())
        });
        Attempt {
            output: self.output.clone(),
            error,
            steps: self.steps,
            warnings: self.warnings.clone(),
        }
    }

    /// The failure with the commands that led to it.
    pub(in crate::cli::grade) fn explain(&self, failure: Failure) -> Failure {
        Failure { commands: self.transcript.join("\n"), ..failure }
    }

    fn end(&mut self, outcome: Outcome, reason: impl AsRef<str>, details: &str) {
        self.outcome = outcome;
        self.reason = diff::printable(reason.as_ref());
        self.details = diff::ends(details);
    }

    fn end_in_error(&mut self, outcome: Outcome, details: &str) {
        let reason = match outcome {
            Outcome::TooBig => "the code is too big for the Tiny Machine",
            Outcome::Faulted => "the program faulted",
            Outcome::Hung => "the program reached a limit",
            _ => "the code does not assemble",
        };
        self.end(outcome, reason, details);
    }

    fn note_command(&mut self, key: &str, command: &[OsString]) {
        self.transcript.push(format!("{key}: {}", diff::printable(&words::join(command))));
    }

    fn note_printed(&mut self, text: &str) {
        self.transcript.extend(diff::ends(text).lines().map(|line| format!("  | {line}")));
    }
}

pub(super) fn run(workspace: &Workspace, input: Option<&Input>) -> Result<Trial> {
    let mut trial = Trial::default();
    if let Some(code) = compile(workspace, &mut trial)? {
        trial.has_code = true;
        match &workspace.toolchain.runner {
            Runner::Ours(machine) => run_on_ours(workspace, *machine, &code, input, &mut trial)?,
            Runner::Steps(steps) => run_steps(workspace, steps, input, &mut trial)?,
        }
    }
    if let Some(folder) = workspace.kept_folder() {
        trial.note_command("kept in", &[folder.into()]);
    }
    Ok(trial)
}

/// The code, or `None` if the trial ends here.
fn compile(workspace: &Workspace, trial: &mut Trial) -> Result<Option<Vec<u8>>> {
    let toolchain = workspace.toolchain;
    trial.note_command("compile", &workspace.fill(&toolchain.compile));
    let finished = workspace.compile()?;
    let printed = finished.printed();
    let errors = String::from_utf8_lossy(&finished.errors);
    // Standard output is worth showing only if it is not the code.
    let messages = if workspace.writes_a_file() { &printed } else { &*errors };
    let exit_code = match &finished.ending {
        Ending::Exited(code) if cfg!(unix) && CRASH_IN_A_SCRIPT.contains(code) => {
            let reason = format!("the compiler crashed (a script passed on signal {})", code - 128);
            trial.end(Outcome::CompilerCrashed, reason, messages);
            return Ok(None);
        }
        Ending::Exited(code) => *code,
        ending => {
            let is_stopped = matches!(ending, Ending::Stopped(_));
            let outcome = if is_stopped { Outcome::CompilerHung } else { Outcome::CompilerCrashed };
            trial.end(outcome, format!("the compiler {ending}"), messages);
            return Ok(None);
        }
    };
    let code = collect_code(workspace, &finished)?;
    let has_code = !code.trim_ascii().is_empty();

    let failed = format!("the compiler failed, with exit code {exit_code}");
    for refusal in &toolchain.refusals {
        match refusal {
            Refusal::Exit if exit_code != 0 => trial.end(Outcome::Refused, &failed, &printed),
            Refusal::NoOutput if !has_code => {
                trial.end(Outcome::Refused, no_code(workspace), &printed)
            }
            Refusal::Prints(pattern) => {
                let text = plain_line_ends(&printed);
                let Some(found) = pattern.find(&text) else { continue };
                let line_start = text[..found.start()].rfind('\n').map_or(0, |end| end + 1);
                trial.end(Outcome::Refused, "the compiler refused it", &text[line_start..]);
            }
            _ => continue,
        }
        return Ok(None);
    }
    if has_code {
        trial.note_printed(&without(&toolchain.ignore_compiler, messages));
        return Ok(Some(code));
    }
    match exit_code {
        0 => trial.end(Outcome::BadCode, no_code(workspace), &printed),
        _ => trial.end(Outcome::CompilerCrashed, failed, &printed),
    }
    Ok(None)
}

/// The compiler's code without its chatter, which is then also in the file `{output}`.
fn collect_code(workspace: &Workspace, finished: &Finished) -> Result<Vec<u8>> {
    let mut code = workspace.code(finished);
    let patterns = &workspace.toolchain.ignore_compiler;
    // An executable is not text, and stays as it is.
    if !patterns.is_empty()
        && let Ok(text) = decode(&code)
    {
        code = without(patterns, &text).into_bytes();
    }
    workspace.save_code(&code)?;
    Ok(code)
}

fn no_code(workspace: &Workspace) -> String {
    let mut reason = "the compiler printed no assembly on its standard output".to_owned();
    if workspace.writes_a_file() {
        reason = format!("the compiler wrote no code to {}", workspace.output.display());
    }
    let mut others = workspace.other_files();
    others.retain(|name| *name != workspace.output);
    if (1..=4).contains(&others.len()) && workspace.toolchain.copy.is_empty() {
        let names: Vec<String> = others.iter().map(|name| name.display().to_string()).collect();
        reason += &format!(", but wrote {}", list(&names, "and"));
    }
    reason
}

fn run_on_ours(
    workspace: &Workspace,
    machine: Language,
    code: &[u8],
    input: Option<&Input>,
    trial: &mut Trial,
) -> Result<()> {
    let mut name = "<the compiler's output>".to_owned();
    if workspace.writes_a_file() {
        name = workspace.output.display().to_string();
    }
    let source = match Source::new(name, code) {
        Ok(source) => source,
        Err(reason) => {
            trial.end_in_error(Outcome::BadCode, &format!("the code is no assembly: {reason}"));
            return Ok(());
        }
    };
    let mut recipe = *workspace.recipe;
    (recipe.options.language, recipe.options.optimise) = (Some(machine), false);
    let attempt = attempt::execute(&source, &recipe, input)?;
    trial.output = without(&workspace.toolchain.ignore, &attempt.output);
    (trial.steps, trial.warnings) = (attempt.steps, attempt.warnings);
    if let Some(error) = attempt.error {
        let outcome = match error.place.phase {
            Some(Phase::Run) => Outcome::Faulted,
            Some(Phase::Limit) => Outcome::Hung,
            _ if machine == Language::Tiny && error.code == tiny::TOO_BIG => Outcome::TooBig,
            _ => Outcome::BadCode,
        };
        trial.end_in_error(outcome, &error.message);
        trial.error_code = error.code;
    }
    Ok(())
}

fn run_steps(
    workspace: &Workspace,
    steps: &[Vec<String>],
    input: Option<&Input>,
    trial: &mut Trial,
) -> Result<()> {
    let (last, before) = steps.split_last().expect("a toolchain file has no empty list of steps");
    for step in before {
        let command = workspace.fill(step);
        trial.note_command("run", &command);
        let finished = workspace.run_step(&command, None)?;
        if !matches!(finished.ending, Ending::Exited(0)) {
            let details = format!("`{}` {}\n{}", step[0], finished.ending, finished.printed());
            trial.end_in_error(Outcome::BadCode, &details);
            return Ok(());
        }
    }
    let Some(input) = input else { return Ok(()) };
    let mut command = workspace.fill(last);
    command.extend(input.arguments.iter().map(OsString::from));
    trial.note_command("run", &command);
    // If a program that the compiler should have made does not start, only this case is lost.
    let is_made_here = ["./", ".\\", "{output}", "{stem}"].iter().any(|it| last[0].starts_with(it));
    let finished = match workspace.run_step(&command, Some(input)) {
        Err(error) if is_made_here && error.is::<CannotStart>() => {
            trial.end_in_error(Outcome::BadCode, &error.to_string());
            return Ok(());
        }
        result => result?,
    };

    let output = plain_line_ends(&String::from_utf8_lossy(&finished.output));
    trial.output = without(&workspace.toolchain.ignore, &output);
    if words::mentions(last, "spim") {
        trial.output = SPIM_BANNER.replace(&trial.output, "").into_owned();
    }
    let errors = String::from_utf8_lossy(&finished.errors);
    // A simulator's first complaint is the one that matters, and it may repeat that without end.
    let first_errors = &errors[..errors.floor_char_boundary(4096)];
    let outcome = match finished.ending {
        _ if LOAD_ERROR.is_match(first_errors) => Outcome::BadCode,
        _ if SPIM_FAULT.is_match(first_errors) => Outcome::Faulted,
        Ending::Stopped(_) => Outcome::Hung,
        Ending::Crashed(_) => Outcome::Faulted,
        Ending::Exited(code) if code != 0 && !errors.trim().is_empty() => Outcome::Faulted,
        Ending::Exited(code) => {
            trial.exit_code = code;
            trial.note_printed(&errors);
            return Ok(());
        }
    };
    trial.end_in_error(outcome, &format!("the program {}\n{errors}", finished.ending));
    Ok(())
}

/// The text with each match of each pattern taken out.
pub(crate) fn without(patterns: &[Regex], text: &str) -> String {
    if patterns.is_empty() {
        return text.to_owned();
    }
    let mut text = plain_line_ends(text);
    for pattern in patterns {
        text = pattern.replace_all(&text, "").into_owned();
    }
    text
}
