//! Generates programs that test a compiler, and shrinks those on which it fails.

mod feature;
mod generate;
mod model;
mod names;
mod random;

pub(crate) use feature::{Feature, Features};
pub(crate) use generate::{Generated, HoldsIn, Plan, RULES, Rule, generate, invalid};
pub(crate) use random::Random;
