//! `cmc cfg --show`: what the analyses find in each block, in the names that the listing uses.

use serde::Serialize;

use super::cfg::block_name;
use crate::compiler::tac::analysis::aliases::{Aliases, Memory};
use crate::compiler::tac::analysis::available::{Available, Expressions};
use crate::compiler::tac::analysis::calls::call_writes;
use crate::compiler::tac::analysis::dataflow::{self, Problem};
use crate::compiler::tac::analysis::dominators::Dominators;
use crate::compiler::tac::analysis::liveness::Liveness;
use crate::compiler::tac::analysis::loops::Loops;
use crate::compiler::tac::analysis::reaching::Reaching;
use crate::compiler::tac::analysis::set::Set;
use crate::compiler::tac::{Code, Function, Graph, Op, Var};

/// Each block may list something of every instruction. This is the most that blocks times
/// instructions may come to in one function.
const LARGEST_TABLE: usize = 5_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Analysis {
    Liveness,
    Reaching,
    Available,
    Dominators,
    Loops,
}

type Names = Option<Vec<String>>;

/// A field is `None` if it was not asked for, or does not apply to the block.
#[derive(Clone, Default, Serialize)]
pub(super) struct Findings {
    #[serde(skip_serializing_if = "Option::is_none")]
    live_in: Names,
    #[serde(skip_serializing_if = "Option::is_none")]
    live_out: Names,
    /// One for each of the block's instructions that has a result.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub definitions: Option<Vec<Definition>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reaching_in: Names,
    #[serde(skip_serializing_if = "Option::is_none")]
    reaching_out: Names,
    #[serde(skip_serializing_if = "Option::is_none")]
    available_in: Names,
    #[serde(skip_serializing_if = "Option::is_none")]
    available_out: Names,
    #[serde(skip_serializing_if = "Option::is_none")]
    dominators: Names,
    #[serde(skip_serializing_if = "Option::is_none")]
    immediate_dominator: Option<String>,
    /// The headers of the loops that it is in, the innermost first.
    #[serde(skip_serializing_if = "Option::is_none")]
    loops: Names,
    /// Of a header: the blocks of its loop, and those that its back edges come from.
    #[serde(skip_serializing_if = "Option::is_none")]
    loop_blocks: Names,
    #[serde(skip_serializing_if = "Option::is_none")]
    back_edges_from: Names,
}

#[derive(Clone, Serialize)]
pub(super) struct Definition {
    pub name: String,
    text: String,
}

impl Findings {
    /// The lines to print above the block's code.
    pub fn above(&self) -> Vec<String> {
        listed(&[
            ("dominators", &self.dominators),
            ("immediate dominator", &self.immediate_dominator.clone().map(|it| vec![it])),
            ("in the loops of", &self.loops),
            ("header of the loop", &self.loop_blocks),
            ("back edges from", &self.back_edges_from),
            ("live in", &self.live_in),
            ("reaching in", &self.reaching_in),
            ("available in", &self.available_in),
        ])
    }

    pub fn below(&self) -> Vec<String> {
        listed(&[
            ("live out", &self.live_out),
            ("reaching out", &self.reaching_out),
            ("available out", &self.available_out),
        ])
    }
}

/// Each set that there is under its title, as in `live in: {i, n}`. A long one takes several lines.
fn listed(sets: &[(&str, &Names)]) -> Vec<String> {
    const WIDTH: usize = 80;
    let mut lines = Vec::new();
    for (title, names) in sets {
        let Some(names) = names else { continue };
        let mut line = format!("{title}: {{");
        for (index, name) in names.iter().enumerate() {
            if index > 0 && line.len() + name.len() > WIDTH {
                lines.push(line + ",");
                line = " ".repeat(title.len() + 3);
            } else if index > 0 {
                line += ", ";
            }
            line += name;
        }
        lines.push(line + "}");
    }
    lines
}

/// The first function whose findings would be too many to list.
pub(crate) fn too_large(code: &Code) -> Option<&Function> {
    let table = |it: &Function| Graph::new(it).blocks.len().saturating_mul(it.body.len());
    code.functions.iter().find(|function| table(function) > LARGEST_TABLE)
}

pub(super) struct Analyser<'a> {
    analyses: &'a [Analysis],
    call_writes: Vec<Memory>,
}

