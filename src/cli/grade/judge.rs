//! Compares what happened with what was expected.

use super::attempt::{Attempt, FirstError};
use super::compare::Comparison;
use super::expected::{ErrorPlace, Expected};
use super::{Case, Failure, Verdict, diff};
use crate::compiler::diagnostic::Phase;
use crate::compiler::source::decode;

pub(super) fn judge(
    case: &Case,
    expected: &Expected,
    attempt: &Attempt,
    comparison: Comparison,
) -> Verdict {
    if let Some(failure) = wrong_error(expected, attempt.error.as_ref()) {
        return Verdict::Failed(failure);
    }
    let Some(file) = &expected.output else { return Verdict::Passed };
    // Output may hold what decoding would take for a mark of the file's encoding.
    if file == attempt.output.as_bytes() {
        return Verdict::Passed;
    }
    let text = decode(file).unwrap_or_else(|_| String::from_utf8_lossy(file).into_owned());
    if comparison.agrees(&text, &attempt.output) {
        return Verdict::Passed;
    }
    let path = case.path.with_extension("out");
    let name = path.file_name().unwrap_or_default().display();
    let failure = Failure::new(format!("the output (+) differs from {name} (-)"));
    let mut details = comparison.diff(&text, &attempt.output);
    if !attempt.warnings.is_empty() {
        details += &format!("\n{}", diff::excerpt(&attempt.warnings));
    }
    Verdict::Failed(Failure { details, ..failure })
}

fn wrong_error(expected: &Expected, error: Option<&FirstError>) -> Option<Failure> {
    match (expected.error, error) {
        (None, None) => None,
        (None, Some(error)) if error.is_in_output && expected.output.is_some() => None,
        (None, Some(error)) => {
            Some(Failure::new(format!("it met {}", describe(error.place))).with(&error.message))
        }
        (Some(place), None) => {
            Some(Failure::new(format!("expected {}, but there was none", describe(place))))
        }
        (Some(place), Some(error)) if place.agrees_with(error.place) => None,
        (Some(place), Some(error)) => {
            let reason = format!("expected {}, but met {}", describe(place), describe(error.place));
            Some(Failure::new(reason).with(&error.message))
        }
    }
}

pub(super) fn describe(place: ErrorPlace) -> String {
    let what = match place.phase {
        None => "an error".to_owned(),
        Some(Phase::Assemble) => "an error in the assembly".to_owned(),
        Some(Phase::Run) => "a fault".to_owned(),
        Some(Phase::Limit) => "a limit".to_owned(),
        Some(phase) => format!("a {} error", phase.name()),
    };
    match place.line {
        Some(line) => format!("{what} on line {line}"),
        None => what,
    }
}
