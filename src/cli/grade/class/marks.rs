//! What each case is worth, and what each submission has earned.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::cli::grade::diff::printable;
use crate::cli::grade::report::Totals;
use crate::cli::grade::{Case, Grade, settings};
use crate::compiler::lang::Language;

/// The file that weighs or hides the cases in its folder and below it.
const FOLDER_MARKS: &str = "cmc-grade.toml";
const GREATEST_WEIGHT: f64 = 1e6;

/// A case as the marks see it.
pub(super) struct Question {
    /// Its path from the folder of all the cases.
    pub name: String,
    pub weight: f64,
    /// Whether students are kept from seeing it.
    pub is_hidden: bool,
}

impl Question {
    /// `root` is the folder of all the cases. An inner folder's settings win over an outer one's.
    pub fn of(case: &Case, root: &Path) -> Result<Question> {
        let inner = case.path.strip_prefix(root).ok().filter(|it| !it.as_os_str().is_empty());
        let name = inner.unwrap_or(&case.path).to_string_lossy();
        let name = printable(&name.replace(std::path::MAIN_SEPARATOR, "/"));
        let mut question = Question { name, weight: 1.0, is_hidden: false };
        for file in files(case, root).iter().rev().filter(|file| file.exists()) {
            let (text, name) = (settings::read(file)?, file.display().to_string());
            settings::parse(&text, &name, &["weight", "hidden"], |key, value| {
                if key == "hidden" {
                    question.is_hidden = value.as_bool().context("expected true or false")?;
                } else {
                    let number = value.as_float().or(value.as_integer().map(|it| it as f64));
                    let weight = number.filter(|it| (0.0..=GREATEST_WEIGHT).contains(it));
                    question.weight = weight.context("expected a number from 0 to a million")?;
                }
                Ok(())
            })?;
        }
        Ok(question)
    }

    pub fn marks(&self, grade: &Grade) -> f64 {
        if grade.has_passed() { self.weight } else { 0.0 }
    }
}

/// The files that may have settings for a case, from its own folder up to `root`.
pub(super) fn files(case: &Case, root: &Path) -> Vec<PathBuf> {
    let top = if case.path == root { root.parent().unwrap_or(root) } else { root };
    let folders = case.path.ancestors().skip(1).take_while(|folder| folder.starts_with(top));
    folders.map(|folder| folder.join(FOLDER_MARKS)).collect()
}

pub(super) struct Submission {
    pub name: String,
    /// The machine of ours that runs its code, if one does.
    pub machine: Option<Language>,
    /// What is wrong with it as a whole: a line, and perhaps details after that.
    pub problem: Option<String>,
    /// One for each question.
    pub grades: Vec<Grade>,
}

impl Submission {
    pub fn totals(&self) -> Totals {
        Totals::of(&self.grades)
    }

    /// The steps of the cases that passed, if any of those ran on a machine of ours.
    pub fn steps(&self) -> Option<u64> {
        (self.counted_runs() > 0).then(|| self.totals().steps)
    }

    /// The number of cases that passed and whose steps were counted.
    pub fn counted_runs(&self) -> usize {
        self.grades.iter().filter(|grade| grade.has_passed() && grade.steps.is_some()).count()
    }

    /// The first line of its problem, or nothing.
    pub fn remark(&self) -> &str {
        self.problem.as_deref().and_then(|problem| problem.lines().next()).unwrap_or_default()
    }
}

pub(super) struct Class {
    pub questions: Vec<Question>,
    pub submissions: Vec<Submission>,
}

impl Class {
    pub fn full_marks(&self) -> f64 {
        rounded(self.questions.iter().map(|question| question.weight).sum())
    }

    pub fn marks(&self, submission: &Submission) -> f64 {
        let pairs = self.questions.iter().zip(&submission.grades);
        rounded(pairs.map(|(question, grade)| question.marks(grade)).sum())
    }

    /// To one decimal place, and rounded down, so that only full marks are 100.
    pub fn percent(&self, submission: &Submission) -> f64 {
        if self.full_marks() == 0.0 {
            return 0.0;
        }
        rounded(1000.0 * self.marks(submission) / self.full_marks()).floor() / 10.0
    }
}

/// Without the error that adding binary fractions brings: 0.1 + 0.2 is 0.3.
fn rounded(marks: f64) -> f64 {
    (marks * 1e6).round() / 1e6
}