impl<'a> Analyser<'a> {
    pub fn new(code: &Code, analyses: &'a [Analysis]) -> Analyser<'a> {
        Analyser { analyses, call_writes: call_writes(code) }
    }

    /// The findings of each block.
    pub fn findings(&self, function: &Function) -> Vec<Findings> {
        let (graph, aliases) = (Graph::new(function), Aliases::new(function, &self.call_writes));
        let mut all = vec![Findings::default(); graph.blocks.len()];
        for analysis in self.analyses {
            match analysis {
                Analysis::Liveness => liveness(function, &graph, &aliases, &mut all),
                Analysis::Reaching => reaching(function, &graph, &mut all),
                Analysis::Available => available(function, &graph, &aliases, &mut all),
                Analysis::Dominators => dominators(&graph, &mut all),
                Analysis::Loops => loops(&graph, &mut all),
            }
        }
        all
    }
}

fn liveness(function: &Function, graph: &Graph, aliases: &Aliases, all: &mut [Findings]) {
    let names = |live: Set| Some(live.iter().map(|var| function[Var(var)].name.clone()).collect());
    let live = Liveness::exact(function, aliases).of_blocks(function, graph);
    for (findings, (live_in, live_out)) in all.iter_mut().zip(live) {
        (findings.live_in, findings.live_out) = (names(live_in), names(live_out));
    }
}

/// For each block, the names of a forward problem's facts at its top and at its bottom. A block
/// that no path reaches has no facts.
fn flowing<P: Problem>(
    problem: &P,
    function: &Function,
    graph: &Graph,
    names: impl Fn(&P::Facts) -> Vec<String>,
) -> Vec<(Names, Names)> {
    let mut all = Vec::new();
    for (block, inflow) in graph.blocks.iter().zip(dataflow::solve(problem, function, graph)) {
        let top = inflow.as_ref().map(&names);
        let bottom = inflow.map(|facts| names(&dataflow::across(problem, function, block, facts)));
        all.push((Some(top.unwrap_or_default()), Some(bottom.unwrap_or_default())));
    }
    all
}

fn reaching(function: &Function, graph: &Graph, all: &mut [Findings]) {
    let (mut names, mut count) = (vec![String::new(); function.body.len()], 0);
    for (findings, block) in all.iter_mut().zip(&graph.blocks) {
        let mut definitions = Vec::new();
        for position in block.range.clone().filter(|&it| function.body[it].result.is_some()) {
            count += 1;
            names[position] = format!("d{count}");
            definitions.push(Definition {
                name: names[position].clone(),
                text: function.show(&function.body[position]),
            });
        }
        findings.definitions = Some(definitions);
    }
    let named = |reaching: &Set| reaching.iter().map(|position| names[position].clone()).collect();
    for (findings, sets) in
        all.iter_mut().zip(flowing(&Reaching::new(function), function, graph, named))
    {
        (findings.reaching_in, findings.reaching_out) = sets;
    }
}

fn available(function: &Function, graph: &Graph, aliases: &Aliases, all: &mut [Findings]) {
    let named = |known: &Expressions| {
        // The textbook's expressions are those of operators, and not calls of the run-time system.
        let operators = known.subjects().filter(|it| !matches!(it.op, Op::Builtin(_)));
        operators.map(|it| function.show_operation(it.op, &it.operands)).collect()
    };
    let problem = Available { aliases, numbers_values: false };
    for (findings, sets) in all.iter_mut().zip(flowing(&problem, function, graph, named)) {
        (findings.available_in, findings.available_out) = sets;
    }
}

fn dominators(graph: &Graph, all: &mut [Findings]) {
    let dominators = Dominators::new(graph);
    for (block, findings) in all.iter_mut().enumerate() {
        let dominating =
            (0..graph.blocks.len()).filter(|&other| dominators.dominates(other, block));
        findings.dominators = Some(dominating.map(block_name).collect());
        findings.immediate_dominator = dominators.immediate(block).map(block_name);
    }
}

fn loops(graph: &Graph, all: &mut [Findings]) {
    let loops = Loops::new(graph);
    let mut members = vec![Vec::new(); loops.all.len()];
    for (block, findings) in all.iter_mut().enumerate() {
        findings.loops =
            Some(loops.around(block).map(|it| block_name(loops.all[it].header)).collect());
        for number in loops.around(block) {
            members[number].push(block_name(block));
        }
    }
    for (each, members) in loops.all.iter().zip(members) {
        all[each.header].loop_blocks = Some(members);
        all[each.header].back_edges_from =
            Some(each.latches.iter().copied().map(block_name).collect());
    }
}
