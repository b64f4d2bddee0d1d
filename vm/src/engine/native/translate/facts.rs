//! What is known at a point in the code, so that no guard or load is emitted twice.
//!
//! Cranelift merges repeated arithmetic, but not repeated guards. And to see that two guards are
//! the same, the translator has to see that two `j - 1` are.

use std::mem::{Discriminant, discriminant};

use cranelift_codegen::ir::{Opcode, Value};

use super::Translator;
use crate::engine::native::kind::Operand;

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
    /// They lead to one that holds an integer. This stays true when integers are stored.
    HoldsInteger(Value, Value),
    /// A cell in memory holds this operand.
    Holds(Place, Operand),
}

impl Fact {
    /// The index or the bounded integer that the fact is about.
    fn subject(&mut self) -> Option<&mut Value> {
        match self {
            Fact::Within(value, ..) | Fact::Indexes(_, value) | Fact::HoldsInteger(_, value) => {
                Some(value)
            }
            _ => None,
        }
    }

    /// The same fact about `new`, if this one is about `old`.
    fn restated(mut self, old: Value, new: Value) -> Option<Fact> {
        let subject = self.subject()?;
        if *subject != old {
            return None;
        }
        *subject = new;
        Some(self)
    }
}

/// Identifies a fact from one pass to the next. Its values cannot, as each pass renumbers them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Name {
    /// Where it was learnt.
    pc: usize,
    sort: Discriminant<Fact>,
    /// How many times it has been restated for a block's parameter.
    restatements: usize,
}

/// A parameter of a block, and the value that one path gives it.
pub(super) type Binding = (Value, Value);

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

/// The facts that hold at one point, oldest first.
#[derive(Clone, Debug, Default)]
pub(super) struct Facts(Vec<(Fact, Name)>);

impl Translator<'_, '_> {
    pub(super) fn learn(&mut self, fact: Fact) {
        let name = Name { pc: self.pc, sort: discriminant(&fact), restatements: 0 };
        self.frame.facts.add(fact, name);
    }
}

impl Facts {
    fn add(&mut self, fact: Fact, name: Name) {
        if self.has(fact) {
            return;
        } else if self.0.len() == MOST_FACTS {
            self.0.remove(0);
        }
        self.0.push((fact, name));
    }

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

    /// The single globals whose values are known: the number of each, its place and its value.
    pub(super) fn globals(&self) -> Vec<(i32, Place, Operand)> {
        let global = |(fact, _): &(Fact, Name)| match *fact {
            Fact::Holds(place @ Place { zone: Zone::Globals(low, high), .. }, operand) => {
                (low == high).then_some((low, place, operand))
            }
            _ => None,
        };
        self.0.iter().filter_map(global).collect()
    }

    /// Forgets the value of every cell that a store of an integer to `zone` may have changed.
    pub(super) fn overwrite_with_integer(&mut self, zone: Zone) {
        self.0.retain(|it| !matches!(it.0, Fact::Holds(place, _) if place.zone.may_overlap(zone)));
    }

    /// The same for any other write, which may change a cell's kind too.
    pub(super) fn overwrite(&mut self, zone: Zone) {
        self.overwrite_with_integer(zone);
        self.0.retain(|it| !matches!(it.0, Fact::HoldsInteger(..)));
    }

    /// Copies the facts about the values that this path passes to a block onto its parameters. So
    /// what one iteration of a loop finds out about `a[j - 1]`, the next knows about `a[j]`.
    pub(super) fn restate(&mut self, bindings: &[Binding]) {
        for (fact, name) in self.0.clone() {
            let name = Name { restatements: name.restatements + 1, ..name };
            for &(parameter, argument) in bindings {
                if let Some(restated) = fact.restated(argument, parameter) {
                    self.add(restated, name);
                }
            }
        }
    }

    /// Keeps only the facts for whose names `is_kept` is true.
    pub(super) fn keep(&mut self, is_kept: impl Fn(Name) -> bool) {
        self.0.retain(|(_, name)| is_kept(*name));
    }

    /// Takes out a block's facts that do not hold on another `path` to it, and gives their names.
    pub(super) fn refute(&mut self, path: &Facts, bindings: &[Binding]) -> Vec<Name> {
        let is_refuted = |(fact, _): &mut (Fact, Name)| {
            let on_path = bindings.iter().find_map(|&(old, new)| fact.restated(old, new));
            !path.has(on_path.unwrap_or(*fact))
        };
        self.0.extract_if(.., is_refuted).map(|(_, name)| name).collect()
    }
}
