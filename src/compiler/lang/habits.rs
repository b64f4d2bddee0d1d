//! Words that people bring along from other languages.
//!
//! This file knows what such a word is for. Each language's vocabulary says how it does the same.

/// What a foreign word is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    Print,
    Read,
    True,
    False,
}

/// A language's own way to do something.
pub(crate) struct Way {
    pub purpose: Purpose,
    pub word: &'static str,
    pub help: &'static str,
    /// Whether `word` can simply take the foreign word's place.
    pub fits_in_place: bool,
}

/// The way among `ways` to do what `word` does in another language.
pub(super) fn own_way(word: &str, ways: &'static [Way]) -> Option<&'static Way> {
    let purpose = match word.to_ascii_lowercase().as_str() {
        "print" | "printf" | "println" | "puts" | "cout" | "write" | "writeln" | "output"
        | "exibir" | "escreva" | "escrever" => Purpose::Print,
        "read" | "readln" | "scanf" | "cin" | "input" | "ler" | "leia" => Purpose::Read,
        "true" | "verdadeiro" => Purpose::True,
        "false" | "falso" => Purpose::False,
        _ => return None,
    };
    ways.iter().find(|way| way.purpose == purpose && way.word != word)
}

pub(super) fn is_a_type_elsewhere(word: &str) -> bool {
    const TYPES: &[&str] = &[
        "int", "integer", "long", "short", "unsigned", "float", "double", "real", "char", "string",
        "bool", "boolean",
    ];
    TYPES.contains(&word)
}
