//! The programs that a compiler is tried on. `samples.toml` holds them, and explains each field.

use serde::Deserialize;

use crate::compiler::lang::{LANGUAGES, Language};

/// The number in each `silent` program, by which its code is known.
pub(super) const MARKER: &str = "4217";
/// The numbers that each `prints` program prints.
pub(super) const PRINTED: [&str; 2] = [MARKER, "38"];
/// The input of each `reads` program, and the number that it then prints.
pub(super) const INPUT: &str = "600\n53\n";
pub(super) const DIFFERENCE: &str = "547";

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Samples {
    pub title: String,
    lang: String,
    usual: bool,
    pub extensions: Vec<String>,
    pub print_names: Vec<String>,
    pub read_names: Vec<String>,
    pub silent: String,
    pub prints: String,
    pub reads: String,
    pub more: Vec<(String, String)>,
    pub wrong: Vec<(String, String)>,
}

/// The samples of this language, or with none of all the usual ones.
pub(super) fn of(language: Option<Language>) -> Vec<Samples> {
    #[derive(Deserialize)]
    struct File {
        language: Vec<Samples>,
    }
    let text = include_str!("samples.toml").replace('\r', "");
    let mut all = toml::from_str::<File>(&text).expect("the samples are valid").language;
    match LANGUAGES.iter().find(|row| Some(row.0) == language) {
        Some((_, name, _)) => all.retain(|samples| samples.lang == *name),
        None => all.retain(|samples| samples.usual),
    }
    all
}
