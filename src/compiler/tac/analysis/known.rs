//! A short list of facts that hold on every path to a point, such as "`x` is 5".
//!
//! Forgetting such a fact is always safe: it can only cost an optimisation. So the passes keep just
//! the newest, and their time and memory grow in proportion to the length of the function.

use std::rc::Rc;

/// How many facts a pass keeps at any point.
const MOST_FACTS: usize = 32;

#[derive(Clone, PartialEq)]
pub(crate) struct Known<Subject, Fact> {
    /// The oldest first. Many blocks have the same facts, so a list is copied only when it changes.
    entries: Rc<Vec<(Subject, Fact)>>,
}

impl<Subject: Copy + Eq, Fact: Copy + Eq> Known<Subject, Fact> {
    pub fn nothing() -> Self {
        Known { entries: Rc::default() }
    }

    pub fn get(&self, subject: Subject) -> Option<Fact> {
        self.entries.iter().find(|entry| entry.0 == subject).map(|entry| entry.1)
    }

    pub fn subjects(&self) -> impl Iterator<Item = Subject> {
        self.entries.iter().map(|entry| entry.0)
    }

    /// Records a fact, and forgets the oldest if there are too many.
    pub fn learn(&mut self, subject: Subject, fact: Fact) {
        self.learn_without_limit(subject, fact);
        if self.entries.len() > MOST_FACTS {
            Rc::make_mut(&mut self.entries).remove(0);
        }
    }

    pub fn learn_without_limit(&mut self, subject: Subject, fact: Fact) {
        self.forget_if(|old, _| *old == subject);
        Rc::make_mut(&mut self.entries).push((subject, fact));
    }

    pub fn forget_if(&mut self, is_stale: impl Fn(&Subject, &Fact) -> bool) {
        if self.entries.iter().any(|(subject, fact)| is_stale(subject, fact)) {
            Rc::make_mut(&mut self.entries).retain(|(subject, fact)| !is_stale(subject, fact));
        }
    }

    /// Keeps the facts that `other` has too.
    pub fn intersect(&mut self, other: &Self) {
        self.merge(other, |ours, theirs| (ours == theirs).then_some(ours));
    }

    /// Keeps the subjects that `other` has too, each with what `combine` makes of its two facts.
    pub fn merge(&mut self, other: &Self, combine: impl Fn(Fact, Fact) -> Option<Fact>) {
        if self.entries == other.entries {
            return;
        }
        // The two lists are mostly in the same order, so each search starts where the last ended.
        let mut start = 0;
        Rc::make_mut(&mut self.entries).retain_mut(|(subject, fact)| {
            let mut indices = (start..other.entries.len()).chain(0..start);
            let found = indices.find(|&index| other.entries[index].0 == *subject);
            start = found.map_or(start, |index| index + 1);
            let combined = found.and_then(|index| combine(*fact, other.entries[index].1));
            *fact = combined.unwrap_or(*fact);
            combined.is_some()
        });
    }
}
