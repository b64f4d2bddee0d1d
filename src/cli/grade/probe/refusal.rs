//! Works out `rejects`, from what a compiler does with wrong programs and never with right ones.

use super::draft::{self, Draft, pattern_like};
use crate::cli::grade::process::Ending;
use crate::cli::grade::toolchain::pattern;
use crate::compiler::diagnostic::list;

/// Words of error messages, in English and Portuguese. The later ones are for a compiler that
/// prints the earlier ones for right programs too, as in `0 errors`.
const ERROR_WORDS: &[&str] = &[
    "erro",
    r"error?\b",
    "error?:",
    r"[1-9]\d* erro",
    "exception",
    "❌|✘|✗",
    "ill?egal",
    "inv[aá]lid",
    "unexpected|inesperad",
    "undeclared|undefined|not declared|not defined|declarad",
    "fail|falh",
];

/// What the compiler did with one program.
pub(super) struct Reaction {
    pub ending: Ending,
    pub has_code: bool,
    pub printed: String,
}

/// One way to refuse.
#[derive(Clone, PartialEq)]
enum Sign {
    Exit,
    NoOutput,
    Prints(String),
}

impl Sign {
    fn is_in(&self, reaction: &Reaction) -> bool {
        match self {
            Sign::Exit => !matches!(reaction.ending, Ending::Exited(0)),
            Sign::NoOutput => !reaction.has_code,
            Sign::Prints(text) => {
                pattern(text).is_ok_and(|regex| regex.is_match(&reaction.printed))
            }
        }
    }

    fn value_and_words(&self) -> (String, &'static str) {
        match self {
            Sign::Exit => (draft::string("exit"), "by its exit code"),
            Sign::NoOutput => (draft::string("no-output"), "by making no code"),
            Sign::Prints(text) => {
                (format!("{{ prints = {} }}", draft::string(text)), "by a message")
            }
        }
    }
}

/// Each of `wrong` is what is wrong with a program, and the reaction to it. `prints_code` tells
/// whether the code is among what the compiler prints.
pub(super) fn work_out(
    draft: &mut Draft,
    right: &[Reaction],
    wrong: &[(&str, Reaction)],
    prints_code: bool,
) {
    let mut remarks = String::new();
    let mut unexplained = Vec::new();
    for (mistake, reaction) in wrong {
        match &reaction.ending {
            Ending::Exited(_) => unexplained.push((*mistake, reaction)),
            ending => remarks += &format!("\nOn {mistake} it {ending}, which is no refusal."),
        }
    }
    let mut signs = candidates(right, wrong, prints_code);
    signs.retain(|sign| !right.iter().any(|reaction| sign.is_in(reaction)));

    // The sign that explains the most is chosen, and of equals the first, until none explains more.
    let mut chosen = Vec::new();
    loop {
        let explained = |sign: &&Sign| unexplained.iter().filter(|(_, it)| sign.is_in(it)).count();
        let Some(best) = signs.iter().rev().max_by_key(explained).filter(|it| explained(it) > 0)
        else {
            break;
        };
        unexplained.retain(|(_, reaction)| !best.is_in(reaction));
        chosen.push(best.value_and_words());
    }
    if !unexplained.is_empty() {
        let mistakes: Vec<String> = unexplained.iter().map(|(it, _)| it.to_string()).collect();
        remarks += &format!("\nIt showed no sign of refusing {}.", list(&mistakes, "or"));
    }
    if chosen.is_empty() {
        draft.doubts.push("how it refuses a program: it refused none of the wrong ones".to_owned());
        let guess = if signs.contains(&Sign::Exit) { Sign::Exit } else { Sign::NoOutput };
        draft.set("rejects", guess.value_and_words().0, &format!("This is a guess.{remarks}"));
        return;
    }
    let (mut values, mut ways): (Vec<String>, Vec<String>) =
        chosen.into_iter().map(|(value, words)| (value, words.to_owned())).unzip();
    ways.dedup();
    let value = if values.len() == 1 { values.remove(0) } else { draft::list(values) };
    draft.set("rejects", value, &format!("It refuses a program {}.{remarks}", list(&ways, "or")));
}

/// The signs that a compiler may give, the surest first.
fn candidates(right: &[Reaction], wrong: &[(&str, Reaction)], prints_code: bool) -> Vec<Sign> {
    let mut signs = vec![Sign::Exit, Sign::NoOutput];
    // A word in one of the code's strings is no message.
    let start = if prints_code { "^[^\"\\n]*" } else { "" };
    for word in ERROR_WORDS {
        let word = if word.contains('|') { format!("({word})") } else { (*word).to_owned() };
        signs.push(Sign::Prints(format!("(?i){start}{word}")));
    }
    // In any other language, a message is a line that starts as none did for a right program.
    let first_word = |line: &str| line.split_whitespace().next().map(pattern_like);
    let usual: Vec<String> =
        right.iter().flat_map(|it| it.printed.lines()).filter_map(first_word).collect();
    for (_, reaction) in wrong {
        let mut words = reaction.printed.lines().filter_map(first_word);
        if let Some(word) = words.find(|word| word.len() > 3 && !usual.contains(word)) {
            signs.push(Sign::Prints(format!(r"^\s*{word}")));
        }
    }
    signs
}
