//! A cursor over assembly text that takes one piece at a time, of the kind that is asked for.

use std::ops::Range;

use super::mnemonics;
use crate::code::escape::{Literal, read_quoted};
use crate::code::instruction::Description;
use crate::dialect::Dialect;
use crate::number::{Integer, real_at_start};

pub(super) fn is_name_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

pub(super) struct Scanner<'t> {
    text: &'t str,
    at: usize,
    line: usize,
    operand_start: usize,
    /// No label starts before this offset. Without it, `addaddadd...` takes quadratic time.
    no_label_before: usize,
}

impl<'t> Scanner<'t> {
    /// Starts at the offset `at`, and counts lines from there.
    pub(super) fn new(text: &'t str, at: usize) -> Scanner<'t> {
        let first = text.len() - text.strip_prefix('\u{feff}').unwrap_or(text).len();
        Scanner { text, at: at.max(first), line: 1, operand_start: at, no_label_before: 0 }
    }

    pub(super) fn at(&self) -> usize {
        self.at
    }

    pub(super) fn line(&self) -> usize {
        self.line
    }

    /// Where the last operand starts, or was expected.
    pub(super) fn operand_start(&self) -> usize {
        self.operand_start
    }

    fn rest(&self) -> &'t [u8] {
        &self.text.as_bytes()[self.at..]
    }

    /// The end of the run of bytes at `from` that pass the test.
    fn run(&self, from: usize, passes: impl Fn(u8) -> bool) -> usize {
        let bytes = self.text.as_bytes()[from..].iter();
        from + bytes.take_while(|&&byte| passes(byte)).count()
    }

    /// Skips white space and comments, and tells whether anything follows.
    #[inline]
    pub(super) fn skip_gap(&mut self) -> bool {
        while self.comment().is_some() {}
        !self.rest().is_empty()
    }

    /// Skips white space, and takes the comment that follows it, if one does.
    #[inline]
    pub(super) fn comment(&mut self) -> Option<Range<usize>> {
        loop {
            match self.rest() {
                [b' ' | b'\t' | b'\r', ..] => self.at += 1,
                [b'\n', ..] => (self.at, self.line) = (self.at + 1, self.line + 1),
                [b'#', ..] | [b'/', b'/', ..] => break,
                _ => return None,
            }
        }
        let start = self.at;
        self.skip_line();
        Some(start..self.at)
    }

    /// Goes to the line's end, and stays before the line break.
    pub(super) fn skip_line(&mut self) {
        self.at = self.run(self.at, |byte| byte != b'\n' && byte != b'\r');
    }

    pub(super) fn skip_comma(&mut self) {
        self.skip_gap();
        self.at += usize::from(self.rest().starts_with(b","));
    }

    /// Takes `name:`, and gives the span of the name.
    #[inline]
    pub(super) fn label_definition(&mut self) -> Option<Range<usize>> {
        if self.at < self.no_label_before {
            return None;
        }
        let name = self.at..self.run(self.at, is_name_byte);
        let colon = self.run(name.end, |byte| byte == b' ' || byte == b'\t');
        if name.is_empty() || self.text.as_bytes().get(colon) != Some(&b':') {
            self.no_label_before = name.end;
            return None;
        }
        self.at = colon + 1;
        Some(name)
    }

    /// Takes the longest mnemonic that the dialect has.
    #[inline]
    pub(super) fn mnemonic(&mut self, dialect: Dialect) -> Option<&'static Description> {
        let description = mnemonics::longest_at_start(self.rest(), dialect)?;
        self.at += description.mnemonic.len();
        Some(description)
    }

    fn start_operand(&mut self) {
        self.skip_gap();
        self.operand_start = self.at;
    }

    #[inline]
    pub(super) fn integer(&mut self) -> Option<Integer<'t>> {
        self.start_operand();
        let integer = Integer::at_start(self.rest())?;
        self.at += integer.length();
        Some(integer)
    }

    pub(super) fn real(&mut self) -> Option<f64> {
        self.start_operand();
        let (value, length) = real_at_start(self.rest())?;
        self.at += length;
        Some(value)
    }

    pub(super) fn label(&mut self) -> Option<Range<usize>> {
        self.start_operand();
        self.at = self.run(self.at, is_name_byte);
        (self.at > self.operand_start).then_some(self.operand_start..self.at)
    }

    pub(super) fn string(&mut self, dialect: Dialect) -> Option<Literal> {
        self.start_operand();
        if !self.rest().starts_with(b"\"") {
            return None;
        }
        let literal = read_quoted(self.text, self.at, dialect)?;
        self.line += self.text[self.at..literal.end].matches('\n').count();
        self.at = literal.end;
        Some(literal)
    }

    /// Takes what a reader sees as one thing, legal or not: a string, which ends with its line
    /// at the latest, or else all up to a gap, a quote, a `;` or a `:`. Only the end of the text
    /// gives an empty span.
    pub(super) fn token(&mut self, dialect: Dialect) -> Range<usize> {
        let start = self.at;
        if self.rest().starts_with(b"\"") {
            self.skip_string_on_line(dialect);
        } else {
            self.at += usize::from(!self.rest().is_empty());
            while !matches!(
                self.rest(),
                [] | [b' ' | b'\t' | b'\r' | b'\n' | b'#' | b'"' | b';' | b':', ..]
                    | [b'/', b'/', ..]
            ) {
                self.at += 1;
            }
        }
        start..self.at
    }

    fn skip_string_on_line(&mut self, dialect: Dialect) {
        let start = self.at;
        match read_quoted(self.text, start, dialect) {
            Some(literal) if !self.text[start..literal.end].contains('\n') => self.at = literal.end,
            _ => self.skip_line(),
        }
    }
}
