//! Reads a TOML file of settings key by key, so that each mistake is told with its line.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result, anyhow, bail};
use toml::{Spanned, Value};

use super::case;
use super::diff::printable;
use crate::compiler::diagnostic::{list, nearest, quote};
use crate::compiler::lang::syntax::look_alike;
use crate::compiler::source::decode;

/// The text of a file, however it was saved.
pub(super) fn read(path: &Path) -> Result<String> {
    decode(&case::read(path)?)
        .map_err(|_| anyhow!("cannot read {}: it is not text", path.display()))
}

/// Calls `set` for each key in `text`, which must be one of `keys`. `name` is the file's.
pub(super) fn parse(
    text: &str,
    name: &str,
    keys: &[&str],
    mut set: impl FnMut(&str, &Value) -> Result<()>,
) -> Result<()> {
    let line_of = |offset| text.bytes().take(offset).filter(|&byte| byte == b'\n').count() + 1;
    let place = |offset: usize| format!("{name}:{}", line_of(offset));
    let table: BTreeMap<Spanned<String>, Value> = toml::from_str(text).map_err(|error| {
        let offset = error.span().map_or(0, |span| span.start);
        let message = printable(error.message());
        // The parser may stop a little before or after a character that was pasted from slides.
        let line = text.lines().nth(line_of(offset) - 1).unwrap_or_default();
        let advice = match line.chars().find_map(look_alike) {
            Some((what, help, _)) => format!("; this line has {what}: {help}"),
            None if message.contains("escape") => {
                "; in single quotes a backslash stands for itself".to_owned()
            }
            None => String::new(),
        };
        anyhow!("{}: {message}{advice}", place(offset))
    })?;
    let mut entries = Vec::from_iter(table);
    entries.sort_by_key(|(key, _)| key.span().start);
    for (key, value) in entries {
        let (place, key) = (place(key.span().start), key.get_ref());
        if !keys.contains(&key.as_str()) {
            bail!("{place}: {}", unknown("key", key, keys));
        }
        set(key, &value).with_context(|| format!("{place}: `{key}` is wrong"))?;
    }
    Ok(())
}

pub(super) fn string(value: &Value) -> Result<&str> {
    value.as_str().with_context(|| format!("expected a string, not this {}", value.type_str()))
}

/// The one of `choices` that a value names.
pub(super) fn choice<T: Clone>(value: &Value, choices: &[(&str, T)]) -> Result<T> {
    let word = string(value)?;
    let names: Vec<&str> = choices.iter().map(|&(name, _)| name).collect();
    match choices.iter().find(|(name, _)| *name == word) {
        Some((_, chosen)) => Ok(chosen.clone()),
        None => bail!(unknown("value", word, &names)),
    }
}

/// The message for a word that is none of the `known` ones.
pub(super) fn unknown(kind: &str, word: &str, known: &[&str]) -> String {
    let advice = match nearest(word, known.iter().copied()) {
        Some(meant) => format!("did you mean `{meant}`?"),
        None => {
            let quoted: Vec<String> = known.iter().map(|name| quote(name)).collect();
            format!("expected {}", list(&quoted, "or"))
        }
    };
    format!("unknown {kind} {}: {advice}", quote(&printable(word)))
}
