//! A toolchain file as it is being worked out. Every experiment reads it as text, so the file that
//! is written is the one that was tried.

use std::collections::BTreeMap;

use crate::cli::grade::diff::printable;
use crate::cli::grade::toolchain::{KEYS, words};

#[derive(Clone, Default)]
pub(super) struct Draft {
    /// For each key, its value in TOML and the comment above it.
    entries: BTreeMap<&'static str, (Option<String>, String)>,
    /// What could not be worked out.
    pub doubts: Vec<String>,
}

impl Draft {
    pub fn set(&mut self, key: &'static str, value: String, comment: &str) {
        self.entries.insert(key, (Some(value), comment.to_owned()));
    }

    /// Leaves a key to its default, with a comment in its place.
    pub fn remark(&mut self, key: &'static str, comment: &str) {
        self.entries.insert(key, (None, comment.to_owned()));
    }

    pub fn to_toml(&self) -> String {
        let mut text = comment("Written by `cmc probe`. {dir} is the folder that holds this file.");
        for doubt in &self.doubts {
            text += &format!("\n{}", comment(&format!("NOT WORKED OUT: {doubt}")));
        }
        for key in KEYS {
            let Some((value, remark)) = self.entries.get(key) else { continue };
            text += &format!("\n{}", comment(remark));
            if let Some(value) = value {
                text += &format!("{key} = {value}\n");
            }
        }
        text
    }
}

fn comment(text: &str) -> String {
    text.lines().map(|line| format!("# {}\n", printable(line))).collect()
}

/// A TOML string, in single quotes where that spares escapes.
pub(super) fn string(text: &str) -> String {
    if text.contains(['\\', '"']) && !text.contains(|it: char| it == '\'' || it.is_control()) {
        return format!("'{text}'");
    }
    // TOML has all of JSON's escapes, and asks for one more.
    serde_json::Value::from(text).to_string().replace('\x7f', "\\u007f")
}

/// A TOML list of values.
pub(super) fn list(values: impl IntoIterator<Item = String>) -> String {
    format!("[{}]", values.into_iter().collect::<Vec<String>>().join(", "))
}

pub(super) fn strings(texts: &[String]) -> String {
    list(texts.iter().map(|text| string(text)))
}

/// A command as one string, unless a word of it would need quotation marks.
pub(super) fn command(command: &[String]) -> String {
    let plain = command.join(" ");
    if words::join(command) == plain { string(&plain) } else { strings(command) }
}

/// A regular expression for this text, with any number in the place of each of its numbers.
pub(super) fn pattern_like(text: &str) -> String {
    let mut pattern = String::new();
    let mut is_in_number = false;
    for character in text.chars() {
        match character {
            '0'..='9' if is_in_number => {}
            '0'..='9' => pattern += r"\d+",
            _ => pattern += &literal(character),
        }
        is_in_number = character.is_ascii_digit();
    }
    pattern
}

/// A regular expression for exactly this text.
pub(super) fn pattern_of(text: &str) -> String {
    text.chars().map(literal).collect()
}

fn literal(character: char) -> String {
    match character {
        '\n' => r"\n".to_owned(),
        '\t' => r"\t".to_owned(),
        _ if character.is_control() => format!(r"\x{:02x}", character as u32),
        _ if r"\.+*?()|[]{}^$".contains(character) => format!(r"\{character}"),
        _ => character.to_string(),
    }
}
