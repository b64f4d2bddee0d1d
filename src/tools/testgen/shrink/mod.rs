//! Shrinks a program on which a compiler fails, in any of the languages.
//!
//! A *pass* lists changes that might make the program smaller. The reference looks at each changed
//! program first, and passes on only those that are as well defined as the original. That is cheap,
//! so a pass can afford to guess. The dear thing is a run of the compiler under test, and three
//! things save those: large changes come first, a change that has been tried in the same
//! surroundings is not tried again, and all the code that affects no output is swept away at once.

mod blame;
mod change;
mod layout;
mod outline;
mod symbols;
mod text;
mod trees;

use std::collections::HashSet;
use std::hash::{DefaultHasher, Hash, Hasher};

use cmvm::Limits;

pub(crate) use blame::blame;

use super::feature::{Feature, Features};
use super::reference::{Due, Reference, Specimen};
use crate::compiler::diagnostic::Phase;
use change::{Change, Target};
use outline::{Outline, Size};

/// Runs the compiler under test.
pub(crate) trait Judge {
    /// The first of these on which the compiler fails in the way that is being shrunk.
    fn first_failing(&mut self, candidates: &[Specimen]) -> Option<usize>;

    /// How many candidates it can try at once.
    fn width(&self) -> usize {
        1
    }

    /// Whether it has the time to try every change once more, when nothing new is left.
    fn is_thorough(&self) -> bool {
        false
    }

    /// Whether shrinking should stop where it is.
    fn is_over(&self) -> bool {
        false
    }
}

type Pass = fn(&Outline) -> Vec<Change>;

const PASSES: &[Pass] = &[
    text::delete_comments,
    trees::delete,
    trees::hoist,
    symbols::inline_functions,
    symbols::delete_parameters,
    symbols::propagate_values,
    trees::replace_by_literals,
    symbols::merge_variables,
    symbols::arrays_to_scalars,
    symbols::array_parameters_to_scalars,
    symbols::replace_functions,
    text::delete_brackets,
    text::shrink_input,
    text::shrink_literals,
];

/// The smallest program that still fails, tidied. It gains no feature but the simplest ones, and of
/// those only what is `permitted`, so that it does not slip from one fault to another.
pub(crate) fn shrink(
    reference: &Reference,
    failing: Specimen,
    permitted: Features,
    judge: &mut dyn Judge,
) -> Specimen {
    let gainable = permitted.iter().filter(|&feature| feature <= Feature::EmptyBlock).collect();
    let mut shrinker = Shrinker::new(reference, failing, gainable);
    // Once the output that does not matter is gone, so can be all that only led to it.
    shrinker.run(trees::delete_output, judge);
    shrinker.run_at_once(&[trees::sweep, text::sweep_input], judge);
    while !judge.is_over() {
        let mut has_shrunk = false;
        let had_tried_nothing = shrinker.tried.is_empty();
        for &pass in PASSES {
            has_shrunk |= shrinker.run(pass, judge);
        }
        if !has_shrunk {
            if had_tried_nothing || !judge.is_thorough() {
                break;
            }
            shrinker.tried.clear();
        }
    }
    if !shrinker.run_at_once(&[symbols::rename], judge) {
        shrinker.run(symbols::rename, judge);
    }
    // What the edits leave is hard to read, so it is laid out even if there is no time to test that.
    match judge.is_over() {
        true => shrinker.run(layout::lay_out, &mut Credulous(None)),
        false => shrinker.run(layout::lay_out, judge),
    };
    shrinker.best
}

struct Shrinker<'a> {
    reference: &'a Reference,
    best: Specimen,
    /// The features that a candidate may have though the best so far has not.
    gainable: Features,
    /// The fingerprints of the changes that lost the fault.
    tried: HashSet<u64>,
    /// The fingerprints of the programs that do not have it.
    innocent: HashSet<u64>,
}

/// A changed program that waits for the judge.
struct Waiting {
    /// The place of its change in the pass's list.
    position: usize,
    change: u64,
    program: u64,
}

/// Takes every candidate, so that many changes can be made before the compiler is run once. It
/// stops when the real judge would, if it is given one.
struct Credulous<'a>(Option<&'a dyn Judge>);

impl Judge for Credulous<'_> {
    fn first_failing(&mut self, _candidates: &[Specimen]) -> Option<usize> {
        Some(0)
    }

    fn is_over(&self) -> bool {
        self.0.is_some_and(Judge::is_over)
    }
}

