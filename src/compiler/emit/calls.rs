//! The call graph: which functions call which. It tells whether a program is recursive, and so
//! whether it needs more stack than a real machine gives to a process.

use crate::compiler::ir::{ExprKind, FunctionId, Program, Stmt};

pub(super) struct CallGraph {
    /// For each function, those that it calls, each once.
    pub callees: Vec<Vec<FunctionId>>,
    /// For each function, those that call it, each once.
    pub callers: Vec<Vec<FunctionId>>,
}

impl CallGraph {
    pub fn new(program: &Program) -> CallGraph {
        let mut callees = vec![Vec::new(); program.functions.len()];
        let mut callers = callees.clone();
        for caller in program.function_ids() {
            Stmt::visit_expressions(&program[caller].body, &mut |expr| {
                if let ExprKind::Call(callee, _) = expr.kind
                    && callers[callee.0].last() != Some(&caller)
                {
                    callers[callee.0].push(caller);
                    callees[caller.0].push(callee);
                }
            });
        }
        CallGraph { callees, callers }
    }

    /// Whether the stack that a process starts with may be too small, although the VM's is not.
    pub fn needs_large_stack(&self, program: &Program) -> bool {
        /// Well within the smallest stack of a common system, which is 1 MiB.
        const SAFE_BYTES: u64 = 256 << 10;
        const BYTES_FOR_A_CALL: u64 = 128;
        let variables = program.functions.iter().flat_map(|function| &function.locals);
        let cells: u64 = variables.map(|&id| program[id].ty.cells() as u64).sum();
        let bytes = 8 * cells + BYTES_FOR_A_CALL * program.functions.len() as u64;
        bytes > SAFE_BYTES || self.has_cycle()
    }

    /// Removes each function whose callees have all been removed. Any that remain lead to a cycle.
    fn has_cycle(&self) -> bool {
        let mut waiting: Vec<usize> = self.callees.iter().map(Vec::len).collect();
        let mut leaves: Vec<usize> = (0..waiting.len()).filter(|&id| waiting[id] == 0).collect();
        while let Some(leaf) = leaves.pop() {
            for &FunctionId(caller) in &self.callers[leaf] {
                waiting[caller] -= 1;
                if waiting[caller] == 0 {
                    leaves.push(caller);
                }
            }
        }
        waiting.iter().any(|&callees| callees > 0)
    }
}
