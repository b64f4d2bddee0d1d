//! Where the globals lie.
//!
//! The address of an array takes three steps, `pushgp pushi N padd`, but that of the array at cell 0
//! only one. So the array that is used most goes first.

use crate::compiler::tac::analysis::calls::callees_first;
use crate::compiler::tac::analysis::frequency::{LIMIT, TURNS, frequencies};
use crate::compiler::tac::analysis::loops::Loops;
use crate::compiler::tac::{Checks, Code, Graph, Kind, Op};

pub(super) struct Globals {
    /// Their numbers, from cell 0 up.
    pub order: Vec<usize>,
    /// For each, its first cell.
    pub offsets: Vec<i32>,
}

impl Globals {
    pub fn new(code: &Code) -> Globals {
        let arrays_on_heap = code.tables.checks == Checks::All;
        let mut order: Vec<usize> = (0..code.globals.len()).collect();
        if !arrays_on_heap && let Some(first) = busiest_array(code) {
            order[..=first].rotate_right(1);
        }
        let (mut offsets, mut next) = (vec![0; order.len()], 0_i32);
        for &number in &order {
            offsets[number] = next;
            next = next.saturating_add(if arrays_on_heap {
                1
            } else {
                code.globals[number].ty.cells()
            });
        }
        Globals { order, offsets }
    }
}

fn busiest_array(code: &Code) -> Option<usize> {
    let arrays = (0..code.globals.len()).filter(|&number| code.globals[number].is_array());
    if arrays.clone().count() < 2 {
        return arrays.min();
    }
    // How often each global is read, and each function called.
    let mut reads = vec![0.0_f64; code.globals.len()];
    let mut calls = vec![0.0_f64; code.functions.len()];
    calls[code.index_of(code.entry)] = 1.0;
    for index in callees_first(code).into_iter().rev() {
        let function = &code.functions[index];
        let is_recursive = function.callees().any(|callee| callee == function.id);
        let runs = calls[index].min(LIMIT) * if is_recursive { TURNS } else { 1.0 };
        let graph = Graph::new(function);
        for (block, frequency) in graph.blocks.iter().zip(frequencies(&graph, &Loops::new(&graph)))
        {
            for instruction in &function.body[block.range.clone()] {
                if let Op::Call(callee) = instruction.op {
                    calls[code.index_of(callee)] += runs * frequency;
                }
                for var in instruction.reads() {
                    if let Kind::Global(number) = function[var].kind {
                        reads[number] += runs * frequency;
                    }
                }
            }
        }
    }
    arrays.rev().max_by(|&a, &b| reads[a].total_cmp(&reads[b]))
}
