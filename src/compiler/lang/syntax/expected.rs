//! Puts what pest expected into a few plain words.
//!
//! pest lists every rule that it tried at the place. Most are operators that could have made the
//! expression longer, which nobody meant to write, so those are named only when nothing else is.

use crate::compiler::diagnostic::list;

/// The most alternatives that a message names.
const MOST: usize = 3;

/// The spelling of the punctuation that a message may ask for.
pub(super) fn punctuation(rule: &str) -> Option<&'static str> {
    Some(match rule {
        "SEMI" | "SEMIC" | "SEMICOLON" => ";",
        "COMMA" => ",",
        "COLON" => ":",
        "DOT" => ".",
        "BAR" => "|",
        "LPAREN" | "LBRAC" => "(",
        "RPAREN" | "RBRAC" => ")",
        "LBRACKET" => "[",
        "RBRACKET" => "]",
        "LBRACE" => "{",
        "RBRACE" => "}",
        _ => return None,
    })
}

pub(super) fn is_operator(rule: &str) -> bool {
    const NAMES: &[&str] = &[
        "PLUS", "MINUS", "MULTIPLY", "DIVIDE", "REM", "LT", "GT", "LE", "GE", "EQ", "NEQ", "AND",
        "OR", "ARROW",
    ];
    NAMES.contains(&rule) || rule.starts_with("OP") || rule.ends_with("OP")
}

/// What a rule is called in a message, and how likely it is to be what the user left out: the
/// lower the rank, the more likely.
fn words(rule: &str) -> Option<(u8, String)> {
    if let Some(spelling) = punctuation(rule) {
        let opens = matches!(spelling, "(" | "[");
        return Some((if opens { 2 } else { 1 }, format!("`{spelling}`")));
    }
    let (rank, words) = match rule {
        "statement" => (0, "a statement"),
        "expression" | "negation" | "sum" | "term" | "factor" | "unary" => (0, "an expression"),
        "declaration" => (0, "a declaration"),
        "function" => (0, "a function"),
        "parameters" | "parameter" => (0, "a parameter"),
        "type_name" | "base" => (0, "a type"),
        "ID" | "IDENT" => (1, "a name"),
        "NUM" | "integer" | "INTLIT" | "REALLIT" | "int_constant" | "float_constant" => {
            (1, "a number")
        }
        "STRING" | "string_constant" => (1, "a string"),
        "EOI" => (1, "the end of the file"),
        "ASSIGN" => (2, "an assignment"),
        _ if is_operator(rule) => (3, "an operator"),
        _ if rule.contains(|letter: char| letter.is_lowercase()) => return None,
        keyword => return Some((1, format!("`{}`", keyword.to_lowercase().replace('_', " ")))),
    };
    Some((rank, words.to_owned()))
}

pub(super) fn describe(rules: &[String]) -> Option<String> {
    let mut all: Vec<(u8, String)> = rules.iter().filter_map(|rule| words(rule)).collect();
    let has = |wanted: &str| all.iter().any(|(_, words)| words == wanted);
    if has("an expression") || (has("a number") && has("`(`")) {
        return Some("an expression".to_owned());
    }
    all.sort_by_key(|&(rank, _)| rank);
    let worst = all.first()?.0.max(1);
    let mut chosen: Vec<String> = Vec::new();
    for (rank, words) in all {
        if rank <= worst && chosen.len() < MOST && !chosen.contains(&words) {
            chosen.push(words);
        }
    }
    Some(list(&chosen, "or"))
}
