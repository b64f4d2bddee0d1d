//! `rename`: changes names in a program, for a compiler that calls `output` `println`, say.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::LazyLock;

use regex_lite::Regex;

use crate::compiler::lang::FrontEnd;
use crate::compiler::source::Source;

/// The text with each token that is in `names` replaced. Strings and comments stay as they are.
pub(super) fn rename(
    source: &Source,
    front_end: Option<&dyn FrontEnd>,
    names: &BTreeMap<String, String>,
) -> String {
    let text = source.text();
    let (mut renamed, mut copied) = (String::new(), 0);
    for token in tokens(source, front_end) {
        if let Some(name) = new_name(&text[token.clone()], names) {
            renamed += &text[copied..token.start];
            renamed += name;
            copied = token.end;
        }
    }
    renamed + &text[copied..]
}

/// If the program has its own use for a new name, the two names change places, so that the program
/// still means the same.
fn new_name<'a>(token: &str, names: &'a BTreeMap<String, String>) -> Option<&'a str> {
    if let Some(name) = names.get(token) {
        return Some(name);
    }
    let (old, _) = names.iter().find(|(_, new)| *new == token)?;
    let is_word = |name: &str| name.starts_with(char::is_alphabetic);
    let is_free = !names.values().any(|new| new == old);
    (is_word(token) && is_word(old) && is_free).then_some(old)
}

fn tokens(source: &Source, front_end: Option<&dyn FrontEnd>) -> Vec<Range<usize>> {
    /// For a language that is not ours: the usual comments and strings, and words.
    static TOKEN: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r#"(?s:/\*.*?\*/)|//.*|"(?:\\.|[^"\n])*"|'[^'\n]*'|(?:\w|[^\x00-\x7f])+"#)
            .expect("it is valid")
    });
    match front_end {
        Some(front_end) => front_end.tokens(source).iter().map(|it| it.span.range()).collect(),
        None => TOKEN.find_iter(source.text()).map(|it| it.range()).collect(),
    }
}
