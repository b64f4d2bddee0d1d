//! The marks as CSV: a row for each submission, and a column for each case.

use anyhow::Result;
use csv::{Terminator, WriterBuilder};

use super::marks::Class;
use crate::compiler::text::visible;

/// Without this mark at its start, Excel does not read a file as UTF-8.
const BYTE_ORDER_MARK: &str = "\u{feff}";

pub(super) fn csv(class: &Class) -> Result<Vec<u8>> {
    let mut writer =
        WriterBuilder::new().terminator(Terminator::CRLF).from_writer(Vec::from(BYTE_ORDER_MARK));
    let heading = ["submission", "marks", "out of", "percent", "passed", "steps", "remark"];
    let mut heading = heading.map(String::from).to_vec();
    heading.extend(class.questions.iter().map(|question| text(&question.name)));
    writer.write_record(heading)?;
    for submission in &class.submissions {
        let mut row = vec![
            text(&submission.name),
            class.marks(submission).to_string(),
            class.full_marks().to_string(),
            class.percent(submission).to_string(),
            submission.totals().passed.to_string(),
            submission.steps().map(|steps| steps.to_string()).unwrap_or_default(),
            text(submission.remark()),
        ];
        for (question, grade) in class.questions.iter().zip(&submission.grades) {
            row.push(question.marks(grade).to_string());
        }
        writer.write_record(row)?;
    }
    Ok(writer.into_inner()?)
}

/// A cell that no spreadsheet takes for a formula. Where the decimal sign is a comma, spreadsheets
/// split cells at `;`, so what follows one is guarded too.
fn text(cell: &str) -> String {
    let guarded = |piece: &str| {
        let is_formula = piece.trim_start_matches([' ', '"']).starts_with(['=', '+', '-', '@']);
        format!("{}{piece}", if is_formula { "'" } else { "" })
    };
    visible(cell).split(';').map(guarded).collect::<Vec<String>>().join(";")
}
