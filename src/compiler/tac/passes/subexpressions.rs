//! Common subexpression elimination: reuse a value that every path has computed already.
//!
//! ```text
//! t1 = i * n                   t1 = i * n
//! t2 = t1 + j                  t2 = t1 + j
//! t3 = a[t2]            ►      t3 = a[t2]
//! t4 = i * n                   t4 = t1
//! t5 = t4 + j                  t5 = t2
//! b[t5] = t3                   b[t5] = t3
//! ```
//!
//! A value that is kept needs a slot, which costs two steps. So `i + 1`, at three steps, is not
//! worth keeping for a branch that may never be taken.

use std::collections::BTreeMap;

use super::Log;
use crate::compiler::tac::analysis::aliases::Aliases;
use crate::compiler::tac::analysis::available::{Available, Expression, Holder};
use crate::compiler::tac::analysis::dataflow;
use crate::compiler::tac::analysis::frequency::frequencies;
use crate::compiler::tac::analysis::loops::Loops;
use crate::compiler::tac::analysis::uses::Uses;
use crate::compiler::tac::{Function, Graph, Op};

/// The steps that it takes to keep a value: one to store it, and one to load it for its first use.
const PRICE_OF_A_SLOT: f64 = 2.0;
/// The price is paid every time, but the arm of an `if` often runs far less than half of the time.
const TRUST_IN_A_BRANCH: f64 = 0.4;

pub(super) fn run(function: &mut Function, aliases: &Aliases, log: &mut Log) {
    let graph = Graph::new(function);
    // For each instruction whose value is available, where that is.
    let mut holders: BTreeMap<usize, Holder> = BTreeMap::new();
    let problem = Available { aliases, numbers_values: true };
    dataflow::visit(&problem, function, &graph, |function, position, known| {
        let instruction = &function.body[position];
        if instruction.op.is_expression()
            && let Some(holder) =
                Expression::new(instruction.op, &instruction.operands, known).holder(known)
        {
            holders.insert(position, holder);
        }
    });
    if holders.is_empty() {
        return;
    }
    let mut repeats: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for (&position, holder) in &holders {
        repeats.entry(holder.origin).or_default().push(position);
    }

    let uses = Uses::new(function);
    let (costs, frequencies) =
        (uses.tree_costs(function), frequencies(&graph, &Loops::new(&graph)));
    let frequency = |position: usize| frequencies[graph.block_at(position)];
    // The root of a tree comes after its branches, so from the last origin up the largest go first.
    for (origin, mut positions) in repeats.into_iter().rev() {
        positions.retain(|position| holders.contains_key(position));
        let Some(first) = positions.first() else { continue };
        let needs_slot = holders[first].operand.as_var().is_some_and(|it| uses.is_intermediate(it));
        let price = if needs_slot { PRICE_OF_A_SLOT * frequency(origin) } else { 0.0 };
        let mut saving = 0.0;
        for &position in &positions {
            let is_in_a_branch = frequency(position) <= frequency(origin) / 2.0;
            let trust = if is_in_a_branch { TRUST_IN_A_BRANCH } else { 1.0 };
            saving += (costs[position] - 1.0) * frequency(position) * trust;
        }
        if saving < price {
            continue;
        }
        // The branches of a tree that is reused are replaced too, or a division would have to stay.
        while let Some(position) = positions.pop() {
            let Some(holder) = holders.remove(&position) else { continue };
            let instruction = &function.body[position];
            let branches = instruction.reads().filter(|&var| uses.is_intermediate(var));
            positions.extend(branches.filter_map(|var| uses.definition(var)));
            log.note(instruction.span, || {
                let (repeat, holder) =
                    (function.show(instruction), function.show_operand(holder.operand));
                format!("{repeat} is available in {holder}: reused")
            });
            function.body[position].change(Op::Copy, vec![holder.operand]);
        }
    }
}
