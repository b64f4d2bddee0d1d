//! Reads a toolchain file. Each mistake is told with its line, and with what may have been meant.

use std::collections::BTreeMap;
use std::path::{Component, Path};

use anyhow::{Context, Result, anyhow, bail, ensure};
use regex_lite::{Regex, RegexBuilder};
use toml::Value;

use super::{Refusal, Runner, Toolchain, words};
use crate::cli::grade::compare::Comparison;
use crate::cli::grade::settings::{self, choice, string, unknown};
use crate::compiler::diagnostic::{nearest, quote};
use crate::compiler::lang::Language;

pub(crate) const KEYS: &[&str] = &[
    "build",
    "compile",
    "source",
    "output",
    "copy",
    "run",
    "rejects",
    "ignore-compiler",
    "ignore",
    "compare",
    "rename",
];

const PLACEHOLDERS: &[&str] = &["dir", "source", "output", "stem"];

/// `name` is what messages call the file, and `folder` is its `{dir}`.
pub(super) fn parse(text: &str, name: &str, folder: &Path) -> Result<Toolchain> {
    let mut toolchain = Toolchain { folder: Some(folder.to_owned()), ..Toolchain::default() };
    settings::parse(text, name, KEYS, |key, value| set(&mut toolchain, key, value))?;
    ensure!(
        !toolchain.compile.is_empty(),
        "{name}: `compile` is missing: it is the compiler's command, such as \
         compile = \"{{dir}}/cminus {{source}}\""
    );
    Ok(toolchain)
}

fn set(toolchain: &mut Toolchain, key: &str, value: &Value) -> Result<()> {
    match key {
        "build" => toolchain.build = steps(value, &["dir"])?,
        "compile" => {
            let words = command(value, PLACEHOLDERS)?;
            // `--compiler` has taught people to write `{}`.
            let spelt_out = |word: String| if word == "{}" { "{source}".to_owned() } else { word };
            toolchain.compile = words.into_iter().map(spelt_out).collect();
        }
        "source" => toolchain.source = Some(inner_path(value, &["stem"])?),
        "output" => toolchain.output = Some(inner_path(value, &["stem", "source"])?),
        "copy" => toolchain.copy = each(value, copied_path)?,
        "run" => toolchain.runner = runner(value)?,
        "rejects" => {
            toolchain.refusals = each(value, refusal)?;
            ensure!(!toolchain.refusals.is_empty(), "the list is empty");
        }
        "ignore-compiler" => {
            toolchain.ignore_compiler = each(value, |item| pattern(string(item)?))?
        }
        "ignore" => toolchain.ignore = each(value, |item| pattern(string(item)?))?,
        "compare" => toolchain.comparison = choice(value, &Comparison::NAMES)?,
        "rename" => toolchain.rename = names(value)?,
        _ => unreachable!("`{key}` is in KEYS"),
    }
    Ok(())
}

/// The items of a list. One item may stand without brackets.
fn each<T>(value: &Value, read: impl Fn(&Value) -> Result<T>) -> Result<Vec<T>> {
    match value {
        Value::Array(items) => items.iter().map(read).collect(),
        item => Ok(vec![read(item)?]),
    }
}

fn runner(value: &Value) -> Result<Runner> {
    Ok(match value.as_str() {
        Some(name) if name.eq_ignore_ascii_case("vm") => Runner::Ours(Language::Assembly),
        Some(name) if name.eq_ignore_ascii_case("tm") => Runner::Ours(Language::Tiny),
        _ => Runner::Steps(steps(value, PLACEHOLDERS)?),
    })
}

/// One command, or several if the value is a list with a list in it.
fn steps(value: &Value, placeholders: &[&str]) -> Result<Vec<Vec<String>>> {
    match value.as_array() {
        Some(items) if items.iter().any(Value::is_array) => {
            items.iter().map(|item| command(item, placeholders)).collect()
        }
        _ => Ok(vec![command(value, placeholders)?]),
    }
}

