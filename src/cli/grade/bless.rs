//! `--bless`: takes what our compiler does with a case as its expected result.
//!
//! Any correct compiler must be able to pass the case, so it runs under `--sanitize`, and a fault
//! is accepted only if the language itself asks for it.

use cmvm::FaultKind;

use super::attempt::{self, Attempt, FirstError};
use super::{Case, Failure, Verdict};
use crate::compiler::diagnostic::Phase;
use crate::compiler::lang::Language;

/// The verdict, and the steps that were run.
pub(super) fn bless(case: &Case) -> (Verdict, Option<u64>) {
    let mut sanitized = case.clone();
    sanitized.recipe.options.sanitize = true;
    let blessed = attempt::ours(&sanitized, true).and_then(|attempt| {
        if let Some(error) = attempt.error.as_ref().filter(|error| error.fault.is_some()) {
            check_fault(case, error)?;
        }
        Ok((attempt.steps, files(case, attempt)))
    });
    match blessed {
        Ok((steps, verdict)) => (verdict, steps),
        Err(failure) => (Verdict::Failed(failure), None),
    }
}

fn files(case: &Case, attempt: Attempt) -> Verdict {
    let (out, err) = (case.path.with_extension("out"), case.path.with_extension("err"));
    let error = attempt.error.filter(|error| !error.is_in_output);
    // A case may ask for both, to check what is printed before a fault.
    let keeps_output = error.is_none() || attempt.steps.is_some() && out.exists() && err.exists();
    Verdict::Blessed(vec![
        (out, keeps_output.then_some(attempt.output)),
        (err, error.map(|error| format!("{}\n", error.place))),
    ])
}

fn check_fault(case: &Case, error: &FirstError) -> Result<(), Failure> {
    let reason = if error.place.phase == Phase::Limit {
        "it reached a limit"
    } else if error.fault == Some(FaultKind::EndOfInput) && case.file("in")?.is_none() {
        "it reads input, and has no .in file"
    } else if !is_defined(case, error)? {
        "it does what its language leaves undefined"
    } else {
        return Ok(());
    };
    Err(Failure::new(format!("not blessed: {reason}")).with(&error.message))
}

/// Whether the same fault comes without `--sanitize`. C- does not ask for a check of an array's
/// upper bound, though we make one where it is free.
fn is_defined(case: &Case, error: &FirstError) -> Result<bool, Failure> {
    let is_past_the_end = matches!(error.fault, Some(FaultKind::OutOfRange { value: 0.0.., .. }));
    if is_past_the_end && case.language() == Language::CMinus {
        return Ok(false);
    }
    let mut plain = case.clone();
    plain.recipe.options.sanitize = false;
    Ok(attempt::ours(&plain, true)?.error.is_some_and(|plain| {
        let kind = |error: &FirstError| error.fault.as_ref().map(std::mem::discriminant);
        plain.place == error.place && kind(&plain) == kind(error)
    }))
}
