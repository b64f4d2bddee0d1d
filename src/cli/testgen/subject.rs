//! The compiler under test: runs it on a program, and names the way in which it fails.
//!
//! Shrinking a hang means waiting for a hang again and again, so the usual ten seconds are far too
//! long. Our own machines get a limit on steps. Any other command gets a few times as long as the
//! compiler has lately taken, and a finding must hold again with more time, before it is believed.

use std::num::NonZero;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use clap::Args;
use serde::Serialize;

use crate::cli::grade::{CompilerOptions, Outcome, Progress, Recipe, Toolchain, Trial, parallel};
use crate::cli::options::MachineOptions;
use crate::cli::signals;
use crate::compiler::options::Options;
use crate::tools::testgen::{Due, Judge, Reference, Specimen};

/// A compiler that answers in this time is worth asking twice.
const QUICK: Duration = Duration::from_millis(60);
const LEAST_PATIENCE: Duration = Duration::from_millis(150);

#[derive(Args, Debug)]
#[command(mut_group("tool", |group| group.required(true)))]
pub(super) struct SubjectOptions {
    #[command(flatten)]
    pub compiler: CompilerOptions,

    /// How many programs to try at once [default: one for each processor]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZero<usize>>,

    #[command(flatten)]
    machine: MachineOptions,
}

/// A way to fail. Its name in JSON also starts the name of a finding's file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(into = "&str")]
pub(super) enum Failure {
    WrongOutput,
    Fault,
    Hang,
    MissedFault,
    BadCode,
    CompilerCrash,
    CompilerHang,
    Refused,
    Accepted,
}

impl Failure {
    pub fn is_hang(self) -> bool {
        matches!(self, Failure::Hang | Failure::CompilerHang)
    }

    pub fn name_and_phrase(self) -> (&'static str, &'static str) {
        match self {
            Failure::WrongOutput => ("wrong-output", "the output is wrong"),
            Failure::Fault => ("fault", "the compiled program faults"),
            Failure::Hang => ("hang", "the compiled program hangs"),
            Failure::MissedFault => ("missed-fault", "the compiled program does not fault"),
            Failure::BadCode => ("bad-code", "the code is missing or does not assemble"),
            Failure::CompilerCrash => ("compiler-crash", "the compiler crashes"),
            Failure::CompilerHang => ("compiler-hang", "the compiler hangs"),
            Failure::Refused => ("refused", "a right program is refused"),
            Failure::Accepted => ("accepted", "a wrong program is accepted"),
        }
    }
}

impl From<Failure> for &'static str {
    fn from(failure: Failure) -> Self {
        failure.name_and_phrase().0
    }
}

/// What the compiler did with a program.
pub(super) struct Tried {
    pub trial: Trial,
    pub failure: Option<Failure>,
}

pub(super) struct Subject {
    pub toolchain: Toolchain,
    pub reference: Reference,
    pub jobs: usize,
    recipe: Recipe,
    interrupted: &'static AtomicBool,
    /// About the longest that a recent trial took, in microseconds, or 0 before the first.
    slowest: AtomicU64,
    /// How long the failure that was last confirmed took to show, unless it was a hang. A stack
    /// overflow under SPIM takes far longer than any right run, and is still no hang.
    slow_failure: AtomicU64,
    runs: AtomicU64,
}

impl Subject {
    /// `name` is the file that programs are given to the compiler as.
    pub fn new(
        given: &SubjectOptions,
        options: Options,
        name: String,
        arguments: Vec<String>,
    ) -> Result<Subject> {
        let toolchain = given.compiler.prepare()?.context("give --compiler or --toolchain")?;
        let recipe = Recipe::new(options, &given.machine);
        // The limits that were given are for the compiler under test, and may be too tight for ours.
        let mut limits = Recipe::new(options, &MachineOptions::default()).limits;
        limits.time = limits.time.max(recipe.limits.time);
        Ok(Subject {
            toolchain,
            reference: Reference { name, options, arguments, limits },
            jobs: parallel::jobs(given.jobs),
            recipe,
            interrupted: signals::catch_interruptions(),
            slowest: AtomicU64::new(0),
            slow_failure: AtomicU64::new(0),
            runs: AtomicU64::new(0),
        })
    }

    pub fn is_interrupted(&self) -> bool {
        self.interrupted.load(Relaxed)
    }

    /// How many times the compiler has been run.
    pub fn runs(&self) -> u64 {
        self.runs.load(Relaxed)
    }

    fn slowest(&self) -> Duration {
        Duration::from_micros(self.slowest.load(Relaxed))
    }

    pub fn try_quickly(&self, specimen: &Specimen) -> Result<Tried> {
        self.try_within(specimen, 1)
    }

    /// Call it with nothing else running, so that a busy machine is not taken for a hang, nor a
    /// clash of two runs over a file for a fault.
    pub fn try_patiently(&self, specimen: &Specimen) -> Result<Tried> {
        let started = Instant::now();
        let tried = self.try_within(specimen, 4)?;
        let shows_itself = tried.failure.is_some_and(|failure| !failure.is_hang());
        let took = if shows_itself { started.elapsed().as_micros() as u64 } else { 0 };
        self.slow_failure.store(took, Relaxed);
        Ok(tried)
    }

