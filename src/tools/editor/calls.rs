//! Finds the call that the cursor is in.
//!
//! A call that is being typed has no syntax tree yet. So this reads the tokens backwards from the
//! cursor, to the nearest `(` that is still open and follows the name of a function.

use super::describe::Signature;
use super::{Document, Kind, Lexeme, NameKind, Vocabulary};

impl Document {
    /// What is being called, and the index of the argument that the cursor is in.
    pub fn call_at(&self, cursor: u32) -> Option<(Signature, usize)> {
        if let Vocabulary::Instructions(_) = self.vocabulary {
            let (description, operand) = self.operand_at(self.start_of_word(cursor))?;
            return Some((Signature::of_instruction(description), operand));
        }
        let is_code = |lexeme: &&Lexeme| !matches!(lexeme.kind, Kind::Comment);
        let mut backwards = self.lexemes_before(cursor).iter().rev().filter(is_code).peekable();
        let (mut closed, mut argument) = (0, 0);
        while let Some(lexeme) = backwards.next() {
            match self.text_of(lexeme) {
                // No argument holds these, so the statement starts here.
                ";" | "." | "{" | "}" | ":=" | "<-" => return None,
                "," | "|" if closed == 0 => argument += 1,
                ")" => closed += 1,
                "(" if closed > 0 => closed -= 1,
                "(" => {
                    let callee = backwards.peek()?;
                    match self.name_of(callee) {
                        Some(name) if name.is_declared_at(callee.span) => return None,
                        Some(name) if name.kind == NameKind::Function => {
                            return Some(with_argument(Signature::of_function(name), argument));
                        }
                        _ => argument = 0,
                    }
                }
                _ => {}
            }
        }
        None
    }
}

/// A function that takes any number of arguments has the one parameter `...` for them all.
fn with_argument(signature: Signature, argument: usize) -> (Signature, usize) {
    let takes_any_number = signature.text.contains("(...)");
    (signature, if takes_any_number { 0 } else { argument })
}
