//! Damages the test programs at random. Whatever comes of it, nothing may panic, and a program
//! that still compiles must do the same on both engines. `.fuzz/` does this for longer.

use cmc::Language;
use fastrand::Rng;

use crate::checks::{self, tools};
use crate::commands::{Case, read, root, scale};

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
    use_damaged_programs(500);
}

#[test]
#[ignore = "needs a minute"]
fn nor_do_six_times_as_many() {
    use_damaged_programs(3000);
}

fn use_damaged_programs(count: usize) {
    let load = |case: Case| {
        (Language::from_path(&case.path).unwrap(), std::fs::read_to_string(root().join(&case.path)))
    };
    let cases = ["programs", "tests"].into_iter().flat_map(Case::all).map(load);
    let mut seeds: Vec<(Language, String)> =
        cases.filter_map(|(language, text)| Some((language, text.ok()?))).collect();
    seeds.retain(|(language, text)| *language != Language::Tiny && (1..4000).contains(&text.len()));
    let assembly =
        |(language, text): &(Language, String)| checks::compile(*language, text.as_bytes());
    let compiled: Vec<String> =
        seeds.iter().step_by(5).filter_map(assembly).map(|it| it.assembly().into()).collect();
    seeds.extend(compiled.into_iter().map(|text| (Language::Assembly, text)));

    let (mut random, mut accepted) = (Rng::with_seed(1), 0);
    for _ in 0..count * scale() {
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
    assert!(accepted > count / 30, "only {accepted} damaged programs got as far as running");
}

/// Checks damaged copies of the samples, each of which starts with a byte that is kept. Returns how
/// many the check found to be of the kind that it is about.
fn damage_and_check(samples: &[(&[u8], String)], rounds: usize, check: fn(&[u8]) -> bool) -> usize {
    let (mut random, mut count) = (Rng::with_seed(2), 0);
    for _ in 0..rounds * scale() {
        let (prefix, text) = &samples[random.usize(..samples.len())];
        let damaged = [*prefix, &mutate(text, text, &mut random)].concat();
        let outcome = std::panic::catch_unwind(|| check(&damaged));
        count += usize::from(
            outcome.unwrap_or_else(|_| panic!("{}", String::from_utf8_lossy(&damaged))),
        );
    }
    count
}

/// The example programs, each with the byte that chooses its language.
fn examples() -> Vec<(&'static [u8], String)> {
    let example = |case: Case| {
        let at = ["cm", "", "at", "mpa", "cj", "lcc"]
            .iter()
            .position(|it| case.name().ends_with(&format!(".{it}")))?;
        Some((&[0, 1, 2, 3, 4, 5][at..=at], read(&case.path).ok()?))
    };
    Case::all("programs").into_iter().filter_map(example).collect()
}

#[test]
fn damaged_programs_get_fixes_that_apply_and_survive_optimising() {
    assert!(damage_and_check(&examples(), 150, tools::fixes_apply) > 20);
    assert!(damage_and_check(&examples(), 150, tools::optimising_changes_nothing) > 10);
}

#[test]
fn damaged_tiny_machine_code_and_toolchain_files_are_read_or_refused() {
    let code = [(&[][..], read("tests/tm/factorial.tm").unwrap())];
    assert!(damage_and_check(&code, 200, tools::tiny_machine_ends) > 20);
    let manual = read("docs/toolchains.md").unwrap();
    let files = manual.split("```toml\n").skip(1).map(|rest| rest.split("```").next().unwrap());
    let files: Vec<_> = files.map(|text| (&[][..], text.to_owned())).collect();
    assert!(damage_and_check(&files, 200, tools::toolchain_is_read) > 20);
}

#[test]
fn damaged_messages_end_neither_server() {
    let rename = r#"{"jsonrpc":"2.0","id":1,"method":"textDocument/rename","params":{"newName":"k","textDocument":{"uri":"file:///p"},"position":{"line":2,"character":5}}}"#;
    let sessions: Vec<_> = examples()
        .into_iter()
        .map(|(prefix, text)| (prefix, format!("{text}\0{rename}")))
        .collect();
    damage_and_check(&sessions, 60, |bytes| {
        tools::language_server_goes_on(bytes);
        true
    });
    let watch =
        r#"{"type":"request","seq":1,"command":"evaluate","arguments":{"expression":"1 + 2"}}"#;
    damage_and_check(&[(&[], watch.to_owned())], 3, |bytes| {
        tools::debug_adapter_goes_on(bytes);
        true
    });
}
