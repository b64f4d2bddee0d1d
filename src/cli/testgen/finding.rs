//! A program on which the compiler fails, as it is shown to people and to scripts.

use serde::Serialize;

use super::subject::{Failure, Subject};
use crate::cli::grade::Trial;
use crate::compiler::text::{shorten, visible};
use crate::tools::testgen::Specimen;

/// The most lines that are shown of a program, and the most of anything else.
const MOST_OF_A_PROGRAM: usize = 60;
const MOST_LINES: usize = 12;

/// Its fields are those of the JSON, which `docs/fuzzing.md` explains.
#[derive(Serialize)]
pub(super) struct Finding {
    pub kind: Failure,
    /// The feature that it needs, or the rule that it breaks.
    pub feature: Option<&'static str>,
    pub file: Option<String>,
    pub tokens: usize,
    pub program: String,
    pub input: String,
    pub expected: String,
    /// The error that is due, if any is.
    pub expected_error: Option<String>,
    pub actual: String,
    /// What the compiler or its program said went wrong.
    pub details: String,
    /// How the two outputs differ, if they are too long to show whole.
    #[serde(skip)]
    diff: Option<String>,
}

impl Finding {
    pub fn new(subject: &Subject, specimen: &Specimen, kind: Failure, trial: Trial) -> Finding {
        let error = specimen.due.error();
        let source = subject.reference.source(&specimen.text);
        let is_long = specimen.output.lines().count() > MOST_LINES;
        let looks_the_same = specimen.output.split_whitespace().eq(trial.output.split_whitespace());
        let needs_diff = kind == Failure::WrongOutput && (is_long || looks_the_same);
        Finding {
            kind,
            feature: None,
            file: None,
            tokens: subject.reference.tokens(&specimen.text),
            program: specimen.text.clone(),
            input: specimen.input.clone(),
            expected: specimen.output.clone(),
            expected_error: error
                .map(|it| format!("line {}: {} ({})", source.line(it.span), it.message, it.code)),
            diff: needs_diff.then(|| subject.toolchain.diff(&specimen.output, &trial.output)),
            details: if trial.details.is_empty() { trial.reason } else { trial.details },
            actual: trial.output,
        }
    }

    pub fn program_listing(&self) -> String {
        indented(&self.program, MOST_OF_A_PROGRAM)
    }

    /// The input, what is due, and what happened.
    pub fn evidence(&self) -> String {
        let mut text = String::new();
        let mut show = |label: &str, lines: &str| {
            text += &match lines.lines().count() {
                0 => format!("  {label:9} (nothing)\n"),
                1 => format!("  {label:9} {}", indented(lines, 1).trim_start()),
                _ => format!("  {label}\n{}", indented(lines, MOST_LINES)),
            };
        };
        if !self.input.is_empty() {
            show("input:", &self.input);
        }
        if let Some(error) = &self.expected_error {
            show("due:", error);
        }
        match (self.kind, &self.diff) {
            _ if self.expected.is_empty() && self.actual.is_empty() => {}
            (_, Some(diff)) => show("expected (-) and actual (+):", diff),
            (Failure::WrongOutput | Failure::Fault | Failure::Hang | Failure::MissedFault, _) => {
                show("expected:", &self.expected);
                show("actual:", &self.actual);
            }
            _ => {}
        }
        if !self.details.is_empty() {
            show("message:", &self.details);
        }
        text
    }
}

/// The start of a text, with nothing in it that could act on a terminal.
fn indented(text: &str, most: usize) -> String {
    let mut shown = String::new();
    for line in text.lines().take(most) {
        shown += format!("    {}", visible(&shorten(&line.replace('\t', "    "), 160))).trim_end();
        shown.push('\n');
    }
    if text.lines().nth(most).is_some() {
        shown += "    ...\n";
    }
    shown
}
