//! The order in which the fuzzer tries programs.
//!
//! A student's compiler may take a second to start, and one fault can hide all that lies behind it.
//! So the search begins with a tour of the features: a tiny program for each, which uses only the
//! features before it. A fault that it finds is nearly shrunk already. After the tour the programs
//! grow, and wrong programs are mixed in.

use super::feature::{Feature, Features};
use super::generate::{Generated, Plan, Rule, generate, invalid};
use super::random::Random;

/// The most statements that a program usually has, and how much larger one in a while is.
const LARGEST: usize = 60;
const NOW_AND_THEN: usize = 5;
/// A target too small for this many statements is too small for any test.
const LEAST_ROOM: usize = 4;

/// A program that is yet to be generated.
#[derive(Clone, Copy)]
pub(crate) struct Entry {
    pub plan: Plan,
    /// The rule that it is to break.
    pub rule: Option<&'static Rule>,
}

impl Entry {
    /// `None` if its goal cannot be had with the features that are left.
    pub fn generate(self) -> Option<Generated> {
        if let Some(rule) = self.rule {
            return Some(invalid(self.plan, rule));
        }
        let Some(goal) = self.plan.goal else { return Some(generate(self.plan)) };
        if !self.plan.features.usable().has(goal) {
            return None;
        }
        let plans =
            (0..64).map(|more| Plan { seed: self.plan.seed.wrapping_add(more), ..self.plan });
        // In the shortest of a few, the feature is the least likely to lie in code that never runs.
        let fitting = plans.map(generate).filter(|program| program.features.has(goal));
        fitting.take(3).min_by_key(|program| program.text.len())
    }
}

#[derive(Clone)]
pub(crate) struct Schedule {
    /// The features that are still switched on, and the rules that are still to be broken.
    pub features: Features,
    pub rules: Vec<&'static Rule>,
    /// What the tour has yet to visit, the next one last.
    untried_features: Vec<Feature>,
    untried_rules: Vec<&'static Rule>,
    random: Random,
    /// The programs since the tour of the features.
    grown: usize,
    /// How many statements fit the target, as far as is known.
    room: usize,
}

impl Schedule {
    pub fn new(seed: u64, features: Features, rules: Vec<&'static Rule>) -> Schedule {
        let mut untried_features: Vec<Feature> = features.iter().collect();
        untried_features.reverse();
        let untried_rules = rules.iter().rev().copied().collect();
        let (random, room) = (Random::new(seed), LARGEST * NOW_AND_THEN);
        Schedule { features, rules, untried_features, untried_rules, random, grown: 0, room }
    }

    /// The simplest program of all, which only prints a number.
    pub fn plainest(&mut self) -> Entry {
        let plan = Plan { seed: self.random.next(), size: 0, features: Features::NONE, goal: None };
        Entry { plan, rule: None }
    }

    pub fn next_entry(&mut self) -> Entry {
        let seed = self.random.next();
        let mut plan = Plan { seed, size: 1, features: self.features, goal: None };
        if let Some(goal) = self.untried_features.pop() {
            plan.features = self.features.iter().filter(|&feature| feature <= goal).collect();
            return Entry { plan: Plan { goal: Some(goal), ..plan }, rule: None };
        }
        self.grown += 1;
        if self.grown.is_multiple_of(2) {
            while let Some(rule) = self.untried_rules.pop() {
                if self.rules.iter().any(|wanted| wanted.name == rule.name) {
                    return Entry { plan: Plan { size: 0, ..plan }, rule: Some(rule) };
                }
            }
        }
        if self.grown.is_multiple_of(10) {
            // A guess at the room that was too cautious is not for ever.
            self.room += 1;
        }
        let mut largest = LARGEST.min(8 + self.grown / 4);
        if self.grown > 1000 && self.random.chance(2) {
            largest *= NOW_AND_THEN;
        }
        let largest = largest.min(self.room);
        plan.size = largest - self.random.below(largest * 3 / 4);
        let rule = if self.random.chance(5) { self.random.pick_any(&self.rules) } else { None };
        Entry { plan, rule }
    }

    /// Learns that a program of this size does not fit the target's memory.
    pub fn too_big(&mut self, size: usize) {
        self.room = self.room.min(size * 4 / 5).max(LEAST_ROOM);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::compiler::options::Options;
    use crate::tools::testgen::{Reference, Specimen};

    /// The program as the reference sees it, which reads its text and knows nothing of its making.
    fn examine(program: Generated) -> Specimen {
        let options = Options { extended: true, ..Options::default() };
        let (name, arguments, limits) = ("p.cm".into(), Vec::new(), cmvm::Limits::default());
        let reference = Reference { name, options, arguments, limits };
        let specimen = reference.examine(program.text, program.input).ok().expect("it is defined");
        assert_eq!(specimen.output, program.output, "{}", specimen.text);
        assert!(!specimen.doubts.depends_on_order && !specimen.doubts.reads_unset_global);
        specimen
    }

    #[test]
    fn the_tour_shows_each_feature_with_none_that_comes_later() {
        let mut schedule = Schedule::new(1, Features::all(true), Vec::new());
        let mut unseen = Features::all(true);
        for &goal in Feature::ALL {
            if let Some(program) = schedule.next_entry().generate() {
                let specimen = examine(program);
                assert_eq!(specimen.features.iter().last(), Some(goal), "{}", specimen.text);
                unseen = unseen - specimen.features;
            }
        }
        assert_eq!(Vec::from_iter(unseen.iter()), []);
    }

    #[test]
    fn each_feature_can_be_left_out() {
        for (seed, &feature) in (0..).zip(Feature::ALL) {
            let features = Features::all(true) - Features::of(&[feature]);
            let specimen =
                examine(generate(Plan { seed, size: 30, features, goal: Some(feature) }));
            assert!(!specimen.features.has(feature), "{feature:?}\n{}", specimen.text);
        }
    }
}
