//! The grades as text and as JSON. `docs/teachers.md` lists the fields.

use anstyle::{AnsiColor, Style};
use serde::Serialize;

use super::diff::printable;
use super::{Grade, Verdict};
use crate::compiler::diagnostic::count;

const RED: Style = AnsiColor::Red.on_default();
const GREEN: Style = AnsiColor::Green.on_default();
const FAINT: Style = Style::new().dimmed();

/// How many cases had each verdict.
#[derive(Default, Serialize)]
pub(super) struct Totals {
    pub total: usize,
    pub passed: usize,
    pub failed: usize,
    pub skipped: usize,
    pub blessed: usize,
    /// The steps of the cases that passed. A wrong program's would make a poor score.
    pub steps: u64,
}

impl Totals {
    pub fn of(grades: &[Grade]) -> Totals {
        let mut totals = Totals { total: grades.len(), ..Totals::default() };
        for grade in grades {
            match grade.verdict {
                Verdict::Passed => {
                    totals.passed += 1;
                    totals.steps += grade.steps.unwrap_or(0);
                }
                Verdict::Failed(_) => totals.failed += 1,
                Verdict::Skipped(_) => totals.skipped += 1,
                Verdict::Blessed(_) => totals.blessed += 1,
            }
        }
        totals
    }
}

fn paint(text: &str, style: Style, colour: bool) -> String {
    if colour { format!("{style}{text}{style:#}") } else { text.to_owned() }
}

/// What a person is told of one case, which is nothing if all is well.
pub(super) fn text(grade: &Grade, colour: bool) -> String {
    let mut text = String::new();
    match &grade.verdict {
        Verdict::Passed | Verdict::Skipped(_) => {}
        Verdict::Blessed(files) => {
            for (path, contents) in files {
                if contents.is_some() {
                    text += &format!("wrote {}\n", printable(&path.to_string_lossy()));
                }
            }
        }
        Verdict::Failed(failure) => {
            let (label, name) = (paint("FAIL", RED, colour), printable(&grade.name));
            text += &format!("{label} {name}: {}\n", failure.reason);
            for line in failure.details.lines() {
                let style = match line.get(..2) {
                    Some("- ") => RED,
                    Some("+ ") => GREEN,
                    Some("@@") => FAINT,
                    _ => Style::new(),
                };
                text += &format!("    {}\n", paint(line, style, colour));
            }
            text += "\n";
        }
    }
    text
}

/// The last line of the text.
pub(super) fn total(grades: &[Grade], colour: bool) -> String {
    let Totals { total, passed, failed, skipped, blessed, .. } = Totals::of(grades);
    let mut line = format!("{passed} passed, {failed} failed");
    if skipped > 0 {
        line += &format!(", {skipped} skipped");
    }
    if blessed > 0 {
        line += &format!(", {blessed} blessed");
    }
    let line = paint(&line, if failed == 0 { GREEN } else { RED }, colour);
    format!("{}: {line}\n", count(total, "case"))
}

#[derive(Serialize)]
struct Report<'a> {
    #[serde(flatten)]
    totals: Totals,
    cases: Vec<CaseReport<'a>>,
}

#[derive(Serialize)]
struct CaseReport<'a> {
    file: &'a str,
    status: &'static str,
    steps: Option<u64>,
    seconds: f64,
    reason: Option<&'a str>,
    details: Option<&'a str>,
}

impl CaseReport<'_> {
    fn of(grade: &Grade) -> CaseReport<'_> {
        let (status, reason, details) = match &grade.verdict {
            Verdict::Passed => ("passed", None, None),
            Verdict::Failed(failure) => ("failed", Some(&*failure.reason), Some(&*failure.details)),
            Verdict::Skipped(reason) => ("skipped", Some(*reason), None),
            Verdict::Blessed(_) => ("blessed", None, None),
        };
        let seconds = grade.time.as_micros() as f64 / 1e6;
        CaseReport { file: &grade.name, status, steps: grade.steps, seconds, reason, details }
    }
}

pub(super) fn json(grades: &[Grade]) -> String {
    let cases = grades.iter().map(CaseReport::of).collect();
    let report = Report { totals: Totals::of(grades), cases };
    serde_json::to_string(&report).expect("a report is valid JSON") + "\n"
}
