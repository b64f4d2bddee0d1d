//! The marks as one page for the teacher, hidden cases included. It has no script, and needs no
//! other file. All text from a case or a submission goes through `text`.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::marks::{Class, Question, Submission};
use crate::cli::grade::Failure;
use crate::compiler::diagnostic::count;
use crate::compiler::lang::Language;
use crate::compiler::text::visible;

/// How many of the cases that most fail are listed.
const HARDEST: usize = 15;

pub(super) fn html(class: &Class) -> String {
    let summary = format!(
        "{} on {}, out of {}.",
        count(class.submissions.len(), "submission"),
        count(class.questions.len(), "case"),
        class.full_marks()
    );
    let style = include_str!("page.css");
    let sections = [matrix(class), hardest(class), rankings(class), failures(class)].concat();
    format!(
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>Marks</title>
<style>
{style}</style>
</head>
<body>
<h1>Marks</h1>
<p>{summary}</p>
{sections}</body>
</html>
"#
    )
}

fn text(text: &str) -> String {
    quick_xml::escape::escape(visible(text)).into_owned()
}

fn section(id: &str, title: &str, body: &str) -> String {
    format!("<section id=\"{id}\">\n<h2>{title}</h2>\n{body}</section>\n")
}

/// `heading` is cells, and `rows` is rows.
fn table(heading: &str, rows: &str) -> String {
    format!(
        "<div class=\"table\"><table>\n<thead><tr>{heading}</tr></thead>\n<tbody>\n{rows}</tbody>\n</table></div>\n"
    )
}

fn heading(names: &[&str]) -> String {
    names.iter().map(|name| format!("<th scope=\"col\">{name}</th>")).collect()
}

fn label(question: &Question) -> String {
    let hidden = if question.is_hidden { " <small>hidden</small>" } else { "" };
    format!("{}{hidden}", text(&question.name))
}

/// The failures of a submission that are shown one by one, each with the index of its case. Those
/// of a compiler that never ran would all say the same.
fn shown_failures(submission: &Submission) -> BTreeMap<usize, &Failure> {
    let mut shown = BTreeMap::new();
    for (index, grade) in submission.grades.iter().enumerate() {
        if let Some(failure) = grade.failure()
            && (submission.problem.is_none() || !failure.commands.is_empty())
        {
            shown.insert(index, failure);
        }
    }
    shown
}

/// Students by cases. A failure links to its diff.
fn matrix(class: &Class) -> String {
    let mut columns = heading(&["Submission", "Marks", "%"]);
    for question in &class.questions {
        columns +=
            &format!("<th scope=\"col\" class=\"case\"><span>{}</span></th>", label(question));
    }
    let mut rows = String::new();
    for (student, submission) in class.submissions.iter().enumerate() {
        let (marks, percent) = (class.marks(submission), class.percent(submission));
        let name = text(&submission.name);
        rows += &format!("<tr><th scope=\"row\"><a href=\"#s{student}\">{name}</a></th>");
        rows += &format!("<td class=\"number\">{marks}</td><td class=\"number\">{percent}</td>");
        let shown = shown_failures(submission);
        for (case, grade) in submission.grades.iter().enumerate() {
            let Some(failure) = grade.failure() else {
                rows += "<td class=\"passed\">✓</td>";
                continue;
            };
            let mut target = format!("s{student}");
            if shown.contains_key(&case) {
                target += &format!("-c{case}");
            }
            let title = text(&format!("{}: {}", class.questions[case].name, failure.reason));
            rows +=
                &format!("<td class=\"failed\"><a href=\"#{target}\" title=\"{title}\">✗</a></td>");
        }
        rows += "</tr>\n";
    }
    section("matrix", "Students by cases", &table(&columns, &rows))
}

