//! The marks on standard output: a table for people, or JSON.

use serde::Serialize;

use super::marks::{Class, Submission};
use crate::cli::console::json_line;
use crate::cli::grade::report::{CaseReport, Totals};
use crate::tools::view::table::aligned;

pub(super) fn text(class: &Class) -> String {
    let row = |submission: &Submission| {
        let Totals { passed, total, .. } = submission.totals();
        [
            submission.name.clone(),
            format!("{}/{}", class.marks(submission), class.full_marks()),
            format!("{}%", class.percent(submission)),
            format!("{passed}/{total}"),
            submission.steps().map_or("-".to_owned(), |steps| steps.to_string()),
            submission.remark().to_owned(),
        ]
    };
    let heading = ["SUBMISSION", "MARKS", "PERCENT", "PASSED", "STEPS", "REMARK"];
    aligned(heading, class.submissions.iter().map(row))
}

#[derive(Serialize)]
struct ClassReport<'a> {
    full_marks: f64,
    submissions: Vec<SubmissionReport<'a>>,
}

#[derive(Serialize)]
struct SubmissionReport<'a> {
    name: &'a str,
    marks: f64,
    problem: Option<&'a str>,
    #[serde(flatten)]
    totals: Totals,
    cases: Vec<MarkedCase<'a>>,
}

#[derive(Serialize)]
struct MarkedCase<'a> {
    #[serde(flatten)]
    case: CaseReport<'a>,
    weight: f64,
    hidden: bool,
}

pub(super) fn json(class: &Class) -> String {
    let mut submissions = Vec::new();
    for submission in &class.submissions {
        let mut cases = Vec::new();
        for (question, grade) in class.questions.iter().zip(&submission.grades) {
            let case = CaseReport::of(grade);
            cases.push(MarkedCase { case, weight: question.weight, hidden: question.is_hidden });
        }
        submissions.push(SubmissionReport {
            name: &submission.name,
            marks: class.marks(submission),
            problem: submission.problem.as_deref(),
            totals: submission.totals(),
            cases,
        });
    }
    json_line(&ClassReport { full_marks: class.full_marks(), submissions })
}
