//! `cmc gen`, `cmc fuzz` and `cmc reduce`.

#[cfg(unix)]
mod fuzz;
mod generate;
#[cfg(unix)]
mod reduce;

/// A `--compiler` that is ours, with its assembly put through a sed script.
#[cfg(unix)]
fn planted(script: &str) -> String {
    shell(r#"a=$("$0" asm "$1") && printf '%s\n' "$a" | sed "$2""#, script)
}

/// A `--compiler` that is a shell script, in which `$0` is `cmc`, `$1` the source and `$2` the word.
#[cfg(unix)]
fn shell(script: &str, word: &str) -> String {
    shlex::try_join(["sh", "-c", script, crate::commands::CMC, "{}", word]).unwrap()
}
