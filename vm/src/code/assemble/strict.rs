//! Finds what our assembler accepts and EWVM's parser does not.
//!
//! EWVM's syntax is nearly a subset of ours, so a strict program is assembled as usual, and its
//! pieces are then checked here one by one.

use std::collections::HashSet;
use std::ops::Range;

use super::pieces::{Piece, pieces};
use super::report::{Problem, Report, quote};
use crate::code::escape::read_quoted;
use crate::code::instruction::Form;
use crate::dialect::{Dialect, EWVM_STRING_LENGTH};

/// Reports what EWVM refuses in `text`, and changes its string `literals` as EWVM does.
pub(super) fn check(text: &str, literals: &mut [String], report: &mut Report) {
    if !report.errors_mut().is_empty() {
        return reword_advice(report);
    }
    let mut checker =
        Checker { text, report, quoted: quoted_ranges(text), bad_labels: HashSet::new() };
    let mut literals = literals.iter_mut();
    let (mut mnemonic, mut missing_operands) = ("", 0);
    for (piece, span) in pieces(text, Dialect::Ewvm) {
        match piece {
            Piece::Mnemonic(description) => {
                checker.mnemonic(description.mnemonic, span);
                mnemonic = description.mnemonic;
                missing_operands = match description.form {
                    Form::Bare(_) => 0,
                    Form::Bounds(_) => 2,
                    _ => 1,
                };
                continue;
            }
            Piece::Comment => {
                checker.comment(span, missing_operands > 0);
                continue;
            }
            Piece::LabelDefinition => {
                checker.label_definition(span);
                continue;
            }
            Piece::LabelUse => checker.label(span),
            Piece::Number if mnemonic == "pushf" => checker.real(span),
            Piece::Number if missing_operands == 2 => checker.lower_bound(span),
            Piece::Number => {}
            Piece::Text => {
                let literal = literals.next().expect("the assembler has read the same strings");
                checker.string(span, literal, mnemonic == "pushs");
            }
        }
        missing_operands -= 1;
    }
}

/// Replaces the advice to choose another dialect, which a strict program cannot follow.
fn reword_advice(report: &mut Report) {
    for error in report.errors_mut() {
        if !error.help.as_ref().is_some_and(|help| help.contains("the dialect `")) {
            continue;
        }
        error.help(if error.code == Problem::BadEscape.code() {
            "this is EWVM's rule: to print a `\"`, write `pushi 34` and then `writechr`"
        } else if error.code == Problem::UndefinedLabel.code() {
            "this is EWVM's rule: define every label that is used"
        } else {
            "this is EWVM's rule: it lacks the instructions of the `cmc` dialect, so use the others"
        });
    }
}

/// What EWVM takes for strings when it turns all else to lower case, which it does before it
/// parses. It pairs the quotes within each line, so a string with a line break misleads it.
fn quoted_ranges(text: &str) -> Vec<Range<usize>> {
    let (mut ranges, mut opening) = (Vec::new(), None);
    for (at, mark) in text.match_indices(['"', '\n', '\r', '\u{2028}', '\u{2029}']) {
        match (mark, opening.take()) {
            ("\"", Some(start)) => ranges.push(start..at + 1),
            ("\"", None) => opening = Some(at),
            _ => {}
        }
    }
    ranges
}

struct Checker<'c> {
    text: &'c str,
    report: &'c mut Report,
    quoted: Vec<Range<usize>>,
    /// The labels that have been reported, in lower case. Each is reported once.
    bad_labels: HashSet<String>,
}

impl Checker<'_> {
    fn refuse(&mut self, span: Range<usize>, rule: &str, remedy: &str) {
        self.report.add(Problem::NotEwvm, span, format!("EWVM's rule: {rule}")).help(remedy);
    }

    /// The range that EWVM does not turn to lower case, if `at` lies in one.
    fn quoted_range_at(&self, at: usize) -> Option<&Range<usize>> {
        let index = self.quoted.partition_point(|range| range.end <= at);
        self.quoted.get(index).filter(|range| range.contains(&at))
    }

    fn letter_case(&mut self, word: Range<usize>) {
        let has_capital = self.text[word.clone()].contains(|c: char| c.is_ascii_uppercase());
        if has_capital && self.quoted_range_at(word.start).is_some() {
            let rule = "letter case matters between a string with a line break and the next `\"`";
            self.refuse(word, rule, "write the line break as `\\n`");
        }
    }

    fn mnemonic(&mut self, mnemonic: &str, span: Range<usize>) {
        if mnemonic == "ftan" {
            self.refuse(span, "there is no `ftan`", "write `dup 1  fsin  swap  fcos  fdiv`");
        } else {
            self.letter_case(span);
        }
    }

    fn comment(&mut self, span: Range<usize>, is_before_operand: bool) {
        if self.text[span.clone()].starts_with('#') {
            self.refuse(span.start..span.start + 1, "`#` starts no comment", "write `//`");
        } else if is_before_operand {
            let rule = "a comment cannot stand before an instruction's operand";
            self.refuse(span, rule, "move it after the operand");
        }
    }

    fn label(&mut self, span: Range<usize>) {
        let name = &self.text[span.clone()];
        if !name.contains('_') {
            self.letter_case(span);
        } else if self.bad_labels.insert(name.to_ascii_lowercase()) {
            let remedy = format!("rename {} everywhere, without `_`", quote(name));
            self.refuse(span, "a label has only letters and digits", &remedy);
        }
    }

    fn label_definition(&mut self, name: Range<usize>) {
        self.label(name.clone());
        if !self.text[name.end..].starts_with(':') {
            self.refuse(name, "a label's `:` follows its name at once", "remove the space");
        }
    }

    fn real(&mut self, span: Range<usize>) {
        let written = &self.text[span.clone()];
        let (has_point, has_exponent) = (written.contains('.'), written.contains(['e', 'E']));
        let following = self.text[span.end..].trim_ascii_start();
        if has_point && has_exponent {
            let rule = "a real has a point or an exponent, but not both";
            self.refuse(span, rule, "for `1.5e3`, say, write `1500` or `15e2`");
        } else if !has_point && !has_exponent && following.starts_with(|c: char| c.is_ascii_digit())
        {
            // Its grammar takes any character for the point, a line break included.
            let rule = "the digits that start the next label are read as part of this real";
            self.refuse(span, rule, "end the real with `.0`, or start the label with a letter");
        }
    }

    fn lower_bound(&mut self, span: Range<usize>) {
        // A comment here has an error of its own.
        if !self.text[span.end..].trim_ascii_start().starts_with([',', '/', '#']) {
            self.refuse(
                span,
                "the bounds of `check` need a comma",
                "write them as in `check 0, 9`",
            );
        }
    }

    fn string(&mut self, span: Range<usize>, literal: &mut String, is_pushed: bool) {
        if self.quoted_range_at(span.start) != Some(&span)
            && let Some(lowered) =
                read_quoted(&self.text[span.clone()].to_lowercase(), 0, Dialect::Ewvm)
            && lowered.content != *literal
        {
            *literal = lowered.content;
            let message = "EWVM's rule: this string is turned to lower case";
            self.report
                .add(Problem::LoweredString, span.clone(), message)
                .help("write each line break in a string as `\\n`");
        }
        let length = literal.encode_utf16().count();
        if is_pushed && length > EWVM_STRING_LENGTH {
            let message = format!(
                "EWVM's rule: this string of {length} characters is cut to {EWVM_STRING_LENGTH}"
            );
            self.report.add(Problem::CutString, span, message).help("push and print it in pieces");
        }
    }
}
