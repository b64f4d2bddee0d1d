//! Splits assembly text into its pieces, for an editor. It reads the text as the assembler does,
//! but skips what it cannot read instead of reporting it.

use std::ops::Range;

use super::scanner::Scanner;
use crate::code::instruction::{Description, Form};
use crate::dialect::Dialect;

/// What a piece of assembly text is.
#[derive(Clone, Copy, Debug)]
pub enum Piece {
    /// The name of an instruction.
    Mnemonic(&'static Description),
    /// An integer or a real.
    Number,
    /// A string, with its quotes.
    Text,
    /// The name of a label where it is defined, without the colon.
    LabelDefinition,
    /// The name of a label as an operand.
    LabelUse,
    /// A comment, without its line break.
    Comment,
}

/// The pieces of `text` and their byte ranges, in order.
pub fn pieces(text: &str, dialect: Dialect) -> Vec<(Piece, Range<usize>)> {
    let mut splitter = Splitter { scanner: Scanner::new(text, 0), dialect, pieces: Vec::new() };
    while splitter.skip_gap() {
        splitter.item();
    }
    splitter.pieces
}

struct Splitter<'t> {
    scanner: Scanner<'t>,
    dialect: Dialect,
    pieces: Vec<(Piece, Range<usize>)>,
}

impl Splitter<'_> {
    /// Skips white space and comments, and tells whether anything follows.
    fn skip_gap(&mut self) -> bool {
        while let Some(comment) = self.scanner.comment() {
            self.pieces.push((Piece::Comment, comment));
        }
        self.scanner.skip_gap()
    }

    fn item(&mut self) {
        let start = self.scanner.at();
        if let Some(name) = self.scanner.label_definition() {
            self.pieces.push((Piece::LabelDefinition, name));
        } else if let Some(description) = self.scanner.mnemonic(self.dialect) {
            self.pieces.push((Piece::Mnemonic(description), start..self.scanner.at()));
            self.operand(description.form);
            if let Form::Bounds(_) = description.form {
                self.skip_gap();
                self.scanner.skip_comma();
                self.operand(description.form);
            }
        } else {
            self.scanner.token(self.dialect);
        }
    }

    fn operand(&mut self, form: Form) {
        self.skip_gap();
        let start = self.scanner.at();
        let (piece, is_present) = match form {
            Form::Bare(_) => return,
            Form::Integer(_) | Form::Bounds(_) => (Piece::Number, self.scanner.integer().is_some()),
            Form::Real(_) => (Piece::Number, self.scanner.real().is_some()),
            Form::Text(_) => (Piece::Text, self.scanner.string(self.dialect).is_some()),
            Form::Label(_) => (Piece::LabelUse, self.scanner.label().is_some()),
        };
        if is_present {
            self.pieces.push((piece, start..self.scanner.at()));
        }
    }
}
