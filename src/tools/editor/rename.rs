//! Renames a declared name everywhere, unless that would change what the program means.
//!
//! Which names are legal, and which hide which, differs from language to language. None of that
//! is repeated here. The renamed text is analysed in its turn, and must have the same lexemes,
//! each tied to the same declaration as before.

use std::mem::discriminant;

use super::{Document, Kind, Lexeme, Name};
use crate::compiler::diagnostic::quote;
use crate::compiler::source::{Source, Span};

impl Document {
    /// The word under the cursor and the name that it stands for, or why it cannot be renamed.
    pub fn renamable_at(&self, cursor: u32) -> Result<(Span, &Name), String> {
        let Some(word @ Lexeme { kind: Kind::Name, .. }) = self.word_at(cursor) else {
            return Err("there is no name here to rename".to_owned());
        };
        let text = quote(self.text_of(word));
        match self.name_of(word) {
            None => Err(format!("{text} is not declared, so it cannot be renamed")),
            Some(name) if name.is_predefined() => {
                Err(format!("{text} is predefined, so it cannot be renamed"))
            }
            Some(name) => Ok((word.span, name)),
        }
    }

    /// The places at which to write `new_name`, or why the name under the cursor cannot be that.
    pub fn rename(&self, cursor: u32, new_name: &str) -> Result<&[Span], String> {
        let (_, name) = self.renamable_at(cursor)?;
        if new_name.is_empty()
            || !new_name.bytes().all(|it| it.is_ascii_alphanumeric() || it == b'_')
        {
            return Err(self.not_a_name(new_name));
        }
        let (mut text, mut copied) = (String::new(), 0);
        for span in &name.occurrences {
            text += &self.source.text()[copied..span.start as usize];
            text += new_name;
            copied = span.end as usize;
        }
        text += &self.source.text()[copied..];
        let source = Source::new(self.source.name(), text).map_err(|error| error.to_string())?;
        let renamed = Document::new(source, self.options);
        self.compare_lexemes(&renamed, new_name)?;
        self.compare_meanings(&renamed, new_name)?;
        self.compare_errors_and_start(&renamed)?;
        Ok(&name.occurrences)
    }

    /// The new name must be one token, and no keyword.
    fn compare_lexemes(&self, renamed: &Document, new_name: &str) -> Result<(), String> {
        let kinds = |lexeme: &Lexeme| discriminant(&lexeme.kind);
        if self.lexemes.iter().map(kinds).eq(renamed.lexemes.iter().map(kinds)) {
            return Ok(());
        }
        let is_reserved =
            |it: &Lexeme| matches!(it.kind, Kind::Keyword) && renamed.text_of(it) == new_name;
        if renamed.lexemes.iter().any(is_reserved) {
            return Err(format!("{} is a reserved word", quote(new_name)));
        }
        Err(self.not_a_name(new_name))
    }

    fn not_a_name(&self, text: &str) -> String {
        let language = self.options.language_of(self.source.name()).title();
        format!("{} is not a legal name in {language}", quote(text))
    }

    /// Every declaration must still stand, and every use must reach the same one.
    fn compare_meanings(&self, renamed: &Document, new_name: &str) -> Result<(), String> {
        let new_name = quote(new_name);
        let mut captured = None;
        for (before, after) in self.lexemes.iter().zip(&renamed.lexemes) {
            if self.declaration_of(before) == renamed.declaration_of(after) {
                continue;
            }
            if self.name_of(before).is_some_and(|name| name.declared == Some(before.span)) {
                return Err(format!("{new_name} is already declared in the same scope"));
            }
            captured = captured.or(Some((before, after)));
        }
        let Some((before, after)) = captured else { return Ok(()) };
        let other = match renamed.name_of(after).and_then(|name| name.declared) {
            Some(span) => format!("the one declared on line {}", renamed.source.line(span)),
            None => "something else".to_owned(),
        };
        Err(format!("{new_name} on line {} would then mean {other}", self.source.line(before.span)))
    }

    /// The index of the lexeme that declares this one, which renaming does not move. A predefined
    /// name has none, and gives `Some(None)`.
    fn declaration_of(&self, lexeme: &Lexeme) -> Option<Option<usize>> {
        let declared = self.name_of(lexeme)?.declared;
        Some(declared.map(|span| self.lexemes_before(span.start).len()))
    }

    /// Some names are special, as `main` is. Renaming may mend an error, but may neither make one
    /// nor start the program elsewhere.
    fn compare_errors_and_start(&self, renamed: &Document) -> Result<(), String> {
        let mut old_errors: Vec<_> = self.diagnostics.iter().filter(|it| it.is_error()).collect();
        for error in renamed.diagnostics.iter().filter(|it| it.is_error()) {
            match old_errors.iter().position(|old| old.code == error.code) {
                Some(at) => _ = old_errors.swap_remove(at),
                None => return Err(format!("that would make an error: {}", error.message)),
            }
        }
        let mends_an_error = !old_errors.is_empty();
        if renamed.start != self.start && !mends_an_error {
            return Err("that would change the function in which the program starts".to_owned());
        }
        Ok(())
    }
}
