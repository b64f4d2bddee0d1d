//! Reads stack assembly. Its only names are labels, which are visible everywhere.

use std::collections::HashMap;

use cmvm::{Description, Piece};

use super::{Document, Kind, Lexeme, Name, NameKind, Vocabulary};
use crate::compiler::executable::Executable;
use crate::compiler::source::Span;

impl Document {
    pub(super) fn read_assembly(&mut self) {
        self.diagnostics = match Executable::new(&self.source, self.options) {
            Ok(executable) => executable.warnings,
            Err(errors) => errors,
        };
        let dialect = self.options.dialect_of(&self.source);
        self.ignores_case = true;
        self.vocabulary = Vocabulary::Instructions(dialect);
        let mut definitions = Vec::new();
        for (piece, range) in cmvm::pieces(self.source.text(), dialect) {
            let span = Span::from(range);
            let kind = match piece {
                Piece::Mnemonic(description) => Kind::Mnemonic(description),
                Piece::Number => Kind::Number,
                Piece::Text => Kind::Text,
                Piece::Comment => Kind::Comment,
                Piece::LabelUse => Kind::Name,
                Piece::LabelDefinition => {
                    definitions.push(span);
                    Kind::Name
                }
            };
            self.lexemes.push(Lexeme::new(span, kind));
        }
        self.tie_labels(&definitions);
    }

    fn tie_labels(&mut self, definitions: &[Span]) {
        let mut by_spelling = HashMap::new();
        // Of two definitions the last one counts, so they are taken from the end.
        let mut end = self.source.text().len();
        for &span in definitions.iter().rev() {
            let code = self.source.text()[span.start as usize..end].trim_end();
            let extent = Span { end: span.start + code.len() as u32, ..span };
            end = span.start as usize;
            let text = self.source.slice(span);
            by_spelling.entry(self.spelling(text)).or_insert_with(|| {
                self.names.push(label(text, span, extent));
                self.names.len() - 1
            });
        }
        for at in 0..self.lexemes.len() {
            if let Lexeme { span, kind: Kind::Name, .. } = self.lexemes[at]
                && let Some(&index) = by_spelling.get(&self.spelling(self.source.slice(span)))
            {
                self.lexemes[at].name = Some(index);
                self.names[index].occurrences.push(span);
            }
        }
    }

    /// The instruction on this line whose operand would start at `offset`, and which one that is.
    pub(super) fn operand_at(&self, offset: u32) -> Option<(&'static Description, usize)> {
        let line = self.source.line(Span { start: offset, end: offset });
        for (written, lexeme) in self.lexemes_before(offset).iter().rev().enumerate() {
            if self.source.line(lexeme.span) != line {
                return None;
            }
            if let Kind::Mnemonic(description) = lexeme.kind {
                let operands = description.operands.matches(char::is_alphabetic).count();
                return (written < operands).then_some((description, written));
            }
        }
        None
    }
}

/// A label's extent is the code up to the next label.
fn label(text: &str, span: Span, extent: Span) -> Name {
    Name {
        text: text.to_owned(),
        kind: NameKind::Label,
        type_name: String::new(),
        declared: Some(span),
        defined: Some(span),
        occurrences: Vec::new(),
        extent,
        visible: Span { start: 0, end: u32::MAX },
        depth: 0,
        owner: None,
        address: None,
        parameters: Vec::new(),
    }
}
