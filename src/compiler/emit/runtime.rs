//! Picks the run-time helpers that a program uses.
//!
//! A back end keeps its helpers in text files of its own language. A marker line starts each, with
//! the names that it defines and, after a colon, the earlier helpers that it needs:
//!
//! ```text
//! //// divide: fail neg
//! ```

use std::collections::HashSet;

pub(super) struct Runtime {
    helpers: Vec<Helper>,
    used: HashSet<&'static str>,
}

struct Helper {
    names: Vec<&'static str>,
    needs: Vec<&'static str>,
    text: &'static str,
}

impl Runtime {
    /// What stands before a file's first marker is its head comment.
    pub fn new(files: &[&'static str], marker: &str) -> Runtime {
        let helper = |piece: &'static str| {
            let (heading, text) = piece.split_once('\n').expect("a helper follows its marker");
            let (names, needs) = heading.split_once(':').unwrap_or((heading, ""));
            let [names, needs] = [names, needs].map(|list| list.split_whitespace().collect());
            Helper { names, needs, text: text.trim() }
        };
        let helpers = files.iter().flat_map(|file| file.split(marker).skip(1)).map(helper);
        Runtime { helpers: helpers.collect(), used: HashSet::new() }
    }

    /// Every name that a helper defines, used or not.
    pub fn names(&self) -> impl Iterator<Item = &'static str> {
        self.helpers.iter().flat_map(|helper| helper.names.iter().copied())
    }

    /// Notes that the program uses a helper, and gives its name back.
    pub fn require(&mut self, name: &'static str) -> &'static str {
        self.used.insert(name);
        name
    }

    /// The helpers that are used and those that they need, in the order of the files.
    pub fn finish(mut self) -> String {
        let mut chosen = Vec::new();
        for helper in self.helpers.iter().rev() {
            let mut is_used = false;
            for name in &helper.names {
                is_used |= self.used.remove(name);
            }
            if is_used {
                self.used.extend(&helper.needs);
                chosen.push(helper.text);
            }
        }
        assert!(self.used.is_empty(), "no earlier helper defines {:?}", self.used);
        let mut text = String::new();
        while let Some(helper) = chosen.pop() {
            // One-line helpers, such as declarations, stand together.
            let is_short = |helper: &str| !helper.contains('\n');
            let is_in_run = is_short(helper) && chosen.last().is_some_and(|next| is_short(next));
            text.extend([helper, if is_in_run { "\n" } else { "\n\n" }]);
        }
        text
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_helper_brings_what_it_needs_and_nothing_else() {
        let files = ["head\n## a\nA\n## b\nB\n## c: a\nC\n", "head\n## d e: c\nD\nE\n## f: b\nF\n"];
        let mut runtime = Runtime::new(&files, "## ");
        runtime.require("e");
        assert_eq!(runtime.finish(), "A\nC\n\nD\nE\n\n");
    }
}
