//! The verdict on what a student's compiler does with a case.

use anyhow::Result;

use super::attempt::FirstError;
use super::expected::Expected;
use super::judge::{describe, judge};
use super::toolchain::{Outcome, Toolchain, Trial};
use super::{Case, Failure, Grade, Task, Verdict};
use crate::compiler::diagnostic::Phase;

/// Why a case says nothing about a student's compiler, if it does not. `has_sources` tells whether
/// any case of the suite is a source program.
pub(super) fn reason_to_skip(
    case: &Case,
    expected: &Expected,
    has_sources: bool,
) -> Option<&'static str> {
    // A suite of nothing but assembly is for a tool that reads it, such as an optimiser.
    if !case.is_source() && has_sources {
        Some("it is assembly already")
    } else if matches!(case.recipe.task, Task::Show(_)) && !must_reject(case, expected) {
        Some("it expects a listing, not a run")
    } else {
        None
    }
}

fn must_reject(case: &Case, expected: &Expected) -> bool {
    // All that `check` ever prints is a course's error messages.
    let has_output = expected.output.as_ref().is_some_and(|output| !output.is_empty());
    expected.is_rejection() || case.recipe.task == Task::Check && has_output
}

pub(super) fn grade(case: &Case, expected: &Expected, toolchain: &Toolchain) -> Result<Grade> {
    let is_rejection = must_reject(case, expected);
    let trial = toolchain.try_case(case, expected.needs_a_run())?;
    let failed = |failure: Failure| Verdict::Failed(failure.with(&trial.details));
    let verdict = match trial.outcome {
        Outcome::Refused if is_rejection => Verdict::Passed,
        Outcome::Refused | Outcome::CompilerCrashed | Outcome::CompilerHung => {
            failed(Failure::new(&trial.reason))
        }
        _ if is_rejection && case.is_source() => Verdict::Failed(accepted(expected, &trial)),
        _ if !trial.has_code => failed(Failure::new(&trial.reason)),
        _ => {
            let mut attempt = trial.to_attempt();
            // An exit code is a fault only where one is expected: `void main` leaves any number.
            let expects_a_fault = expected.error.is_some_and(|it| it.phase == Some(Phase::Run));
            if expects_a_fault && trial.exit_code != 0 {
                attempt.error = Some(FirstError::told(Phase::Run, String::new()));
            }
            judge(case, expected, &attempt, toolchain.comparison)
        }
    };
    let verdict = match verdict {
        Verdict::Failed(failure) => Verdict::Failed(trial.explain(failure)),
        verdict => verdict,
    };
    let was_accepted = trial.has_code && !is_rejection;
    Ok(Grade { steps: trial.steps, is_rejection, was_accepted, ..Grade::new(case, verdict) })
}

fn accepted(expected: &Expected, trial: &Trial) -> Failure {
    let error = expected.error.map_or("an error".to_owned(), describe);
    let failure = Failure::new(format!("the compiler accepted it, but it has {error}"));
    if trial.has_code {
        return failure;
    }
    let advice = "It made no code. If that is how it refuses a program, its toolchain file needs \
                  rejects = \"no-output\".";
    failure.with(&format!("{advice}\n{}", trial.details))
}

/// Whether rejections have passed though no correct program was compiled. A command that does
/// nothing but fail passes them all.
pub(super) fn accepted_nothing(grades: &[Grade]) -> bool {
    grades.iter().any(Grade::is_passed_rejection) && !grades.iter().any(|grade| grade.was_accepted)
}
