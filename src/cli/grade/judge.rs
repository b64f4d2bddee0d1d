//! Compares what happened with what was expected.

use super::attempt::{Attempt, FirstError};
use super::expected::{ErrorPlace, Expected};
use super::{Case, Failure, Verdict, diff};
use crate::compiler::diagnostic::Phase;
use crate::compiler::source::decode;

/// The verdict, and the steps that were run.
pub(super) fn judge(
    case: &Case,
    expected: &Expected,
    attempt: Result<Attempt, Failure>,
) -> (Verdict, Option<u64>) {
    let steps = attempt.as_ref().ok().and_then(|attempt| attempt.steps);
    let result = attempt.and_then(|attempt| {
        compare_errors(expected, attempt.error.as_ref())?;
        expected.output.as_ref().map_or(Ok(()), |file| compare_output(case, file, &attempt.output))
    });
    (result.map_or_else(Verdict::Failed, |()| Verdict::Passed), steps)
}

fn compare_errors(expected: &Expected, error: Option<&FirstError>) -> Result<(), Failure> {
    match (expected.error, error) {
        (None, None) => Ok(()),
        (None, Some(error)) if error.is_in_output && expected.output.is_some() => Ok(()),
        (None, Some(error)) => {
            Err(Failure::new(format!("it met {}", describe(error.place))).with(&error.message))
        }
        (Some(place), None) => {
            Err(Failure::new(format!("expected {}, but there was none", describe(place))))
        }
        (Some(place), Some(error)) if place.agrees_with(error.place) => Ok(()),
        (Some(place), Some(error)) => {
            let reason = format!("expected {}, but met {}", describe(place), describe(error.place));
            Err(Failure::new(reason).with(&error.message))
        }
    }
}

pub(super) fn describe(place: ErrorPlace) -> String {
    let what = match place.phase {
        Phase::Assemble => "an error in the assembly".to_owned(),
        Phase::Run => "a fault".to_owned(),
        Phase::Limit => "a limit".to_owned(),
        phase => format!("a {} error", phase.name()),
    };
    place.line.map_or(what.clone(), |line| format!("{what} on line {line}"))
}

fn compare_output(case: &Case, file: &[u8], output: &str) -> Result<(), Failure> {
    // Output may hold what decoding would take for a mark of the file's encoding.
    if file == output.as_bytes() {
        return Ok(());
    }
    let expected = decode(file).unwrap_or_else(|_| String::from_utf8_lossy(file).into_owned());
    // The file cannot say which line ends it means, so those of the output do not count either.
    let output = output.replace("\r\n", "\n").replace('\r', "\n");
    if expected == output {
        return Ok(());
    }
    let file = case.path.with_extension("out");
    let name = file.file_name().unwrap_or_default().display();
    let failure = Failure::new(format!("the output (+) differs from {name} (-)"));
    Err(Failure { details: diff::lines(&expected, &output), ..failure })
}
