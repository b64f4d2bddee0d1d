//! What is known at a point in the code, so that no guard or load is emitted twice.
//!
//! Cranelift merges repeated arithmetic, but not repeated guards. And to see that two guards are
//! the same, the translator has to see that two `j - 1` are.

use cranelift_codegen::ir::{Opcode, Value};

use super::Translator;
use crate::native::kind::Operand;

/// Old facts are forgotten, which keeps both the search and the lives of registers short.
const MOST_FACTS: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fact {
    /// An operation on the first two values has given the third.
    Computed(Opcode, Value, Value, Value),
    /// A cell has been found to hold this operand.
    Unboxed(Value, Operand),
    /// An integer lies within these bounds.
    Within(Value, i32, i32),
    /// An address and an index lead to a cell that exists.
    Indexes(Value, Value),
    /// A cell in memory holds this operand.
    Holds(Place, Operand),
}

/// A cell in memory, by the address and the index that lead to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Place {
    pub(super) base: Value,
    pub(super) index: Value,
    pub(super) zone: Zone,
}

/// Where a place is known to lie.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Zone {
    /// Between these two cells, among the globals.
    Globals(i32, i32),
    /// Between these two positions of the unit's frame, none of which is held.
    Frame(i32, i32),
    /// Anywhere on the stack, so perhaps in a vacant cell.
    Stack,
    Heap,
}

impl Zone {
    fn may_overlap(self, other: Zone) -> bool {
        match (self, other) {
            (Zone::Globals(low, high), Zone::Globals(from, to))
            | (Zone::Frame(low, high), Zone::Frame(from, to)) => low <= to && from <= high,
            (Zone::Heap, _) | (_, Zone::Heap) => self == other,
            _ => self == Zone::Stack || other == Zone::Stack,
        }
    }
}

/// Facts, oldest first, each with the pc at which it was learnt. That names it from pass to pass.
#[derive(Clone, Debug, Default)]
pub(super) struct Facts(Vec<(Fact, usize)>);

impl Translator<'_, '_> {
    pub(super) fn learn(&mut self, fact: Fact) {
        let Facts(facts) = &mut self.frame.facts;
        if facts.len() == MOST_FACTS {
            facts.remove(0);
        }
        facts.push((fact, self.pc));
    }
}

impl Facts {
    pub(super) fn has(&self, fact: Fact) -> bool {
        self.0.iter().any(|(known, _)| *known == fact)
    }

    /// The first answer that `ask` gets, newest fact first.
    pub(super) fn find<T>(&self, ask: impl Fn(Fact) -> Option<T>) -> Option<T> {
        self.0.iter().rev().find_map(|(fact, _)| ask(*fact))
    }

    pub(super) fn content_of(&self, place: Place) -> Option<Operand> {
        self.find(|fact| match fact {
            Fact::Holds(known, operand) if known == place => Some(operand),
            _ => None,
        })
    }

    /// Forgets the contents of every cell that a write to `zone` may have changed.
    pub(super) fn overwrite(&mut self, zone: Zone) {
        self.0.retain(|it| !matches!(it.0, Fact::Holds(place, _) if place.zone.may_overlap(zone)));
    }

    /// Keeps what is also known on another path.
    pub(super) fn intersect(&mut self, other: &Facts) {
        self.0.retain(|(fact, _)| other.has(*fact));
    }

    /// Keeps the facts whose pc is approved of.
    pub(super) fn keep_from(&mut self, is_kept: impl Fn(usize) -> bool) {
        self.0.retain(|(_, pc)| is_kept(*pc));
    }

    /// Where the facts that `other` lacks were learnt.
    pub(super) fn missing_in(&self, other: &Facts) -> impl Iterator<Item = usize> {
        self.0.iter().filter(|(fact, _)| !other.has(*fact)).map(|(_, pc)| *pc)
    }
}
