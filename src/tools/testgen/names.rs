//! The names that generated programs use: plain ones, and those that trip a scanner or an assembler.
//!
//! None is a keyword of C or a name in its library, so a C compiler takes the programs too.

use super::feature::{Feature, Features};

pub(super) const SCALARS: &[&str] = &[
    "x", "y", "z", "u", "v", "w", "a", "c", "d", "e", "sum", "total", "count", "value", "best",
    "last", "low", "high", "width", "score",
];
pub(super) const ARRAYS: &[&str] = &["list", "data", "table", "row", "items", "marks", "cells"];
pub(super) const FUNCTIONS: &[&str] = &[
    "f", "g", "h", "mix", "scale", "update", "choose", "combine", "weigh", "visit", "tally",
    "blend",
];
pub(super) const COUNTERS: &[&str] = &["i", "k", "m"];
/// The parameter that bounds a recursion.
pub(super) const DEPTHS: &[&str] = &["n", "depth", "level"];

/// Mnemonics, registers and usual labels of MIPS, x86, TM, LLVM and the Minho VM. Those that most
/// targets share stand first.
const MNEMONICS: &[&str] = &[
    "add", "sub", "mul", "b", "j", "and", "or", "not", "neg", "nop", "move", "la", "li", "lw",
    "sw", "jal", "beq", "sp", "fp", "gp", "ra", "zero", "eax", "rax", "ax", "al", "mov", "push",
    "pop", "call", "ret", "jmp", "in", "out", "ld", "st", "halt", "pc", "load", "store", "entry",
    "start", "stop", "jump", "jz", "pushi", "end", "loop",
];
const MOST_SHARED: usize = 10;

const KEYWORDS: &[&str] =
    &["if", "else", "int", "void", "while", "return", "main", "input", "output"];
const AFTER_A_KEYWORD: &[&str] = &[
    "iffy",
    "elsewhere",
    "integer",
    "voided",
    "whiled",
    "returned",
    "mainly",
    "inputs",
    "outputs",
];

/// They differ only at their ends, for a compiler that keeps only the start of a name.
const LONG: &[&str] = &[
    "numberofelementsthatwereseen",
    "numberofelementsthatwereleft",
    "numberofelementsthatwerekept",
];
const WITH_DIGITS: &[&str] = &["x1", "x2", "t0", "t1", "a0", "r1", "l1", "v_2", "_t", "sum_all"];

/// The names that show a feature. `favours_likely` narrows them to the likeliest to do harm.
pub(super) fn showing(feature: Feature, favours_likely: bool) -> &'static [&'static str] {
    match feature {
        Feature::MnemonicName if favours_likely => &MNEMONICS[..MOST_SHARED],
        Feature::MnemonicName => MNEMONICS,
        Feature::KeywordName => AFTER_A_KEYWORD,
        Feature::LongName => LONG,
        _ => WITH_DIGITS,
    }
}

pub(super) fn features_of(name: &str) -> Features {
    let extends = |keyword: &&str| name.len() > keyword.len() && name.starts_with(keyword);
    let tests = [
        (Feature::MnemonicName, MNEMONICS.iter().any(|it| it.eq_ignore_ascii_case(name))),
        (Feature::KeywordName, KEYWORDS.iter().any(extends)),
        (Feature::LongName, name.len() > 16),
        (Feature::CapitalName, name.bytes().any(|byte| byte.is_ascii_uppercase())),
        (Feature::DigitName, name.bytes().any(|byte| !byte.is_ascii_alphabetic())),
    ];
    tests.into_iter().filter(|&(_, is_shown)| is_shown).map(|(feature, _)| feature).collect()
}

/// `a` to `z` for 0 to 25, then `aa`, and so on. Strict C- has no digits in its names.
pub(super) fn letters(number: usize) -> String {
    let last = char::from(b'a' + (number % 26) as u8);
    if number < 26 { last.to_string() } else { format!("{}{last}", letters(number / 26 - 1)) }
}
