//! Finds the stretches of code that control enters only at the top and leaves only at the bottom.
//!
//! A value can wait on the stack only across such a stretch, or the stack would have different
//! heights on different paths. *Point* `p` lies just before the instruction at position `p`. A jump
//! with one end inside a stretch passes over one of its two end points, and not over the other. So
//! a stretch is closed just when the same jumps pass over both, and we say that the two points are
//! in the same *region*. A `return` is no obstacle, since it can pop whatever there is.

use crate::compiler::tac::Function;

pub(super) struct Regions {
    /// For each point, the first point of its region, and the one before it there, if any.
    firsts: Vec<usize>,
    previous: Vec<Option<usize>>,
}

impl Regions {
    pub fn new(function: &Function) -> Regions {
        let (positions, points) = (function.label_positions(), function.body.len() + 1);
        // The first and the last point that each jump passes over.
        let mut spans = Vec::new();
        let mut ending_at = vec![0; points];
        for (position, instruction) in function.body.iter().enumerate() {
            if let Some(label) = instruction.op.target() {
                let target = positions[label.0 as usize];
                spans.push((position.min(target) + 1, position.max(target)));
                ending_at[position.max(target)] += 1;
            }
        }
        spans.sort_unstable();

        // Two points have the same jumps if they have equally many, and the same newest one. The
        // last point that was seen is kept for each newest jump, and at the end for no jump at all.
        let mut last_seen: Vec<Option<(usize, usize)>> = vec![None; spans.len() + 1];
        let mut regions = Regions { firsts: Vec::new(), previous: Vec::new() };
        let (mut started, mut open, mut count) = (0, Vec::new(), 0);
        for (point, ending) in ending_at.into_iter().enumerate() {
            while spans.get(started).is_some_and(|&(first, _)| first == point) {
                open.push(started);
                (started, count) = (started + 1, count + 1);
            }
            while open.pop_if(|&mut jump| spans[jump].1 < point).is_some() {}
            let newest = open.last().copied().unwrap_or(spans.len());
            let previous = match last_seen[newest].replace((point, count)) {
                Some((earlier, earlier_count)) if earlier_count == count => Some(earlier),
                _ => None,
            };
            regions.firsts.push(previous.map_or(point, |earlier| regions.firsts[earlier]));
            regions.previous.push(previous);
            count -= ending;
        }
        regions
    }

    pub fn are_same(&self, a: usize, b: usize) -> bool {
        self.firsts[a] == self.firsts[b]
    }

    /// The start of the shortest closed stretch that ends at `point`.
    pub fn previous(&self, point: usize) -> Option<usize> {
        self.previous[point]
    }
}
