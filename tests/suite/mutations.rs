//! Damages the test programs at random. Whatever comes of it, nothing may panic, and a program
//! that still compiles must do the same on both engines. `.fuzz/` does this for longer.

use cmc::Language;
use fastrand::Rng;

use crate::checks;
use crate::commands::{Case, root};

/// Splits text into words, numbers and single other characters.
fn pieces(text: &str) -> Vec<&[u8]> {
    text.as_bytes()
        .chunk_by(|a, b| a.is_ascii_alphanumeric() && b.is_ascii_alphanumeric())
        .collect()
}

fn mutate(text: &str, other: &str, random: &mut Rng) -> Vec<u8> {
    const ODD: &[&[u8]] =
        &[b"0", b"2147483648", b"1e999", b"\xff", b"\0", b"\r", "é".as_bytes(), b"\"", b"'", b"/*"];
    let (mut result, donors) = (pieces(text), [pieces(text), pieces(other)].concat());
    for _ in 0..random.usize(1..4) {
        let at = random.usize(..=result.len());
        let end = (at + random.usize(..3)).min(result.len());
        let from = random.usize(..donors.len());
        let is_word = |piece: &&[u8]| piece[0].is_ascii_alphanumeric();
        match random.usize(..8) {
            0 => _ = result.drain(at..end),
            1 => result.insert(at, ODD[random.usize(..ODD.len())]),
            2 => {
                _ = result.splice(at..end, donors[from..].iter().copied().take(random.usize(..12)))
            }
            // One word for another mostly still parses, and so gets as far as the checker.
            _ => {
                let old = result[at..].iter_mut().find(|piece| is_word(piece));
                old.zip(donors[from..].iter().find(|piece| is_word(piece)))
                    .into_iter()
                    .for_each(|(old, new)| *old = new);
            }
        }
    }
    result.concat()
}

#[test]
fn damaged_programs_never_crash_anything() {
    let scale: usize = std::env::var("CMC_TEST_SCALE").map_or(1, |scale| scale.parse().unwrap());
    let read = |case: Case| {
        (Language::from_path(&case.path).unwrap(), std::fs::read_to_string(root().join(&case.path)))
    };
    let cases = ["programs", "tests"].into_iter().flat_map(Case::all).map(read);
    let mut seeds: Vec<(Language, String)> =
        cases.filter_map(|(language, text)| Some((language, text.ok()?))).collect();
    seeds.retain(|(_, text)| (1..4000).contains(&text.len()));
    let assembly =
        |(language, text): &(Language, String)| checks::compile(*language, text.as_bytes());
    let compiled: Vec<String> =
        seeds.iter().step_by(5).filter_map(assembly).map(|it| it.assembly().into()).collect();
    seeds.extend(compiled.into_iter().map(|text| (Language::Assembly, text)));

    let (mut random, mut accepted) = (Rng::with_seed(1), 0);
    for _ in 0..3000 * scale {
        let (language, text) = &seeds[random.usize(..seeds.len())];
        let damaged = mutate(text, &seeds[random.usize(..seeds.len())].1, &mut random);
        let survived = std::panic::catch_unwind(|| {
            checks::use_in_every_way(*language, &damaged)
                .inspect(|compiled| checks::engines_agree(compiled.program()))
                .is_some()
        });
        accepted +=
            usize::from(survived.unwrap_or_else(|_| {
                panic!("{language:?}:\n{}", String::from_utf8_lossy(&damaged))
            }));
    }
    assert!(accepted > 100, "only {accepted} damaged programs got as far as running");
}
