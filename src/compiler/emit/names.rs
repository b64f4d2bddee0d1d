//! Hands out names that are unique, and as near to the source's as they can be.

use std::collections::{HashMap, HashSet};

/// The names that are in use in one name space of the generated code.
pub(crate) struct Names {
    separator: char,
    taken: HashSet<String>,
    /// Each claim in order: the name that was wanted, and the number that made it unique.
    claims: Vec<(String, usize)>,
    /// The last number given to each name, so that the search for a free one starts from there.
    numbers: HashMap<String, usize>,
}

impl Names {
    /// A name that is taken gets `separator` and a number: `x_2`.
    pub fn new(separator: char) -> Names {
        Names { separator, taken: HashSet::new(), claims: Vec::new(), numbers: HashMap::new() }
    }

    /// Keeps a name from being handed out.
    pub fn reserve(&mut self, name: &str) {
        self.taken.insert(name.to_owned());
    }

    pub fn claim(&mut self, wanted: &str) -> String {
        let mut number = 1;
        while !self.taken.insert(self.numbered(wanted, number)) {
            let last = self.numbers.entry(wanted.to_owned()).or_insert(1);
            *last += 1;
            number = *last;
        }
        self.claims.push((wanted.to_owned(), number));
        self.numbered(wanted, number)
    }

    /// How many names have been claimed and not released.
    pub fn count(&self) -> usize {
        self.claims.len()
    }

    /// Frees the names that were claimed after the first `count`, as the end of a scope does.
    pub fn release(&mut self, count: usize) {
        for (wanted, number) in self.claims.split_off(count).into_iter().rev() {
            self.taken.remove(&self.numbered(&wanted, number));
            if number > 1 {
                self.numbers.insert(wanted, number - 1);
            }
        }
    }

    fn numbered(&self, name: &str, number: usize) -> String {
        if number == 1 { name.to_owned() } else { format!("{name}{}{number}", self.separator) }
    }
}

/// A name in ASCII letters, digits and `_`, and short enough for any tool.
pub(crate) fn plain(name: &str) -> String {
    const LONGEST: usize = 200;
    name.chars().take(LONGEST).map(|c| if c.is_ascii_alphanumeric() { c } else { '_' }).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_numbered_name_avoids_one_that_the_source_has() {
        let mut names = Names::new('_');
        let claimed = ["x", "x_2", "x", "x_3"].map(|name| names.claim(name));
        assert_eq!(claimed, ["x", "x_2", "x_3", "x_3_2"]);
        names.release(1);
        assert_eq!(["x_2", "x"].map(|name| names.claim(name)), ["x_2", "x_3"]);
    }
}