    fn try_within(&self, specimen: &Specimen, patience: u32) -> Result<Tried> {
        let mut recipe = self.recipe;
        let steps = (100 * specimen.steps + 20_000) * u64::from(patience);
        recipe.limits.steps = recipe.limits.steps.or(Some(steps));
        if !self.slowest().is_zero() {
            let longest =
                self.slowest().max(Duration::from_micros(self.slow_failure.load(Relaxed)));
            let time = LEAST_PATIENCE + 3 * longest + Duration::from_micros(2 * specimen.steps);
            recipe.limits.time = recipe.limits.time.map(|most| most.min(time * patience));
        }
        let input =
            if matches!(specimen.due, Due::Rejection(_)) { None } else { Some(&*specimen.input) };
        let started = Instant::now();
        let trial = self.try_text(&specimen.text, input, &recipe)?;
        let took = started.elapsed();
        if trial.outcome == Outcome::Ran
            && input.is_some()
            && recipe.limits.time.is_none_or(|most| took < most)
        {
            let fading = self.slowest() * 7 / 8;
            self.slowest.store(took.max(fading).as_micros() as u64, Relaxed);
        }
        // On Windows Ctrl-C reaches the compiler too, and looks like a crash.
        let failure = self.failure(specimen, &trial).filter(|_| !self.is_interrupted());
        Ok(Tried { trial, failure })
    }

    fn try_text(&self, text: &str, input: Option<&str>, recipe: &Recipe) -> Result<Trial> {
        self.runs.fetch_add(1, Relaxed);
        let Reference { name, arguments, .. } = &self.reference;
        self.toolchain.try_text_with(name, text, input, arguments, recipe)
    }

    fn failure(&self, specimen: &Specimen, trial: &Trial) -> Option<Failure> {
        let prints_right = || self.toolchain.agrees(&specimen.output, &trial.output);
        match (trial.outcome, &specimen.due) {
            (Outcome::CompilerCrashed, _) => Some(Failure::CompilerCrash),
            (Outcome::CompilerHung, _) => Some(Failure::CompilerHang),
            (Outcome::Refused, Due::Rejection(_)) => None,
            (_, Due::Rejection(_)) => Some(Failure::Accepted),
            (Outcome::TooBig, _) => None,
            (Outcome::Refused, _) => Some(Failure::Refused),
            (Outcome::BadCode, _) => Some(Failure::BadCode),
            (Outcome::Hung, _) => Some(Failure::Hang),
            (Outcome::Faulted, Due::Run) => Some(Failure::Fault),
            (Outcome::Ran, Due::Fault(_)) => Some(Failure::MissedFault),
            (Outcome::Ran | Outcome::Faulted, _) => {
                (!prints_right()).then_some(Failure::WrongOutput)
            }
        }
    }

    /// Whether it compiles C, and so has every right to accept what C- forbids.
    pub fn is_for_c(&self) -> Result<bool> {
        let text =
            "void main(void) { struct { char c; } s = { 7 }; output(sizeof s ? (&s)->c : 0); }\n";
        let trial = self.try_text(text, Some(""), &self.recipe)?;
        Ok(trial.outcome == Outcome::Ran && self.toolchain.agrees("7\n", &trial.output))
    }
}

/// Answers the shrinker's questions about one failure, until time is up or the compiler cannot run.
pub(super) struct Watch<'a> {
    pub subject: &'a Subject,
    pub failure: Failure,
    pub deadline: Option<Instant>,
    /// Whether to be thorough even with a slow compiler.
    pub has_time: bool,
    pub progress: &'a Progress,
    pub error: Option<anyhow::Error>,
}

impl Judge for Watch<'_> {
    fn first_failing(&mut self, candidates: &[Specimen]) -> Option<usize> {
        if self.is_over() {
            return None;
        }
        let (subject, mut found) = (self.subject, None);
        let work = |index: usize| subject.try_quickly(&candidates[index]);
        let searched = parallel::in_order(candidates.len(), subject.jobs, work, |index, tried| {
            if tried.failure != Some(self.failure) {
                return Ok(ControlFlow::Continue(()));
            }
            found = Some(index);
            Ok(ControlFlow::Break(()))
        });
        self.error = searched.err();
        if let Some(index) = found {
            let (lines, phrase) =
                (candidates[index].text.lines().count(), self.failure.name_and_phrase().1);
            self.progress
                .show(subject.runs() as usize, &format!("shrinking, {lines} lines left: {phrase}"));
        }
        found
    }

    fn width(&self) -> usize {
        self.subject.jobs
    }

    fn is_thorough(&self) -> bool {
        self.has_time || self.subject.slowest() < QUICK && !self.failure.is_hang()
    }

    fn is_over(&self) -> bool {
        let is_late = self.deadline.is_some_and(|deadline| Instant::now() > deadline);
        is_late || self.error.is_some() || self.subject.is_interrupted()
    }
}

impl Watch<'_> {
    /// The trial of a shrunk program, if it still fails when it is run alone and with more time.
    /// After Ctrl-C too, since what was found is to be kept.
    pub fn confirm(&mut self, shrunk: &Specimen) -> Result<Option<Trial>> {
        if let Some(error) = self.error.take() {
            return Err(error);
        }
        let Tried { trial, .. } = self.subject.try_patiently(shrunk)?;
        Ok((self.subject.failure(shrunk, &trial) == Some(self.failure)).then_some(trial))
    }
}
