//! The grades as text and as JSON. `docs/teachers.md` lists the fields.

use anstyle::{AnsiColor, Style};
use serde::Serialize;

use super::diff::printable;
use super::{Grade, Verdict};
use crate::cli::console::{Console, json_line};
use crate::compiler::diagnostic::count;
use crate::tools::view::Format;

const RED: Style = AnsiColor::Red.on_default();
const LOUD: Style = AnsiColor::Yellow.on_default().bold();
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
            for line in failure.commands.lines() {
                text += &format!("    {}\n", paint(line, FAINT, colour));
            }
            text += "\n";
        }
    }
    text
}

/// The last line of the text, for a suite of so many `cases`.
pub(super) fn total(grades: &[Grade], cases: usize, colour: bool) -> String {
    let Totals { total, passed, failed, skipped, blessed, .. } = Totals::of(grades);
    let mut line = format!("{passed} passed, {failed} failed");
    if skipped > 0 {
        line += &format!(", {skipped} skipped");
    }
    if blessed > 0 {
        line += &format!(", {blessed} blessed");
    }
    if total < cases {
        line += &format!(", {} not run", cases - total);
    }
    let line = paint(&line, if failed == 0 { GREEN } else { RED }, colour);
    format!("{}: {line}\n", count(cases, "case"))
}

/// The warning for a compiler that has passed rejections, and compiled no correct program.
pub(super) fn accepted_nothing(grades: &[Grade]) -> String {
    let rejections = grades.iter().filter(|grade| grade.is_passed_rejection()).count();
    format!(
        "the compiler accepted nothing, so the {} that it passed may MEAN NOTHING: \
         a command that always fails passes those too.\n{}",
        count(rejections, "rejection case"),
        advice_on_accepting_nothing(grades)
    )
}

pub(super) fn advice_on_accepting_nothing(grades: &[Grade]) -> &'static str {
    if grades.iter().any(|grade| grade.failure().is_some() && !grade.is_rejection) {
        "Check that the compiler's command works at all."
    } else {
        "No case is a correct program: add one."
    }
}

pub(super) fn warn(console: &mut Console, message: &str) {
    #[derive(Serialize)]
    struct Warning<'a> {
        severity: &'static str,
        message: &'a str,
    }
    let text = match console.format {
        Format::Json => json_line(&Warning { severity: "warning", message }),
        _ => paint(&format!("warning: {message}"), LOUD, console.colour) + "\n",
    };
    console.say(&text);
}

#[derive(Serialize)]
struct Report<'a> {
    #[serde(flatten)]
    totals: Totals,
    #[serde(skip_serializing_if = "Option::is_none")]
    warning: Option<&'a str>,
    cases: Vec<CaseReport<'a>>,
}

#[derive(Serialize)]
pub(super) struct CaseReport<'a> {
    file: &'a str,
    status: &'static str,
    steps: Option<u64>,
    seconds: f64,
    reason: Option<&'a str>,
    details: Option<&'a str>,
    #[serde(skip_serializing_if = "str::is_empty")]
    commands: &'a str,
}

impl CaseReport<'_> {
    pub fn of(grade: &Grade) -> CaseReport<'_> {
        let (status, reason, details) = match &grade.verdict {
            Verdict::Passed => ("passed", None, None),
            Verdict::Failed(failure) => ("failed", Some(&*failure.reason), Some(&*failure.details)),
            Verdict::Skipped(reason) => ("skipped", Some(*reason), None),
            Verdict::Blessed(_) => ("blessed", None, None),
        };
        let seconds = grade.time.as_micros() as f64 / 1e6;
        let commands = grade.failure().map_or("", |failure| &failure.commands);
        CaseReport {
            file: &grade.name,
            status,
            steps: grade.steps,
            seconds,
            reason,
            details,
            commands,
        }
    }
}

pub(super) fn json(grades: &[Grade], warning: Option<&str>) -> String {
    let cases = grades.iter().map(CaseReport::of).collect();
    json_line(&Report { totals: Totals::of(grades), warning, cases })
}
