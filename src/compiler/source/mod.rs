//! A program's text, and places in it.
//!
//! Text is decoded and its line ends made `\n` here, once, so no later phase knows how the file
//! was saved.

mod decode;

use std::ops::Range;

pub use decode::DecodeError;
pub(crate) use decode::{decode, read_bounded};

use crate::compiler::text::shorten;

/// A range of bytes in a [`Source`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// Offsets fit 32 bits because a source is at most [`decode::MAX_BYTES`] long.
    pub fn new(start: usize, end: usize) -> Span {
        Span { start: start as u32, end: end as u32 }
    }

    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end }
    }

    /// The empty span at the start of this one.
    pub fn before(self) -> Span {
        Span { start: self.start, end: self.start }
    }

    /// The empty span just past this one.
    pub fn after(self) -> Span {
        Span { start: self.end, end: self.end }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

impl From<Range<usize>> for Span {
    fn from(range: Range<usize>) -> Span {
        Span::new(range.start, range.end)
    }
}

/// The name and decoded text of one file.
#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    text: String,
    line_starts: Vec<u32>,
    /// The number of characters before every `STRIDE`th byte, so that finding a column takes the
    /// same time on a line of any length.
    character_counts: Vec<u32>,
}

const STRIDE: usize = 256;

impl Source {
    /// Decodes a file as people save it: UTF-8, UTF-16 or Windows-1252, with any line ends.
    /// `name` is what messages call it.
    ///
    /// # Errors
    ///
    /// If the bytes are not text, or are more than 64 MiB.
    pub fn new(name: impl Into<String>, bytes: impl AsRef<[u8]>) -> Result<Source, DecodeError> {
        Ok(Source::from_text(name.into(), decode(bytes.as_ref())?))
    }

    /// Takes text that is already decoded, with `\n` for line ends.
    pub(crate) fn from_text(name: String, text: String) -> Source {
        let after_line_ends = text.match_indices('\n').map(|(at, _)| at as u32 + 1);
        let line_starts = std::iter::once(0).chain(after_line_ends).collect();
        let mut character_counts = vec![0];
        let mut count = 0;
        for chunk in text.as_bytes().chunks(STRIDE) {
            count += count_characters(chunk) as u32;
            character_counts.push(count);
        }
        Source { name, text, line_starts, character_counts }
    }

    /// What messages call the file.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The decoded text. Every line end is `\n`.
    pub fn text(&self) -> &str {
        &self.text
    }

    pub(crate) fn slice(&self, span: Span) -> &str {
        &self.text[span.range()]
    }

    /// The line on which a span starts, from 1.
    pub(crate) fn line(&self, span: Span) -> usize {
        self.line_starts.partition_point(|&start| start <= span.start)
    }

    /// The column in which a span starts, in characters from 1.
    pub(crate) fn column(&self, span: Span) -> usize {
        let line_start = self.line_starts[self.line(span) - 1];
        self.characters_before(span.start) - self.characters_before(line_start) + 1
    }

    /// A line, without its line end.
    pub(crate) fn line_span(&self, line: usize) -> Span {
        let end = self.line_starts.get(line).map_or(self.text.len() as u32, |next| next - 1);
        Span { start: self.line_starts[line - 1], end }
    }

    /// The spaces and tabs that start a line.
    pub(crate) fn indentation(&self, line: usize) -> &str {
        let text = self.slice(self.line_span(line));
        &text[..text.len() - text.trim_start_matches([' ', '\t']).len()]
    }

    /// The spaces and tabs before a span, if nothing else is before it on its line.
    pub(crate) fn indentation_before(&self, span: Span) -> Option<&str> {
        let before = &self.text[..span.start as usize];
        let earlier = before.trim_end_matches([' ', '\t']);
        let starts_line = earlier.is_empty() || earlier.ends_with('\n');
        starts_line.then(|| &before[earlier.len()..])
    }

    /// A line without its margins, cut to `most` characters, for a comment in generated code.
    pub(crate) fn excerpt(&self, line: usize, most: usize) -> String {
        shorten(self.slice(self.line_span(line)).trim(), most)
    }

    /// The number of characters before a byte offset.
    pub(crate) fn characters_before(&self, offset: u32) -> usize {
        let stride = offset as usize / STRIDE;
        let rest = &self.text.as_bytes()[stride * STRIDE..offset as usize];
        self.character_counts[stride] as usize + count_characters(rest)
    }
}

/// Counts the bytes that start a UTF-8 character.
fn count_characters(bytes: &[u8]) -> usize {
    bytes.iter().filter(|&&byte| byte & 0xC0 != 0x80).count()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_count_characters_on_lines_of_any_length() {
        let text = format!("ab\n{}x", "é".repeat(700));
        let source = Source::new("a", &text).unwrap();
        let x = Span::new(text.len() - 1, text.len());
        assert_eq!((source.line(x), source.column(x)), (2, 701));
        assert_eq!(source.slice(source.line_span(1)), "ab");
    }
}
