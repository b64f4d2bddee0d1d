//! Reaching definitions: the assignments whose value a variable may still hold.
//!
//! It flows forward, and the meet is union: `OUT[B] = gen(B) ∪ (IN[B] − kill(B))`. A definition is
//! an instruction with a result, and is known by its position. It kills the other definitions of
//! the same variable. A call or a store through a pointer may assign a variable too, but need not,
//! so it kills nothing.

use super::dataflow::{Direction, Problem};
use super::set::Set;
use crate::compiler::tac::Function;

pub(crate) struct Reaching {
    /// For each variable, all its definitions.
    definitions: Vec<Vec<usize>>,
}

impl Reaching {
    pub fn new(function: &Function) -> Reaching {
        let mut definitions = vec![Vec::new(); function.variables.len()];
        for (position, instruction) in function.body.iter().enumerate() {
            if let Some(result) = instruction.result {
                definitions[result.0].push(position);
            }
        }
        Reaching { definitions }
    }
}

impl Problem for Reaching {
    type Facts = Set;
    const DIRECTION: Direction = Direction::Forward;

    fn boundary(&self, _: &Function) -> Set {
        Set::default()
    }

    fn transfer(&self, reaching: &mut Set, function: &Function, position: usize) {
        if let Some(result) = function.body[position].result {
            for &killed in &self.definitions[result.0] {
                reaching.remove(killed);
            }
            reaching.insert(position);
        }
    }

    fn meet(&self, reaching: &mut Set, other: &Set) {
        reaching.union(other);
    }
}
