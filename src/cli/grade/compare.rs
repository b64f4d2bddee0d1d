//! What it takes for a program's output to count as the expected one.

use std::sync::LazyLock;

use regex_lite::Regex;

use super::diff;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Comparison {
    #[default]
    Exact,
    /// The same words, with any white space between them.
    Words,
    /// The same characters, but for white space.
    Characters,
    /// The same numbers by value, with any text between them.
    Numbers,
}

impl Comparison {
    /// The strictest comes first.
    pub const NAMES: [(&str, Comparison); 4] = [
        ("exact", Comparison::Exact),
        ("words", Comparison::Words),
        ("characters", Comparison::Characters),
        ("numbers", Comparison::Numbers),
    ];

    pub fn agrees(self, expected: &str, output: &str) -> bool {
        let comparison = self.for_text(expected);
        comparison.items(expected) == comparison.items(output)
    }

    pub fn diff(self, expected: &str, output: &str) -> String {
        let comparison = self.for_text(expected);
        let item = match comparison {
            Comparison::Exact => "line",
            Comparison::Words => "word",
            Comparison::Characters => "character",
            Comparison::Numbers => "number",
        };
        diff::lines(&comparison.items(expected), &comparison.items(output), item)
    }

    /// A text with words but no numbers is compared by its words, or a silent program would pass.
    fn for_text(self, expected: &str) -> Comparison {
        let is_only_words = || !expected.trim().is_empty() && !NUMBER.is_match(expected);
        if self == Comparison::Numbers && is_only_words() { Comparison::Words } else { self }
    }

    /// The things that are compared, one on each line.
    fn items(self, text: &str) -> String {
        match self {
            Comparison::Exact => plain_line_ends(text),
            Comparison::Words => text.split_whitespace().flat_map(|word| [word, "\n"]).collect(),
            Comparison::Characters => {
                text.chars().filter(|it| !it.is_whitespace()).flat_map(|it| [it, '\n']).collect()
            }
            Comparison::Numbers => NUMBER.find_iter(text).map(|it| value(it.as_str())).collect(),
        }
    }
}

static NUMBER: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"-?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?").expect("it is valid"));

/// A number in the one spelling that its value has, as a line. An integer loses no digit.
fn value(number: &str) -> String {
    match (number.parse::<i128>(), number.parse::<f64>()) {
        (Ok(integer), _) => format!("{integer}\n"),
        // Adding zero turns -0 into 0.
        (_, Ok(real)) => format!("{}\n", real + 0.0),
        _ => format!("{number}\n"),
    }
}

/// An expected file cannot say which line ends it means, so those of an output do not count either.
pub(super) fn plain_line_ends(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

#[cfg(test)]
mod tests {
    use super::Comparison::*;

    #[test]
    fn words_ignore_only_white_space() {
        assert!(Words.agrees("a 1\nb\n", " a\t1 b"));
        assert!(!Words.agrees("1 2\n", "12\n"));
    }

    #[test]
    fn numbers_are_compared_by_value() {
        assert!(Numbers.agrees("5\n-2.50\n0\n", "Output: 5.0, then -25e-1 and -0.0"));
        assert!(!Numbers.agrees("5\n", "-5\n"));
        assert!(!Numbers.agrees("9007199254740993", "9007199254740992"));
        assert!(Numbers.agrees("", "Input: "));
        assert!(!Numbers.agrees("hello\n", ""));
        assert_eq!(Numbers.diff("1 2", "1, 3"), "@@ number 1 @@\n  1\n- 2\n+ 3");
    }
}