fn command(value: &Value, placeholders: &[&str]) -> Result<Vec<String>> {
    const FOR_A_SHELL: &[&str] = &["<", ">", ">>", "2>", "2>&1", "|", "||", "&&"];
    let words = match value {
        Value::String(text) => words::split(text).map_err(|reason| anyhow!(reason))?,
        Value::Array(_) => each(value, |word| string(word).map(String::from))?,
        _ => bail!("expected a command, as a string or a list of words"),
    };
    ensure!(words.first().is_some_and(|program| !program.is_empty()), "the command is empty");
    for word in &words {
        check_placeholders(word, placeholders)?;
        ensure!(
            !value.is_str() || !FOR_A_SHELL.contains(&word.as_str()),
            "no shell sees this command, so `{word}` means nothing: write steps as a list of \
             lists, or start a shell with [\"sh\", \"-c\", \"...\"]"
        );
    }
    Ok(words)
}

/// Other text in braces is left alone, since it may be meant for `awk` or a shell.
fn check_placeholders(text: &str, allowed: &[&str]) -> Result<()> {
    for (start, _) in text.match_indices('{') {
        let Some((name, _)) = text[start + 1..].split_once('}') else { break };
        if allowed.contains(&name) {
            continue;
        }
        ensure!(!PLACEHOLDERS.contains(&name), "`{{{name}}}` has no meaning here");
        let is_whole_word = name.len() + 2 == text.len() && name.chars().all(char::is_alphabetic);
        let is_slip = nearest(name, PLACEHOLDERS.iter().copied()).is_some();
        if (is_slip || is_whole_word) && !name.is_empty() && !text[..start].ends_with('$') {
            bail!(unknown("placeholder", name, PLACEHOLDERS));
        }
    }
    Ok(())
}

/// The name of a file in the case's folder. It may start with one `..`, for which room is made.
fn inner_path(value: &Value, placeholders: &[&str]) -> Result<String> {
    let text = string(value)?;
    check_placeholders(text, placeholders)?;
    let path = Path::new(text);
    ensure!(
        stays_inside(path.strip_prefix("..").unwrap_or(path)) && path.file_name().is_some(),
        "{} is not the name of a file in the case's own folder",
        quote(text)
    );
    Ok(text.to_owned())
}

fn copied_path(value: &Value) -> Result<String> {
    let text = string(value)?;
    ensure!(stays_inside(Path::new(text)), "{} is not in the compiler's folder", quote(text));
    Ok(text.to_owned())
}

fn stays_inside(path: &Path) -> bool {
    path.components().all(|part| matches!(part, Component::Normal(_) | Component::CurDir))
}

fn refusal(value: &Value) -> Result<Refusal> {
    let Some(table) = value.as_table() else {
        let named = choice(value, &[("exit", Refusal::Exit), ("no-output", Refusal::NoOutput)]);
        return named.map_err(|error| anyhow!("{error} (or write {{ prints = \"REGEX\" }})"));
    };
    if let Some(key) = table.keys().find(|key| *key != "prints") {
        bail!(unknown("key", key, &["prints"]));
    }
    let message =
        pattern(string(table.get("prints").context("expected { prints = \"REGEX\" }")?)?)?;
    ensure!(!message.is_match(""), "this pattern matches an empty text, so all would be refused");
    Ok(Refusal::Prints(message))
}

/// A regular expression, in which `^` and `$` match at each line.
pub(crate) fn pattern(text: &str) -> Result<Regex> {
    let regex = RegexBuilder::new(text).multi_line(true).build();
    regex.map_err(|error| anyhow!("{} is no regular expression: {error}", quote(text)))
}

fn names(value: &Value) -> Result<BTreeMap<String, String>> {
    let table = value.as_table().context("expected a table, such as { output = \"println\" }")?;
    table.iter().map(|(old, new)| Ok((old.clone(), string(new)?.to_owned()))).collect()
}
