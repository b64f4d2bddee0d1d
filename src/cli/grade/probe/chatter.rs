//! Patterns for the text that is not wanted: what a compiler prints around its code, and what its
//! programs print around their numbers.

use super::draft::{pattern_like, pattern_of};
use super::target::{Line, Target};
use crate::cli::grade::toolchain::{pattern, without};

/// Patterns that leave only the code in each of `texts`, which a compiler printed for right programs.
pub(super) fn around_code(texts: &[String], target: Target) -> Vec<String> {
    let mut cleaner = Cleaner { texts: texts.to_vec(), target, patterns: Vec::new() };
    // A listing differs from program to program, so it is taken out by the line at its edge.
    if let Some(last) =
        cleaner.common(|parts| parts.before.last().filter(|_| parts.before.len() > 1))
    {
        cleaner.try_pattern(format!(r"(?s)\A.*^{last}\n"));
    }
    if let Some(last) =
        cleaner.common(|parts| parts.before.last().filter(|_| parts.before.len() > 1))
    {
        cleaner.try_pattern(format!(r"(?s)\A.*?^{last}\n"));
    }
    if let Some(first) =
        cleaner.common(|parts| parts.after.first().filter(|_| parts.after.len() > 1))
    {
        cleaner.try_pattern(format!(r"(?s)^{first}$.*"));
    }
    for index in 0..texts.len() {
        let parts = Parts::of(&cleaner.texts[index], target);
        for line in [parts.before, parts.among, parts.after].concat() {
            let first_word = line.split_whitespace().next().unwrap_or_default();
            if !cleaner.try_pattern(format!(r"^[ \t]*{}.*\n?", pattern_like(first_word))) {
                cleaner.try_pattern(format!(r"^{}$\n?", pattern_like(&line)));
            }
        }
    }
    cleaner.patterns
}

/// The lines of a text that are not code.
#[derive(Default)]
struct Parts {
    before: Vec<String>,
    among: Vec<String>,
    after: Vec<String>,
    /// The number of the other lines.
    code: usize,
}

impl Parts {
    fn of(text: &str, target: Target) -> Parts {
        let mut parts = Parts::default();
        for line in text.lines() {
            match target.classify(line) {
                Line::Neutral => {}
                Line::Other if parts.code == 0 => parts.before.push(line.to_owned()),
                Line::Other => parts.after.push(line.to_owned()),
                Line::Code => {
                    parts.code += 1;
                    parts.among.append(&mut parts.after);
                }
            }
        }
        // A line among the code that is a single word and a number is more likely a wrong
        // instruction, and taking it out would hide the compiler's mistake.
        let is_like_code = |line: &str| {
            let mut words = line.split_whitespace();
            words.next().is_some_and(|word| word.chars().all(char::is_alphabetic))
                && words.all(|word| word.parse::<f64>().is_ok())
        };
        parts.among.retain(|line| target.is_ours() && !is_like_code(line));
        parts
    }
}

/// Texts, after the patterns that have been chosen so far.
struct Cleaner {
    texts: Vec<String>,
    target: Target,
    patterns: Vec<String>,
}

impl Cleaner {
    /// The pattern for the line that `pick` picks, if that is alike in all the texts.
    fn common(&self, pick: impl Fn(&Parts) -> Option<&String>) -> Option<String> {
        let line =
            |text: &String| pick(&Parts::of(text, self.target)).map(|line| pattern_like(line));
        let first = line(self.texts.first()?)?;
        self.texts.iter().all(|text| line(text).as_ref() == Some(&first)).then_some(first)
    }

    /// Chooses a pattern if it takes something out, and no code.
    fn try_pattern(&mut self, text: String) -> bool {
        const MOST_PATTERNS: usize = 40;
        let Ok(regex) = pattern(&text) else { return false };
        let regexes = [regex];
        let cleaned: Vec<String> = self.texts.iter().map(|it| without(&regexes, it)).collect();
        if cleaned == self.texts || self.patterns.len() == MOST_PATTERNS {
            return true;
        }
        let code = |text: &String| Parts::of(text, self.target).code;
        if !cleaned.iter().map(code).eq(self.texts.iter().map(code)) {
            return false;
        }
        self.texts = cleaned;
        self.patterns.push(text);
        true
    }
}

/// Patterns for all but the numbers in `output`, which should be `first` and `second` on two lines.
/// It is taken to be: a banner, then each number between a prefix and a suffix, then a farewell.
pub(super) fn around_numbers(output: &str, [first, second]: [&str; 2]) -> Vec<String> {
    let Some((before, rest)) = output.split_once(first) else { return Vec::new() };
    let Some((between, after)) = rest.split_once(second) else { return Vec::new() };
    let (suffix, prefix) = match between.split_once('\n') {
        Some((suffix, prefix)) => (suffix, prefix.trim_start_matches('\n')),
        None if before.ends_with(between.trim_start()) => ("", between.trim_start()),
        // This is all that keeps the numbers apart.
        None => ("", ""),
    };
    let banner = before.strip_suffix(prefix).unwrap_or(before);
    let farewell = after.strip_prefix(suffix).unwrap_or(after);
    let farewell = farewell.strip_prefix('\n').unwrap_or(farewell);
    let mut patterns = Vec::new();
    let mut add = |text: &str, pattern: String| {
        if !text.trim().is_empty() {
            patterns.push(pattern);
        }
    };
    add(banner, format!(r"\A{}", pattern_like(banner)));
    add(farewell, format!(r"{}\z", pattern_like(farewell)));
    add(prefix, pattern_of(prefix));
    add(suffix, format!("{}$", pattern_of(suffix)));
    patterns
}

/// The pattern for the prompt in the output of a program that reads twice and then prints `result`.
pub(super) fn prompt(output: &str, result: &str) -> Option<String> {
    let (prompts, _) = output.rsplit_once(result)?;
    let (first, second) = prompts.split_at_checked(prompts.len() / 2)?;
    (first == second && !first.trim().is_empty()).then(|| pattern_of(first))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cleaned(patterns: &[String], text: &str) -> String {
        without(&patterns.iter().map(|it| pattern(it).unwrap()).collect::<Vec<_>>(), text)
    }

    #[test]
    fn a_listing_that_was_never_seen_is_taken_out_too() {
        let text = |tree: &str| {
            format!("Tree: {tree}\n-----\npushi 1\n[ok] 3 lines\nwritei\n-----\nDone\n")
        };
        let patterns = around_code(&[text("(a)"), text("(b\n (c))")], Target::Minho);
        assert_eq!(cleaned(&patterns, &text("(if\n  x + y)")), "pushi 1\nwritei\n");
    }

    #[test]
    fn a_wrong_instruction_is_no_chatter() {
        assert!(around_code(&["pushi 1\npushii 2\nadd\n".to_owned()], Target::Minho).is_empty());
    }

    #[test]
    fn a_banner_prefixes_and_a_farewell_are_taken_out() {
        let output = "Sim 1.0\nOutput : 4217;\nOutput : 38;\nhalted after 12 steps\n";
        let patterns = around_numbers(output, ["4217", "38"]);
        assert_eq!(cleaned(&patterns, "Sim 1.0\nOutput : -5;\nhalted after 900 steps\n"), "-5\n");
    }
}