impl<'a> Shrinker<'a> {
    fn new(reference: &'a Reference, best: Specimen, gainable: Features) -> Self {
        Shrinker { reference, best, gainable, tried: HashSet::new(), innocent: HashSet::new() }
    }

    /// Goes once through a pass. Returns whether any change was kept.
    fn run(&mut self, pass: Pass, judge: &mut dyn Judge) -> bool {
        let (mut start, mut has_changed) = (0, false);
        // The list is made anew after each change, and the search goes on from the same place in it.
        while let Some((position, smaller)) = self.search(pass, start, judge) {
            (start, self.best, has_changed) = (position, smaller, true);
        }
        has_changed
    }

    /// Makes all the changes of these passes, and keeps them if the fault is still there. Returns
    /// false if that lost the fault.
    fn run_at_once(&mut self, passes: &[Pass], judge: &mut dyn Judge) -> bool {
        let mut draft = Shrinker::new(self.reference, self.best.clone(), self.gainable);
        let mut has_changed = false;
        while passes.iter().any(|&pass| draft.run(pass, &mut Credulous(Some(judge)))) {
            has_changed = true;
        }
        if has_changed {
            if judge.first_failing(std::slice::from_ref(&draft.best)).is_none() {
                return false;
            }
            self.best = draft.best;
        }
        true
    }

    /// The first change from `start` on that keeps the fault, and the program that it makes.
    fn search(
        &mut self,
        pass: Pass,
        start: usize,
        judge: &mut dyn Judge,
    ) -> Option<(usize, Specimen)> {
        if judge.is_over() {
            return None;
        }
        let outline = Outline::new(self.reference, &self.best);
        let changes = pass(&outline);
        let mut changes = changes.iter().enumerate().skip(start).peekable();
        while changes.peek().is_some() && !judge.is_over() {
            let (mut waiting, mut candidates) = (Vec::<Waiting>::new(), Vec::new());
            while candidates.len() < judge.width()
                && !judge.is_over()
                && let Some((position, change)) = changes.next()
            {
                let key = fingerprint(change.in_context(&outline));
                if self.tried.contains(&key) {
                    continue;
                }
                let Some(candidate) = self.candidate(&outline, change) else { continue };
                let mut program = fingerprint((&candidate.text, &candidate.input));
                if !change.is_cosmetic {
                    program =
                        fingerprint((candidate.text.replace([' ', '\n'], ""), &candidate.input));
                }
                if !self.innocent.contains(&program)
                    && waiting.iter().all(|it| it.program != program)
                {
                    waiting.push(Waiting { position, change: key, program });
                    candidates.push(candidate);
                }
            }
            let failing =
                if candidates.is_empty() { None } else { judge.first_failing(&candidates) };
            for lost in &waiting[..failing.unwrap_or(waiting.len())] {
                self.tried.insert(lost.change);
                self.innocent.insert(lost.program);
            }
            if let Some(index) = failing {
                return Some((waiting[index].position, candidates.swap_remove(index)));
            }
        }
        None
    }

    /// The program from the first variant of a change that gives one fit for the judge.
    fn candidate(&self, outline: &Outline, change: &Change) -> Option<Specimen> {
        let best = &self.best;
        for edits in &change.variants {
            let (text, input) = match change.target {
                Target::Program => (change::apply(&best.text, edits), best.input.clone()),
                Target::Input => (best.text.clone(), change::apply(&best.input, edits)),
            };
            let Some(candidate) = examine_like(self.reference, best, text, input) else { continue };
            if (candidate.features - best.features - self.gainable).is_empty()
                && change.output.allows(&best.output, &candidate.output)
                && (change.is_cosmetic || Size::of(self.reference, &candidate) < outline.size)
            {
                return Some(candidate);
            }
        }
        None
    }
}

/// Examines a program, and gives it if it is as fair a test as the `original`, and of the same kind.
fn examine_like(
    reference: &Reference,
    original: &Specimen,
    text: String,
    input: String,
) -> Option<Specimen> {
    let must_parse = match &original.due {
        Due::Rejection(errors) => errors[0].phase == Phase::Semantic,
        Due::Run | Due::Fault(_) => true,
    };
    if must_parse && !reference.front_end().parses(&reference.source(&text)) {
        return None;
    }
    // Many a change makes a loop endless.
    let limits = Limits { steps: Some(2 * original.steps + 2_000), ..reference.limits };
    let candidate = reference.examine_within(text, input, limits).ok()?;
    (candidate.due.is_like(&original.due) && candidate.doubts.are_among(&original.doubts))
        .then_some(candidate)
}

fn fingerprint(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}
