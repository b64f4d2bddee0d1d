//! What follows from the call graph: an order for the functions, and what a call may change.

use super::aliases::{Aliases, Memory};
use crate::compiler::tac::Code;
use crate::compiler::tac::graph::postorder;

/// The places of the functions in `code`, each after those that it calls, but for recursion.
pub(crate) fn callees_first(code: &Code) -> Vec<usize> {
    let mut callees: Vec<Vec<usize>> = Vec::new();
    for function in &code.functions {
        callees.push(function.callees().map(|id| code.index_of(id)).collect());
    }
    postorder(callees.len(), 0..callees.len(), |index| &callees[index])
}

/// For each function, by its id, the memory that it or anything that it calls may write.
pub(crate) fn call_writes(code: &Code) -> Vec<Memory> {
    let nothing = vec![Memory::NONE; code.tables.function_names.len()];
    let mut writes = nothing.clone();
    let mut callers = vec![Vec::new(); writes.len()];
    for function in &code.functions {
        let (id, aliases) = (function.id.0, Aliases::new(function, &nothing));
        for instruction in &function.body {
            writes[id] = writes[id] | aliases.written_by(instruction);
        }
        for callee in function.callees() {
            callers[callee.0].push(id);
        }
    }
    let mut worklist: Vec<usize> = (0..writes.len()).collect();
    while let Some(callee) = worklist.pop() {
        for &caller in &callers[callee] {
            let both = writes[caller] | writes[callee];
            if both != writes[caller] {
                writes[caller] = both;
                worklist.push(caller);
            }
        }
    }
    writes
}