fn hardest(class: &Class) -> String {
    // A submission that is broken as a whole says nothing about any one case.
    let working: Vec<&Submission> =
        class.submissions.iter().filter(|it| it.problem.is_none()).collect();
    let mut cases = Vec::new();
    for (index, question) in class.questions.iter().enumerate() {
        let mut reasons: BTreeMap<&str, usize> = BTreeMap::new();
        for failure in working.iter().filter_map(|submission| submission.grades[index].failure()) {
            *reasons.entry(&failure.reason).or_default() += 1;
        }
        if let Some((commonest, _)) = reasons.iter().max_by_key(|&(_, times)| times) {
            cases.push((reasons.values().sum::<usize>(), question, *commonest));
        }
    }
    cases.sort_by_key(|&(failed, ..)| Reverse(failed));

    let mut rows = String::new();
    for &(failed, question, reason) in cases.iter().take(HARDEST) {
        let (all, name, reason) = (working.len(), label(question), text(reason));
        let bar = format!("<meter max=\"{all}\" value=\"{failed}\"></meter> {failed} of {all}");
        rows += &format!("<tr><th scope=\"row\">{name}</th><td>{bar}</td><td>{reason}</td></tr>\n");
    }
    let mut body = "<p>Among the submissions that work at all.</p>\n".to_owned();
    body += &table(&heading(&["Case", "Failed by", "Commonest reason"]), &rows);
    let body =
        if rows.is_empty() { "<p>No submission that works fails a case.</p>\n" } else { &body };
    section("hardest", "The cases that most fail", body)
}

/// One ranking for each machine, since a step of one is no step of another.
fn rankings(class: &Class) -> String {
    let mut body = String::new();
    for (machine, title) in
        [(Language::Assembly, "On the VM"), (Language::Tiny, "On the Tiny Machine")]
    {
        let mut scores = Vec::new();
        for submission in class.submissions.iter().filter(|it| it.machine == Some(machine)) {
            if let Some(steps) = submission.steps() {
                scores.push(((Reverse(submission.counted_runs()), steps), &submission.name));
            }
        }
        scores.sort();
        let mut rows = String::new();
        for (score @ (Reverse(runs), steps), name) in &scores {
            let (rank, name) = (scores.partition_point(|(other, _)| other < score) + 1, text(name));
            rows += &format!("<tr><td class=\"number\">{rank}</td><th scope=\"row\">{name}</th>");
            rows += &format!(
                "<td class=\"number\">{runs}</td><td class=\"number\">{steps}</td></tr>\n"
            );
        }
        if !rows.is_empty() {
            body += &format!("<h3>{title}</h3>\n");
            body += &table(&heading(&["Rank", "Submission", "Right runs", "Steps"]), &rows);
        }
    }
    let rule = match body.is_empty() {
        true => "Steps are counted on the VM and the Tiny Machine, where no case has passed.",
        false => "More right runs come first, and then fewer instructions in those runs.",
    };
    section("ranking", "Ranking by steps", &format!("<p>{rule}</p>\n{body}"))
}

fn failures(class: &Class) -> String {
    let mut body = String::new();
    for (student, submission) in class.submissions.iter().enumerate() {
        let (name, totals) = (text(&submission.name), submission.totals());
        let passed = format!("{} of {} passed", totals.passed, totals.total);
        body += &format!("<h3 id=\"s{student}\">{name} <small>{passed}</small></h3>\n");
        if let Some(problem) = &submission.problem {
            body += &format!("<article class=\"problem\">{}</article>\n", listing(problem, ""));
        }
        for (case, failure) in shown_failures(submission) {
            let (title, reason) = (label(&class.questions[case]), text(&failure.reason));
            body += &format!(
                "<article id=\"s{student}-c{case}\"><h4>{name}: {title}</h4><p>{reason}</p>{}</article>\n",
                listing(&failure.details, &failure.commands)
            );
        }
    }
    section("failures", "Each failure", &body)
}

/// A diff or a message, and after it the commands that ran.
fn listing(details: &str, commands: &str) -> String {
    let mut lines = String::new();
    let mut add = |class: &str, line: &str| {
        let line = text(&line.replace('\t', "    "));
        lines += &format!("<span class=\"{class}\">{line}</span>\n");
    };
    for line in details.lines() {
        match line.get(..2) {
            Some("- ") => add("expected", line),
            Some("+ ") => add("printed", line),
            _ => add("plain", line),
        }
    }
    commands.lines().for_each(|line| add("command", line));
    if lines.is_empty() { lines } else { format!("<pre>{lines}</pre>") }
}
