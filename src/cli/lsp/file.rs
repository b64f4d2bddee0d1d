//! An open file, and the two ways of naming a place in it.
//!
//! The compiler counts bytes, in a text whose line ends are all `\n`. The protocol counts lines
//! from 0, and UTF-16 units within a line. Line ends change neither of those two numbers.

use lsp_types::{
    Location, Position, Range, TextDocumentContentChangeEvent, TextDocumentItem, TextEdit,
};

use crate::compiler::lang::{LANGUAGES, Language};
use crate::compiler::options::Options;
use crate::compiler::source::Span;
use crate::tools::editor::Document;

pub(super) struct File {
    /// The file as the editor has it.
    pub item: TextDocumentItem,
    pub document: Document,
    /// The offsets of the characters that take two UTF-16 units, such as emoji.
    wide_characters: Vec<u32>,
}

impl File {
    pub fn new(item: TextDocumentItem, mut options: Options) -> File {
        let path = item.uri.path().as_str();
        options.language = options.language.or_else(|| language_of(path, &item.language_id));
        // The compiler would drop a byte-order mark, but to the editor it takes up a column.
        let document = match item.text.strip_prefix('\u{feff}') {
            Some(rest) => Document::decode(path, &format!(" {rest}"), options),
            None => Document::decode(path, &item.text, options),
        };
        let mut wide_characters = Vec::new();
        for (offset, character) in document.source.text().char_indices() {
            if character.len_utf16() == 2 {
                wide_characters.push(offset as u32);
            }
        }
        File { item, document, wide_characters }
    }

    /// The editor's file after these changes. One with no range replaces the whole text.
    pub fn changed(
        self,
        version: i32,
        changes: Vec<TextDocumentContentChangeEvent>,
    ) -> TextDocumentItem {
        let mut item = TextDocumentItem { version, ..self.item };
        for change in changes {
            match change.range {
                Some(range) => {
                    let start = offset_in(&item.text, range.start);
                    let end = offset_in(&item.text, range.end).max(start);
                    item.text.replace_range(start..end, &change.text);
                }
                None => item.text = change.text,
            }
        }
        item
    }

    pub fn offset(&self, position: Position) -> u32 {
        offset_in(self.document.source.text(), position) as u32
    }

    pub fn position(&self, offset: u32) -> Position {
        let source = &self.document.source;
        let units_before = |offset: u32| {
            source.characters_before(offset)
                + self.wide_characters.partition_point(|&wide| wide < offset)
        };
        let line = source.line(Span { start: offset, end: offset });
        let column = units_before(offset) - units_before(source.line_span(line).start);
        Position::new(line as u32 - 1, column as u32)
    }

    pub fn range(&self, span: Span) -> Range {
        Range::new(self.position(span.start), self.position(span.end))
    }

    pub fn location(&self, span: Span) -> Location {
        Location::new(self.item.uri.clone(), self.range(span))
    }

    /// An edit whose line ends are like those of the file.
    pub fn edit(&self, span: Span, text: &str) -> TextEdit {
        let needs_returns = text.contains('\n') && self.item.text.contains("\r\n");
        let text = if needs_returns { text.replace('\n', "\r\n") } else { text.to_owned() };
        TextEdit::new(self.range(span), text)
    }
}

/// The extension decides. Failing that the editor does, by a name that `--lang` takes, which may
/// have `cmc-` before it.
fn language_of(path: &str, language_id: &str) -> Option<Language> {
    let name = language_id.strip_prefix("cmc-").unwrap_or(language_id);
    let named = LANGUAGES.iter().find(|(_, known, _)| *known == name);
    Language::from_path(path).or(named.map(|&(language, ..)| language))
}

/// The byte at a position, in a text with any line ends. A position past the end of a line, or
/// of the text, means that end.
fn offset_in(text: &str, position: Position) -> usize {
    let mut line_start = 0;
    for _ in 0..position.line {
        let Some(length) = text[line_start..].find(['\r', '\n']) else { return text.len() };
        line_start += length;
        line_start += if text[line_start..].starts_with("\r\n") { 2 } else { 1 };
    }
    let mut units = 0;
    for (offset, character) in text[line_start..].char_indices() {
        units += character.len_utf16();
        if units > position.character as usize || matches!(character, '\r' | '\n') {
            return line_start + offset;
        }
    }
    text.len()
}
