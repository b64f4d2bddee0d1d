//! The assembler's error recovery: explains why it is stuck, and finds where it can go on.
//!
//! The syntax is so free that a mistake seldom shows where it is made: `jumpz end` reads as
//! `jump z` and then fails at `end`; `pushl 7.5` fails at the point. So these functions look again
//! at the text as its writer sees it, in whole words, starting from the instruction before. Each
//! reports one error, and returns the offset at which assembly resumes, past all that belongs to
//! the same mistake.

use std::ops::Range;

use super::report::{Problem, quote};
use super::scanner::{Scanner, is_name_byte};
use super::{Assembler, Written, mnemonics, suggest};
use crate::code::instruction::Form;
use crate::dialect::Dialect;
use crate::number::Integer;

pub(super) enum Stuck {
    /// Neither a label nor a mnemonic starts at this offset.
    NoItem(usize),
    /// What follows a mnemonic is not its operand.
    NoOperand(Written),
}

impl Written {
    fn mnemonic(self) -> Range<usize> {
        self.start..self.start + self.description.mnemonic.len()
    }
}

impl Assembler<'_> {
    pub(super) fn explain(&mut self, stuck: Stuck) -> usize {
        let at = match stuck {
            Stuck::NoItem(at) => at,
            Stuck::NoOperand(written) => written.start,
        };
        let previous = self.previous.filter(|last| self.is_one_line(last.end..at));
        if let Some(resume) = previous.and_then(|last| self.error_in_previous(last, at)) {
            return resume;
        }
        let token = self.token_at(self.word_start(at));
        match stuck {
            Stuck::NoOperand(written) if self.stands_alone(written) => self.bad_operand(written),
            _ if self.starts_foreign_comment(at) => self.foreign_comment(at),
            _ if self.text[token.end..].starts_with(':') => self.bad_label(token) + 1,
            _ => self.bad_item(token, previous),
        }
    }

    /// Reports an error in the instruction just before `at`, if that instruction assembled but is
    /// the real mistake. Returns where to resume, or `None` if the instruction is not at fault.
    fn error_in_previous(&mut self, last: Written, at: usize) -> Option<usize> {
        let operand = &self.text[last.operand.min(last.end)..last.end];
        let touches = last.end == at && !self.starts_foreign_comment(at);
        Some(match last.description.form {
            Form::Bare(_) => return None,
            Form::Text(_) if operand.contains('\n') => self.open_string(last.operand),
            Form::Text(_)
                if touches && operand.ends_with("\\\"") && self.dialect == Dialect::Ewvm =>
            {
                self.escaped_quote(at)
            }
            Form::Text(_) => return None,
            Form::Label(_) if last.operand == last.mnemonic().end => {
                self.unknown_word(self.token_at(self.word_start(last.start)))
            }
            _ if self.text[at..].starts_with(':') && !self.is_one_line(last.start..last.end) => {
                self.missing_operand(last)
            }
            Form::Label(_)
                if mnemonics::named(operand).is_some_and(|row| !row.operands.is_empty()) =>
            {
                self.missing_operand(last)
            }
            Form::Label(_) if touches && !self.text[at..].starts_with([':', '"']) => {
                self.labels.forget_from(last.operand);
                self.bad_label(self.token_at(last.operand))
            }
            Form::Label(_) => return None,
            _ if touches && self.mnemonic_help(self.token_at(at)).is_none() => {
                self.wrong_operand(last)
            }
            _ => return None,
        })
    }

    /// Whether a mnemonic is a word of its own, and not part of one such as `pushii`.
    fn stands_alone(&self, written: Written) -> bool {
        let next = self.text[written.mnemonic().end..].chars().next();
        self.word_start(written.start) == written.start
            && !next.is_some_and(|next| next.is_alphabetic() || next == '_')
    }

    fn bad_operand(&mut self, written: Written) -> usize {
        let at = written.operand;
        let rest = &self.text[at..];
        if matches!(written.description.form, Form::Text(_)) && rest.starts_with('"') {
            self.open_string(at)
        } else if rest.is_empty()
            || self.starts_item(at)
            || self.starts_foreign_comment(at)
            || !(self.is_one_line(written.start..at) || self.starts_literal(at))
        {
            self.missing_operand(written)
        } else {
            self.wrong_operand(written)
        }
    }

    fn missing_operand(&mut self, written: Written) -> usize {
        let description = written.description;
        let needs = suggest::operands_of(description).0;
        let message = format!("`{}` needs {needs}", description.mnemonic);
        self.report
            .add(Problem::MissingOperand, written.mnemonic(), message)
            .help(suggest::example(description));
        self.labels.forget_from(written.operand);
        written.operand
    }

    fn wrong_operand(&mut self, written: Written) -> usize {
        let (description, token) = (written.description, self.token_at(written.operand));
        let found = &self.text[token.clone()];
        let needs = suggest::operands_of(description).0;
        let message =
            format!("`{}` needs {needs}, but found {}", description.mnemonic, quote(found));
        let is_real = found.contains('.') && found.parse::<f64>().is_ok();
        let help = match description.mnemonic {
            "pushi" if is_real => "`pushf` pushes a real".to_owned(),
            "pushi" | "pushf" if found.starts_with('"') => "`pushs` pushes a string".to_owned(),
            _ => suggest::example(description),
        };
        self.report.add(Problem::WrongOperand, token.clone(), message).help(help);
        self.skip_operands(token.end)
    }

    fn open_string(&mut self, start: usize) -> usize {
        let end = self.line_end(start);
        let has_escaped_quote =
            self.dialect != Dialect::Ewvm && self.text[start..end].contains("\\\"");
        let help = if has_escaped_quote {
            "`\\\"` stands for a quote here; it ends a string only with the dialect `ewvm`"
        } else {
            "end it with a `\"`"
        };
        self.report.add(Problem::OpenString, start..end, "this string is not closed").help(help);
        end
    }

    fn escaped_quote(&mut self, end: usize) -> usize {
        let message = "in the `ewvm` dialect, `\\\"` ends the string";
        self.report
            .add(Problem::BadEscape, end - 2..end, message)
            .help("a string can hold a `\"` with the dialect `vms` or the dialect `cmc`");
        self.line_end(end)
    }

    fn foreign_comment(&mut self, at: usize) -> usize {
        let is_block = self.text[at..].starts_with("/*");
        let span = at..at + 1 + usize::from(is_block);
        let message = format!("unexpected {}", quote(&self.text[span.clone()]));
        self.report
            .add(Problem::StrayCharacter, span, message)
            .help("a comment starts with `//`, and instructions need no separator");
        if is_block {
            let length = self.text[at..].find("*/");
            length.map_or(self.text.len(), |length| at + length + 2)
        } else if self.text[at..].starts_with(';') && self.starts_item(self.after_gap(at + 1)) {
            at + 1
        } else {
            self.line_end(at)
        }
    }

    fn bad_label(&mut self, name: Range<usize>) -> usize {
        let message = format!("{} cannot be a label", quote(&self.text[name.clone()]));
        self.report
            .add(Problem::BadLabel, name.clone(), message)
            .help("a label consists of ASCII letters, digits and `_`");
        name.end
    }

    /// A token that stands where an item should, perhaps after an instruction on the same line.
    fn bad_item(&mut self, token: Range<usize>, previous: Option<Written>) -> usize {
        let is_word = self.text[token.clone()].starts_with(char::is_alphabetic)
            || is_name_byte(self.text.as_bytes()[token.start]);
        let is_literal = self.starts_literal(token.start);
        let could_be_operand = |last: &Written| {
            let takes_name = match last.description.mnemonic {
                "call" => true,
                _ => {
                    suggest::works_on_stack(last.description)
                        && self.mnemonic_help(token.clone()).is_none()
                }
            };
            last.end <= token.start && (is_literal || is_word && takes_name)
        };
        match previous.filter(could_be_operand) {
            Some(last) => self.extra_operand(last, token),
            None if is_word || is_literal => self.unknown_word(token),
            None => self.stray_character(token),
        }
    }

    fn extra_operand(&mut self, last: Written, token: Range<usize>) -> usize {
        let only = if last.description.operands.is_empty() { "" } else { "only " };
        let message = format!(
            "`{}` takes {only}{}, but {} follows",
            last.description.mnemonic,
            suggest::operands_of(last.description).0,
            quote(&self.text[token.clone()]),
        );
        self.report
            .add(Problem::ExtraOperand, token.clone(), message)
            .help(suggest::for_extra_operand(last.description));
        self.labels.forget_from(token.start);
        self.skip_operands(token.end)
    }

    fn unknown_word(&mut self, token: Range<usize>) -> usize {
        let word = &self.text[token.clone()];
        let (problem, message) = if mnemonics::named(word).is_some() {
            let message = format!("the `{}` dialect has no {}", self.dialect, quote(word));
            (Problem::OtherDialect, message)
        } else if self.starts_literal(token.start) {
            let message = format!("expected an instruction, but found {}", quote(word));
            (Problem::UnknownInstruction, message)
        } else {
            let message = format!("unknown instruction {}", quote(word));
            (Problem::UnknownInstruction, message)
        };
        let mut help = self.mnemonic_help(token.clone());
        if help.is_none() && self.looks_like_label(token.clone()) {
            help = Some("if this is a label, put a `:` after its name".to_owned());
        }
        self.report.add(problem, token.clone(), message).help = help;
        self.labels.forget_from(token.start);
        self.labels.note_unknown_word(token.clone());
        // In `jnz again`, the unknown instruction still shows that `again` is meant as a label.
        let operand = self.token_at(self.after_gap(token.end));
        if self.is_one_line(token.end..operand.start) && !self.starts_item(operand.start) {
            self.labels.note_possible_use(operand);
        }
        self.skip_operands(token.end)
    }

    /// Whether a word could be a label's name, and has a line to itself.
    fn looks_like_label(&self, word: Range<usize>) -> bool {
        let before = self.text[..word.start].trim_end_matches([' ', '\t']);
        let next = self.after_gap(word.end);
        self.text[word.clone()].bytes().all(is_name_byte)
            && !self.starts_literal(word.start)
            && (before.is_empty() || before.ends_with('\n'))
            && (next == self.text.len() || !self.is_one_line(word.end..next))
    }

    fn stray_character(&mut self, token: Range<usize>) -> usize {
        let span = token.start..self.text.ceil_char_boundary(token.start + 1);
        let message = format!("unexpected {}", quote(&self.text[span.clone()]));
        self.report.add(Problem::StrayCharacter, span.clone(), message);
        self.skip_operands(if self.starts_item(span.end) { span.end } else { token.end })
    }

    /// Advice for a word that looks meant as an instruction.
    fn mnemonic_help(&self, token: Range<usize>) -> Option<String> {
        let word = &self.text[token];
        if mnemonics::named(word).is_some_and(|row| !row.is_in(self.dialect)) {
            let advice = "it is in the `cmc` dialect: use the dialect `cmc`, or start with `// dialect: cmc`";
            return Some(advice.to_owned());
        }
        suggest::instead_of_instruction(word, self.dialect)
    }

    /// Skips what may be the operands of a mistake that ends at `from`: literals, and on its own
    /// line any words before them.
    fn skip_operands(&self, from: usize) -> usize {
        let (mut end, mut may_be_word) = (from, true);
        loop {
            let at = self.after_gap(end);
            may_be_word &= self.is_one_line(end..at);
            let is_literal = self.starts_literal(at) || self.text[at..].starts_with(',');
            if at == self.text.len() || self.starts_item(at) || !(is_literal || may_be_word) {
                return at;
            }
            may_be_word &= !is_literal;
            end = self.token_at(at).end;
        }
    }

    /// Whether a label's definition, or a mnemonic that is a whole word, starts here.
    fn starts_item(&self, at: usize) -> bool {
        let letters = self.text[at..].bytes().take_while(u8::is_ascii_alphabetic);
        mnemonics::named(&self.text[at..at + letters.count()]).is_some()
            || Scanner::new(self.text, at).label_definition().is_some()
    }

    fn starts_literal(&self, at: usize) -> bool {
        let rest = &self.text[at..];
        rest.starts_with('"') || Integer::at_start(rest.as_bytes()).is_some()
    }

    /// Whether what starts here may be meant as a comment, in the manner of another language.
    fn starts_foreign_comment(&self, at: usize) -> bool {
        self.text[at..].starts_with([';', '/'])
    }

    fn is_one_line(&self, span: Range<usize>) -> bool {
        !self.text[span].contains('\n')
    }

    /// Goes back over the mnemonics that run into the one at `at`, as `add` does in `addd`.
    fn word_start(&self, at: usize) -> usize {
        let follows_mnemonic =
            |last: Written| last.end == at && last.description.operands.is_empty();
        if !self.previous.is_some_and(follows_mnemonic)
            || self.text[at..].starts_with(['"', ';', '/'])
        {
            return at;
        }
        self.text[..at].trim_end_matches(|c: char| c.is_ascii_alphabetic()).len()
    }

    fn token_at(&self, at: usize) -> Range<usize> {
        Scanner::new(self.text, at).token(self.dialect)
    }

    fn after_gap(&self, at: usize) -> usize {
        let mut scanner = Scanner::new(self.text, at);
        scanner.skip_gap();
        scanner.at()
    }

    fn line_end(&self, at: usize) -> usize {
        let mut scanner = Scanner::new(self.text, at);
        scanner.skip_line();
        scanner.at()
    }
}
