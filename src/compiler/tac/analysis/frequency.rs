//! A guess at how often each block runs, for deciding whether a change pays.
//!
//! A loop is taken to go round eight times, and any other test to go each way half of the time.

use super::loops::Loops;
use crate::compiler::tac::Graph;

pub(crate) const TURNS: f64 = 8.0;
/// Keeps the products of long chains of tests and loops from reaching zero or infinity.
pub(crate) const LIMIT: f64 = 1e100;

/// For each block, how often it runs in one call of its function.
pub(crate) fn frequencies(graph: &Graph, loops: &Loops) -> Vec<f64> {
    let mut frequencies = vec![0.0_f64; graph.blocks.len()];
    frequencies[0] = 1.0;
    for (index, block) in graph.blocks.iter().enumerate() {
        let own_loop = loops.innermost[index];
        if own_loop.is_some_and(|number| loops.all[number].header == index) {
            frequencies[index] *= TURNS;
        }
        frequencies[index] = frequencies[index].clamp(1.0 / LIMIT, LIMIT);
        let leaves_loop = |next: usize| own_loop.is_some_and(|it| !loops.contains(it, next));
        let has_exit = block.successors.iter().any(|&next| leaves_loop(next));
        for &next in &block.successors {
            let share = match block.successors.len() {
                1 => 1.0,
                _ if leaves_loop(next) => 1.0 / TURNS,
                _ if has_exit => 1.0 - 1.0 / TURNS,
                _ => 0.5,
            };
            if next > index {
                frequencies[next] += frequencies[index] * share;
            }
        }
    }
    frequencies
}
