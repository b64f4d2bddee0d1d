//! Hands out names that are unique, and as near to the source's as they can be.

use std::collections::{HashMap, HashSet};

/// The names that are in use in one name space of the generated code.
pub(super) struct Names {
    separator: char,
    taken: HashSet<String>,
    in_order: Vec<String>,
    /// The number that each name was last given, so that many alike need no long search.
    numbers: HashMap<String, usize>,
}

impl Names {
    /// A name that is taken gets `separator` and a number: `x_2`.
    pub fn new(separator: char) -> Names {
        Names { separator, taken: HashSet::new(), in_order: Vec::new(), numbers: HashMap::new() }
    }

    pub fn claim(&mut self, wanted: &str) -> String {
        let mut name = wanted.to_owned();
        while !self.taken.insert(name.clone()) {
            let number = self.numbers.entry(wanted.to_owned()).or_insert(1);
            *number += 1;
            name = format!("{wanted}{}{number}", self.separator);
        }
        self.in_order.push(name.clone());
        name
    }

    /// How many names are in use.
    pub fn count(&self) -> usize {
        self.in_order.len()
    }

    /// Frees all but the first `count` names, as the end of a scope does.
    pub fn release(&mut self, count: usize) {
        for name in self.in_order.drain(count..) {
            self.taken.remove(&name);
        }
    }
}

/// A name in ASCII letters, digits and `_`, and short enough for any tool.
pub(super) fn plain(name: &str) -> String {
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
        assert_eq!(["x_2", "x"].map(|name| names.claim(name)), ["x_2", "x_4"]);
    }
}
