//! A command as a list of words, and the placeholders in them. No shell ever sees it.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

/// Splits a command as a shell would. On Windows a backslash separates folders, and escapes nothing.
pub(crate) fn split(command: &str) -> Result<Vec<String>, &'static str> {
    split_for(command, cfg!(windows))
}

fn split_for(command: &str, is_windows: bool) -> Result<Vec<String>, &'static str> {
    // No command can hold a NUL, so one can stand in for each backslash.
    let text = if is_windows { command.replace('\\', "\0") } else { command.to_owned() };
    let words = shlex::split(&text).ok_or("a quotation mark is not closed")?;
    if words.is_empty() {
        return Err("the command is empty");
    }
    Ok(words.iter().map(|word| word.replace('\0', "\\")).collect())
}

/// Words as they would be typed, quoted where a shell needs that.
pub(crate) fn join(words: &[impl AsRef<OsStr>]) -> String {
    let is_plain = |character: char| {
        character.is_alphanumeric()
            || "-_+=%@:,./{}".contains(character)
            || cfg!(windows) && character == '\\'
    };
    let mut quoted = Vec::new();
    for word in words {
        let word = word.as_ref().to_string_lossy();
        quoted.push(if !word.is_empty() && word.chars().all(is_plain) {
            word.into_owned()
        } else if cfg!(windows) && !word.contains('"') {
            format!("\"{word}\"")
        } else {
            format!("'{}'", word.replace('\'', "'\"'\"'"))
        });
    }
    quoted.join(" ")
}

/// Placeholders, such as `{source}`, and what each stands for.
#[derive(Default)]
pub(super) struct Placeholders(Vec<(&'static str, OsString)>);

impl Placeholders {
    /// Adds a placeholder, or gives it a new value.
    pub fn set(&mut self, name: &'static str, value: impl Into<OsString>) {
        self.0.retain(|(other, _)| *other != name);
        self.0.push((name, value.into()));
    }

    /// Replaces the placeholders in a word. What is put in is not searched for more of them.
    pub fn fill(&self, word: &str) -> OsString {
        let (mut filled, mut rest) = (OsString::new(), word);
        while let Some(start) = rest.find('{') {
            filled.push(&rest[..start]);
            rest = &rest[start..];
            let known = self.0.iter().find(|(name, _)| rest.starts_with(name));
            let (name, value) = known.map_or(("{", OsStr::new("{")), |(name, it)| (*name, it));
            filled.push(value);
            rest = &rest[name.len()..];
        }
        filled.push(rest);
        filled
    }
}

/// A name that starts with `-` must not pass for an option.
pub(crate) fn not_an_option(path: &Path) -> PathBuf {
    let looks_like_one = path.as_os_str().as_encoded_bytes().starts_with(b"-");
    Path::new(if looks_like_one { "." } else { "" }).join(path)
}

pub(crate) fn mentions(words: &[String], placeholder: &str) -> bool {
    words.iter().any(|word| word.contains(placeholder))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn windows_keeps_its_backslashes() {
        let command = r#".\mine.exe "C:\My Files\" {}"#;
        assert_eq!(split_for(command, true).unwrap(), [r".\mine.exe", r"C:\My Files\", "{}"]);
        assert_eq!(split_for(r"my\ file", false).unwrap(), ["my file"]);
    }

    #[test]
    fn joined_words_split_into_the_same() {
        let words = ["a b", "it's", "", "$HOME", "{dir}/x", "\"'"];
        assert_eq!(split(&join(&words)).unwrap(), words);
    }
}
