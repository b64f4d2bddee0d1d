//! The grades as text, as JSON and as JUnit XML. `docs/teachers.md` lists the fields.

use serde_json::{Value, json};

use super::diff::printable;
use super::{Grade, Verdict};
use crate::compiler::diagnostic::count;

const RED: &str = "31";
const GREEN: &str = "32";
const FAINT: &str = "2";

impl Verdict {
    fn name(&self) -> &'static str {
        match self {
            Verdict::Passed => "passed",
            Verdict::Failed(_) => "failed",
            Verdict::Skipped(_) => "skipped",
            Verdict::Blessed(_) => "blessed",
        }
    }
}

/// How many grades have the verdict of this name.
fn tally(grades: &[Grade], verdict: &str) -> usize {
    grades.iter().filter(|grade| grade.verdict.name() == verdict).count()
}

/// The steps of the cases that passed. A wrong program's would make a poor score.
fn steps(grades: &[Grade]) -> u64 {
    let passed = grades.iter().filter(|grade| matches!(grade.verdict, Verdict::Passed));
    passed.filter_map(|grade| grade.steps).sum()
}

fn paint(text: &str, code: &str, colour: bool) -> String {
    if colour { format!("\x1b[{code}m{text}\x1b[0m") } else { text.to_owned() }
}

/// What a person is told of one case, which is nothing if all is well.
pub(crate) fn text(grade: &Grade, colour: bool) -> String {
    match &grade.verdict {
        Verdict::Passed | Verdict::Skipped(_) => String::new(),
        Verdict::Blessed(files) => (files.iter().filter(|(_, contents)| contents.is_some()))
            .map(|(path, _)| format!("wrote {}\n", printable(&path.to_string_lossy())))
            .collect(),
        Verdict::Failed(failure) => {
            let details = failure.details.lines().map(|line| match line.get(..2) {
                Some("- ") => format!("    {}\n", paint(line, RED, colour)),
                Some("+ ") => format!("    {}\n", paint(line, GREEN, colour)),
                Some("@@") => format!("    {}\n", paint(line, FAINT, colour)),
                _ => format!("    {line}\n"),
            });
            let (label, name) = (paint("FAIL", RED, colour), printable(&grade.name));
            format!("{label} {name}: {}\n{}\n", failure.reason, details.collect::<String>())
        }
    }
}

/// The last line of the text.
pub(crate) fn total(grades: &[Grade], colour: bool) -> String {
    let failed = tally(grades, "failed");
    let mut line = format!("{} passed, {failed} failed", tally(grades, "passed"));
    for verdict in ["skipped", "blessed"] {
        match tally(grades, verdict) {
            0 => {}
            number => line += &format!(", {number} {verdict}"),
        }
    }
    let line = paint(&line, if failed == 0 { GREEN } else { RED }, colour);
    format!("{}: {line}\n", count(grades.len(), "case"))
}

pub(crate) fn json(grades: &[Grade]) -> String {
    let cases = grades.iter().map(|grade| {
        let (reason, details) = match &grade.verdict {
            Verdict::Failed(failure) => (Some(&*failure.reason), Some(&*failure.details)),
            Verdict::Skipped(reason) => (Some(*reason), None),
            _ => (None, None),
        };
        json!({
            "file": grade.name,
            "status": grade.verdict.name(),
            "steps": grade.steps,
            "seconds": grade.time.as_micros() as f64 / 1e6,
            "reason": reason,
            "details": details,
        })
    });
    let report = json!({
        "total": grades.len(),
        "passed": tally(grades, "passed"),
        "failed": tally(grades, "failed"),
        "skipped": tally(grades, "skipped"),
        "blessed": tally(grades, "blessed"),
        "steps": steps(grades),
        "cases": cases.collect::<Vec<Value>>(),
    });
    format!("{report}\n")
}

pub(crate) fn junit(grades: &[Grade]) -> String {
    let totals = format!(
        r#"name="cmc test" tests="{}" failures="{}" errors="0" skipped="{}" time="{:.3}""#,
        grades.len(),
        tally(grades, "failed"),
        tally(grades, "skipped"),
        grades.iter().map(|grade| grade.time.as_secs_f64()).sum::<f64>(),
    );
    let cases: String = grades.iter().map(junit_case).collect();
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n\
         <testsuites {totals}>\n  <testsuite {totals}>\n{cases}  </testsuite>\n</testsuites>\n"
    )
}

fn junit_case(grade: &Grade) -> String {
    let folder = std::path::Path::new(&grade.name).parent().map(|it| it.to_string_lossy());
    let (folder, name) = (xml(&folder.unwrap_or_default()), xml(&grade.name));
    let seconds = grade.time.as_secs_f64();
    let mut inside = String::new();
    if let Some(steps) = grade.steps {
        inside += &format!(r#"<properties><property name="steps" value="{steps}"/></properties>"#);
    }
    match &grade.verdict {
        Verdict::Failed(failure) => {
            let details: Vec<String> = failure.details.lines().map(xml).collect();
            let (reason, details) = (xml(&failure.reason), details.join("\n"));
            inside += &format!(r#"<failure message="{reason}">{details}</failure>"#);
        }
        Verdict::Skipped(reason) => inside += &format!(r#"<skipped message="{}"/>"#, xml(reason)),
        Verdict::Passed | Verdict::Blessed(_) => {}
    }
    let attributes = format!(r#"classname="{folder}" name="{name}" time="{seconds:.3}""#);
    format!("    <testcase {attributes}>{inside}</testcase>\n")
}

/// One line as XML text. XML has no way at all to write most control characters.
fn xml(line: &str) -> String {
    let escaped = printable(line).replace('&', "&amp;").replace('"', "&quot;");
    escaped.replace('<', "&lt;").replace('>', "&gt;")
}
