//! The escapes in string literals, for reading them and for writing them.
//!
//! In every dialect a backslash that starts no escape stands for itself. The writer escapes no
//! more than it must, so most `cmc` strings mean the same in the web VM.

use std::ops::Range;

use crate::dialect::Dialect;

/// Each letter that may follow a backslash, with the character that the pair stands for.
fn escapes(dialect: Dialect) -> &'static [(char, char)] {
    const ALL: [(char, char); 6] =
        [('n', '\n'), ('t', '\t'), ('\\', '\\'), ('"', '"'), ('r', '\r'), ('0', '\0')];
    match dialect {
        Dialect::Ewvm => &ALL[..1],
        Dialect::Vms => &ALL[..4],
        Dialect::Cmc => &ALL,
    }
}

/// The character that a backslash and the first of `rest` stand for, if they are an escape.
fn simple_escape(rest: &str, dialect: Dialect) -> Option<char> {
    let &(_, meaning) = escapes(dialect).iter().find(|(letter, _)| rest.starts_with(*letter))?;
    Some(meaning)
}

fn starts_code_point(rest: &str, dialect: Dialect) -> bool {
    dialect == Dialect::Cmc && rest.starts_with("u{")
}

/// Reads the `u{HEX}` that `rest` starts with: its character, if it names one, and its length.
fn code_point(rest: &str) -> (Option<char>, usize) {
    let end = 2 + rest[2..].bytes().take_while(u8::is_ascii_alphanumeric).count();
    if !rest[end..].starts_with('}') {
        return (None, end);
    }
    let code = u32::from_str_radix(&rest[2..end], 16).ok();
    (code.and_then(char::from_u32), end + 1)
}

/// A string literal, read.
pub(crate) struct Literal {
    pub(crate) content: String,
    /// The offset after the closing quote.
    pub(crate) end: usize,
    /// The first `\u{...}` that names no character.
    pub(crate) bad_escape: Option<Range<usize>>,
}

/// Reads the literal whose opening quote is at `start`, unless it never ends.
pub(crate) fn read_quoted(source: &str, start: usize, dialect: Dialect) -> Option<Literal> {
    let (mut content, mut bad_escape) = (String::new(), None);
    let mut at = start + 1;
    loop {
        let special = at + source[at..].find(['"', '\\'])?;
        content.push_str(&source[at..special]);
        at = special + 1;
        let rest = &source[at..];
        if source[special..].starts_with('"') {
            return Some(Literal { content, end: at, bad_escape });
        } else if let Some(meaning) = simple_escape(rest, dialect) {
            content.push(meaning);
            at += 1;
        } else if starts_code_point(rest, dialect) {
            let (character, length) = code_point(rest);
            at += length;
            content.extend(character);
            if character.is_none() && bad_escape.is_none() {
                bad_escape = Some(special..at);
            }
        } else {
            content.push('\\');
        }
    }
}

/// Writes a literal that [`read_quoted`] reads as `content`, as far as the dialect can.
pub(crate) fn write_quoted(output: &mut String, content: &str, dialect: Dialect) {
    output.push('"');
    for (at, character) in content.char_indices() {
        let rest = &content[at + character.len_utf8()..];
        let escape = escapes(dialect).iter().find(|pair| pair.1 == character);
        match (character, escape) {
            ('\t', _) => output.push('\t'),
            ('"', None) => output.push('＂'),
            ('\\', None) if rest.starts_with('n') => output.push('＼'),
            ('\\', Some(_)) if is_harmless_backslash(rest, dialect) => output.push('\\'),
            (_, Some(&(letter, _))) => output.extend(['\\', letter]),
            _ if character.is_control() && dialect == Dialect::Cmc => {
                output.extend(character.escape_unicode());
            }
            _ => output.push(character),
        }
    }
    output.push('"');
}

/// Whether a lone backslash before `rest`, once that is written too, still stands for itself.
fn is_harmless_backslash(rest: &str, dialect: Dialect) -> bool {
    rest.starts_with(|next: char| !next.is_control())
        && simple_escape(rest, dialect).is_none()
        && !starts_code_point(rest, dialect)
}
