//! `--bless`: takes what a compiler does with a case as its expected result.
//!
//! Any correct compiler must be able to pass the case. So ours runs it under `--sanitize`, and a
//! fault is accepted only if the language itself asks for it. A reference toolchain is trusted.

use anyhow::Result;

use super::attempt::{self, Attempt, FirstError};
use super::expected::ErrorPlace;
use super::toolchain::{Outcome, Toolchain};
use super::{Case, Failure, Grade, Verdict};
use crate::compiler::diagnostic::Phase;

pub(super) fn by_ours(case: &Case) -> Result<Grade> {
    let mut sanitized = case.clone();
    sanitized.recipe.options.sanitize = true;
    let attempt = attempt::ours(&sanitized, true)?;
    if let Some(error) = &attempt.error {
        check_limit_and_input(case, error)?;
        if error.place.is_rejection() && !case.has_known_language() {
            let (name, title) = (case.name(), case.language().title());
            let reason = format!("not blessed: it was read as {title}, which it may not be");
            let advice = format!(
                "The extension of {name} names no language. Give one with --lang,\n\
                 or take the answers from another compiler with --toolchain."
            );
            return Err(Failure::new(reason).with(&advice).into());
        }
        if !error.place.is_rejection() && !is_defined(case, error)? {
            return Err(refusal("it does what its language leaves undefined", error).into());
        }
    }
    Ok(blessed(case, attempt))
}

pub(super) fn by_reference(case: &Case, reference: &Toolchain) -> Result<Grade> {
    let trial = reference.try_case(case, true)?;
    let mut attempt = trial.to_attempt();
    match (trial.outcome, &mut attempt.error) {
        (Outcome::Ran, _) => {}
        (Outcome::Refused, Some(error)) => error.place = ErrorPlace::REJECTED,
        (Outcome::Faulted | Outcome::Hung, Some(error)) => check_limit_and_input(case, error)?,
        _ => {
            let failure = Failure::new(format!("not blessed: {}", trial.reason));
            return Err(trial.explain(failure.with(&trial.details)).into());
        }
    }
    Ok(Grade { was_accepted: trial.has_code, ..blessed(case, attempt) })
}

fn blessed(case: &Case, attempt: Attempt) -> Grade {
    let (out, err) = (case.path.with_extension("out"), case.path.with_extension("err"));
    let error = attempt.error.filter(|error| !error.is_in_output).map(|error| error.place);
    // A case may ask for both files, to check what is printed before a fault.
    let keeps_output = error.is_none_or(|it| !it.is_rejection() && out.exists() && err.exists());
    let files = vec![
        (out, keeps_output.then_some(attempt.output)),
        (err, error.map(|place| format!("{place}\n"))),
    ];
    Grade {
        steps: attempt.steps,
        is_rejection: error.is_some_and(ErrorPlace::is_rejection),
        ..Grade::new(case, Verdict::Blessed(files))
    }
}

fn check_limit_and_input(case: &Case, error: &FirstError) -> Result<(), Failure> {
    if error.place.phase == Some(Phase::Limit) {
        return Err(refusal("it reached a limit", error));
    }
    if error.is_end_of_input() && case.file("in")?.is_none() {
        return Err(refusal("it reads input, and has no .in file", error));
    }
    Ok(())
}

fn refusal(reason: &str, error: &FirstError) -> Failure {
    Failure::new(format!("not blessed: {reason}")).with(&error.message)
}

/// Whether the language asks for this fault, which it does if it comes without `--sanitize` too.
/// The exception is an index past the end, which we check wherever that costs nothing.
fn is_defined(case: &Case, error: &FirstError) -> Result<bool> {
    if error.is_past_the_end && case.front_end().is_some_and(|it| !it.defines_index_past_the_end())
    {
        return Ok(false);
    }
    let mut plain = case.clone();
    plain.recipe.options.sanitize = false;
    let plain_error = attempt::ours(&plain, true)?.error;
    Ok(plain_error.is_some_and(|it| it.place == error.place && it.code == error.code))
}
