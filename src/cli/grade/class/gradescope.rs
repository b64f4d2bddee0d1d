//! One submission's marks as `results.json`, in the format of Gradescope's autograder specification.

use serde::Serialize;

use super::marks::{Class, Submission};
use crate::cli::console::json_line;

#[derive(Serialize)]
struct Results<'a> {
    score: f64,
    /// In seconds.
    execution_time: u64,
    /// Students always see this, so it says nothing about any one case.
    output: &'a str,
    /// Left out, it would be read as HTML.
    output_format: &'static str,
    tests: Vec<Test<'a>>,
    leaderboard: Vec<Ranking>,
}

#[derive(Serialize)]
struct Test<'a> {
    name: &'a str,
    score: f64,
    max_score: f64,
    status: &'static str,
    output: String,
    visibility: &'static str,
}

#[derive(Serialize)]
struct Ranking {
    name: &'static str,
    value: u64,
    order: &'static str,
}

pub(super) fn results(class: &Class, submission: &Submission) -> String {
    let mut tests = Vec::new();
    for (question, grade) in class.questions.iter().zip(&submission.grades) {
        let output = grade.failure().map(|it| format!("{}\n{}", it.reason, it.explanation()));
        tests.push(Test {
            name: &question.name,
            score: question.marks(grade),
            max_score: question.weight,
            status: if grade.has_passed() { "passed" } else { "failed" },
            output: output.unwrap_or_default(),
            visibility: if question.is_hidden { "hidden" } else { "visible" },
        });
    }
    // A compiler that fails some cases would win by having run fewer.
    let mut leaderboard = Vec::new();
    if let Some(steps) = submission.steps()
        && submission.totals().failed == 0
    {
        leaderboard.push(Ranking { name: "Steps", value: steps, order: "asc" });
    }
    let time: std::time::Duration = submission.grades.iter().map(|grade| grade.time).sum();
    json_line(&Results {
        score: class.marks(submission),
        execution_time: time.as_secs(),
        output: submission.problem.as_deref().unwrap_or_default(),
        output_format: "text",
        tests,
        leaderboard,
    })
}
