//! Measures the repair on correct programs in which a token is dropped, doubled or misspelt.
//! `--nocapture` shows the figures.

use std::collections::HashMap;
use std::ops::Range;
use std::path::{Path, PathBuf};

use fastrand::Rng;
use serde_json::Value;

use super::{fixed, offset};
use crate::commands::{Case, cmc, root, scale};

/// The tokens that are dropped: those that give a program its shape. No repair could know which
/// name, number or operator had been there.
const SHAPING: &[&str] = &[
    ";", ",", ".", ":", "|", "(", ")", "[", "]", "{", "}", "begin", "end", "then", "do", "inicio",
    "fim",
];

struct Program {
    text: String,
    /// Each token's place, and whether it is a keyword.
    tokens: Vec<(Range<usize>, bool)>,
}

/// A token, and what is written in its place.
type Slip = (Range<usize>, String);

impl Program {
    /// The program at a path, if it is correct and of a student's size.
    fn read(path: &Path) -> Option<Program> {
        let bytes = std::fs::read(root().join(path)).ok()?;
        let source = cmc::Source::new(path.to_str()?, bytes).ok()?;
        let text = source.text().to_owned();
        if !(150..4000).contains(&text.len()) || cmc::compile(&source, Default::default()).is_err()
        {
            return None;
        }
        let listing = cmc(&["tokens", "--format", "json", path.to_str()?], "").stdout;
        let mut tokens = Vec::new();
        for token in serde_json::from_str::<Vec<Value>>(&listing).unwrap() {
            let start = offset(&text, &token["line"], &token["column"]);
            let length = token["lexeme"].as_str().unwrap().len();
            tokens.push((start..start + length, token["class"] == "keyword" && length > 1));
        }
        (tokens.len() > 25).then_some(Program { text, tokens })
    }

    fn slip(&self, random: &mut Rng) -> Slip {
        let kind = random.usize(..3);
        let fits = |(place, is_keyword): &&(Range<usize>, bool)| match kind {
            0 => SHAPING.contains(&&self.text[place.clone()]),
            1 => true,
            _ => *is_keyword,
        };
        let choices: Vec<_> = self.tokens.iter().filter(fits).collect();
        let Some((place, _)) = random.choice(choices) else { return self.slip(random) };
        let token = &self.text[place.clone()];
        let written = match kind {
            0 => " ".to_owned(),
            1 => format!("{token} {token}"),
            _ => misspell(token, random),
        };
        (place.clone(), written)
    }

    fn with(&self, slips: &[Slip]) -> String {
        let mut text = self.text.clone();
        for (place, written) in slips.iter().rev() {
            text.replace_range(place.clone(), written);
        }
        text
    }
}

fn misspell(keyword: &str, random: &mut Rng) -> String {
    let mut letters: Vec<char> = keyword.chars().collect();
    let at = random.usize(1..letters.len());
    match random.usize(..3) {
        0 => letters.swap(at - 1, at),
        1 => _ = letters.remove(at),
        _ => letters.insert(at, letters[at]),
    }
    letters.into_iter().collect()
}

/// The errors of each text, all from one run of `cmc check`.
fn errors_of(texts: &[String], extension: &str) -> Vec<Vec<Value>> {
    let folder = tempfile::tempdir().unwrap();
    let mut errors: HashMap<String, Vec<Value>> = HashMap::new();
    let name =
        |index| folder.path().join(format!("{index}.{extension}")).to_str().unwrap().to_owned();
    let names: Vec<String> = (0..texts.len()).map(name).collect();
    for (name, text) in names.iter().zip(texts) {
        std::fs::write(name, text).unwrap();
    }
    // Windows allows a command line only so long.
    for some in names.chunks(200) {
        let words: Vec<&str> = ["check", "--format", "json"]
            .into_iter()
            .chain(some.iter().map(String::as_str))
            .collect();
        for line in cmc(&words, "").stderr.lines() {
            let message: Value = serde_json::from_str(line).expect(line);
            if message["severity"] == "error" {
                errors
                    .entry(message["file"].as_str().unwrap().to_owned())
                    .or_default()
                    .push(message);
            }
        }
    }
    names.iter().map(|name| errors.remove(name).unwrap_or_default()).collect()
}

/// Of the slips that break the syntax, the percentage whose fix restores the program, and that
/// give exactly one error; and the percentage of three on different lines that give exactly three.
fn measure(paths: Vec<PathBuf>, extension: &str, rounds: usize) -> [usize; 3] {
    let (mut random, mut paths) = (Rng::with_seed(17), paths);
    paths.retain(|path| path.extension().is_some_and(|it| it == extension));
    random.shuffle(&mut paths);
    let programs: Vec<Program> =
        paths.iter().filter_map(|path| Program::read(path)).take(rounds * scale() / 2).collect();

    // Each round is three texts with one slip each, and then one with all three.
    let (mut originals, mut texts) = (Vec::new(), Vec::new());
    while originals.len() < rounds * scale() {
        let program = &programs[random.usize(..programs.len())];
        let mut slips = [(); 3].map(|()| program.slip(&mut random));
        slips.sort_by_key(|(place, _)| place.start);
        if slips
            .windows(2)
            .all(|pair| program.text[pair[0].0.start..pair[1].0.start].contains('\n'))
        {
            texts.extend(slips.chunks(1).chain([&slips[..]]).map(|some| program.with(some)));
            originals.push(&program.text);
        }
    }
    let errors = errors_of(&texts, extension);
    let squeezed = |text: &str| text.to_lowercase().split_whitespace().collect::<String>();
    let breaks_syntax =
        |errors: &Vec<Value>| errors.first().is_some_and(|it| it["phase"] != "semantic");
    let (mut singles, mut restored, mut exactly_one, mut triples, mut exactly_three) =
        (0, 0, 0, 0, 0);
    for ((original, texts), errors) in originals.iter().zip(texts.chunks(4)).zip(errors.chunks(4)) {
        for (text, errors) in texts.iter().zip(&errors[..3]).filter(|(_, it)| breaks_syntax(it)) {
            singles += 1;
            restored += usize::from(
                fixed(text, &errors[0]).is_some_and(|it| squeezed(&it) == squeezed(original)),
            );
            exactly_one += usize::from(errors.len() == 1);
        }
        if errors[..3].iter().all(breaks_syntax) {
            triples += 1;
            exactly_three += usize::from(errors[3].len() == 3);
        }
    }
    println!(
        ".{extension}, {} programs: of {singles} slips, {restored} are restored and {exactly_one} give one error; \
         of {triples} triples, {exactly_three} give three",
        programs.len()
    );
    [100 * restored / singles, 100 * exactly_one / singles, 100 * exactly_three / triples]
}

fn programs_in(folder: &str) -> Vec<PathBuf> {
    Case::all(folder).into_iter().map(|case| case.path).collect()
}

/// The sample is small, so the bounds leave room for two or three misses.
#[test]
fn slips_in_our_own_programs_are_mended() {
    let paths = [programs_in("programs"), programs_in("tests")].concat();
    for extension in ["cm", "at", "mpa", "cj", "lcc"] {
        let [restored, one, three] = measure(paths.clone(), extension, 16);
        assert!(
            restored >= 92 && one >= 95 && three >= 80,
            ".{extension}: {restored} {one} {three}"
        );
    }
}

#[test]
#[ignore = "needs ../shared/corpus"]
fn slips_in_the_corpus_are_mended() {
    let [restored, one, three] = measure(programs_in("../shared/corpus/cminus/run"), "cm", 500);
    assert!(restored >= 95 && one >= 97 && three >= 95, "{restored} {one} {three}");
}
