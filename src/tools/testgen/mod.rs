//! Generates programs that test a compiler, and shrinks those on which it fails.
//!
//! Nothing here runs the compiler under test. The caller does that, as a [`Judge`].

mod feature;
mod generate;
mod model;
mod names;
mod random;
mod reference;
mod schedule;
mod shrink;

pub(crate) use feature::{Feature, Features};
pub(crate) use generate::{Generated, Plan, RULES, Rule, generate, invalid};
pub(crate) use random::Random;
pub(crate) use reference::{Due, Flaw, Reference, Specimen};
pub(crate) use schedule::{Entry, Schedule};
pub(crate) use shrink::{Judge, blame, shrink};
