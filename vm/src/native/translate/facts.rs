//! What is known at a point in the code, so that no guard or load is emitted twice.
//!
//! Cranelift merges repeated arithmetic, but not repeated guards. And to see that two guards are
//! the same, the translator has to see that two `j - 1` are.

use cranelift_codegen::ir::{Opcode, Value};

use crate::native::kind::Operand;

/// Old facts are forgotten, which keeps both the search and the lives of registers short.
const MOST_FACTS: usize = 48;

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

#[derive(Clone, Debug, Default)]
pub(super) struct Facts(Vec<Fact>);

impl Facts {
    pub(super) fn add(&mut self, fact: Fact) {
        if self.0.len() == MOST_FACTS {
            self.0.remove(0);
        }
        self.0.push(fact);
    }

    pub(super) fn has(&self, fact: Fact) -> bool {
        self.0.contains(&fact)
    }

    /// The first answer that `ask` gets, newest fact first.
    pub(super) fn find<T>(&self, ask: impl Fn(Fact) -> Option<T>) -> Option<T> {
        self.0.iter().rev().copied().find_map(ask)
    }

    pub(super) fn content_of(&self, place: Place) -> Option<Operand> {
        self.find(|fact| match fact {
            Fact::Holds(known, operand) if known == place => Some(operand),
            _ => None,
        })
    }

    /// Forgets the contents of every cell that a write to `zone` may have changed.
    pub(super) fn overwrite(&mut self, zone: Zone) {
        self.0
            .retain(|fact| !matches!(fact, Fact::Holds(place, _) if place.zone.may_overlap(zone)));
    }

    /// Keeps what is also known on another path.
    pub(super) fn intersect(&mut self, other: &Facts) {
        self.0.retain(|fact| other.has(*fact));
    }
}
