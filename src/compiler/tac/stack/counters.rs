//! Keeps the counter of an inner loop on top of the stack.
//!
//! `i = i + 1` takes four steps, but only `pushi 1 add` if `i` is the top cell. So an inner loop
//! works on a copy of the variable that it updates most, which is made just before the loop and
//! copied back just after. The schedule then leaves that copy on the stack, and the peephole pass
//! finds the updates.

use std::collections::BTreeMap;
use std::ops::Range;

use super::regions::Regions;
use crate::compiler::tac::analysis::aliases::Aliases;
use crate::compiler::tac::analysis::uses::Uses;
use crate::compiler::tac::{Function, Instruction, Kind, Op, Operand, Var};

/// How far to look around a loop for its end, and for the counter's first value.
const REACH: usize = 8;

pub(super) fn run(function: &mut Function, aliases: &Aliases) {
    let (regions, uses) = (Regions::new(function), Uses::new(function));
    let (mut additions, mut done) = (Vec::new(), 0);
    for body in inner_loops(function) {
        let Some(stretch) = closed_stretch(function, &regions, &body, done) else { continue };
        done = stretch.end;
        let Some(counter) = most_updated(function, &regions, aliases, &uses, &body, &stretch)
        else {
            continue;
        };
        let copy = function.temporary_like(counter);
        let first_value =
            constant_before(function, counter, stretch.start).unwrap_or(Operand::Var(counter));
        let top = &function.body[body.start];
        additions.push((stretch.start, top.sibling(Op::Copy, Some(copy), vec![first_value])));
        additions
            .push((stretch.end, top.sibling(Op::Copy, Some(counter), vec![Operand::Var(copy)])));
        for instruction in &mut function.body[stretch] {
            instruction.rename(|var| if var == counter { copy } else { var });
        }
    }
    function.splice(additions);
}

/// The positions, from a label to the last jump back to it, of each loop with no other inside.
fn inner_loops(function: &Function) -> Vec<Range<usize>> {
    let positions = function.label_positions();
    let mut loops: Vec<Range<usize>> = Vec::new();
    for (position, instruction) in function.body.iter().enumerate() {
        let Some(label) = instruction.op.target() else { continue };
        let top = positions[label.0 as usize];
        match loops.last_mut() {
            _ if top > position => {}
            Some(last) if last.start == top => last.end = position + 1,
            Some(last) if last.end > top => {}
            _ => loops.push(top..position + 1),
        }
    }
    loops
}

/// The loop with its exit, and with its guard if that shares the exit. It starts at `done` or later.
fn closed_stretch(
    function: &Function,
    regions: &Regions,
    body: &Range<usize>,
    done: usize,
) -> Option<Range<usize>> {
    let exits = function.body[body.end..].iter().take(REACH);
    let exits = exits.take_while(|it| matches!(it.op, Op::Label(_) | Op::Goto(_))).count();
    let mut stretch = (body.end..=body.end + exits).find_map(|end| {
        regions
            .previous(end)
            .filter(|start| (done..=body.start).contains(start))
            .map(|start| start..end)
    })?;
    // The copy must lie under the temporaries that the guard computes.
    let is_temporary =
        |it: &Instruction| it.result.is_some_and(|var| function[var].kind == Kind::Temporary);
    while stretch.start > done
        && stretch.start < body.start
        && is_temporary(&function.body[stretch.start - 1])
    {
        stretch.start -= 1;
    }
    Some(stretch)
}

/// The variable with the most updates like `x = x * 3 + 1`. One that is sure to run counts double.
fn most_updated(
    function: &Function,
    regions: &Regions,
    aliases: &Aliases,
    uses: &Uses,
    body: &Range<usize>,
    stretch: &Range<usize>,
) -> Option<Var> {
    // A global is out of date until it is copied back, so nothing may look at it before that.
    let sees_globals = function.body[stretch.clone()].iter().any(|it| {
        matches!(
            it.op,
            Op::Call(_) | Op::Return | Op::LoadThrough | Op::StoreThrough | Op::Address(_)
        )
    });
    let can_move = |var: Var| match function[var].kind {
        Kind::Global(_) => !sees_globals,
        _ => aliases.is_private(var),
    };
    // The temporaries on the stack, each with the variable that its computation pushes first.
    let mut waiting: BTreeMap<Var, Option<Var>> = BTreeMap::new();
    let mut scores: BTreeMap<Var, usize> = BTreeMap::new();
    for position in body.clone() {
        let instruction = &function.body[position];
        let first = instruction.operands.first().and_then(|operand| operand.as_var());
        let first = first.and_then(|var| waiting.get(&var).copied().unwrap_or(first));
        for var in instruction.reads() {
            waiting.remove(&var);
        }
        let Some(result) = instruction.result else { continue };
        if uses.is_intermediate(result) {
            waiting.insert(result, first);
        } else if first == Some(result) && waiting.is_empty() && can_move(result) {
            let is_sure = regions.are_same(position, body.start + 1)
                || regions.are_same(position, body.end - 1);
            *scores.entry(result).or_default() += if is_sure { 2 } else { 1 };
        }
    }
    scores.into_iter().max_by_key(|&(_, score)| score).map(|(var, _)| var)
}

/// The constant that a variable is given shortly before `point`, on the only path there.
fn constant_before(function: &Function, var: Var, point: usize) -> Option<Operand> {
    let is_plain =
        |it: &&Instruction| !matches!(it.op, Op::Label(_) | Op::Call(_) | Op::StoreThrough);
    let mut before = function.body[..point].iter().rev().take(REACH).take_while(is_plain);
    let assignment = before.find(|instruction| instruction.result == Some(var))?;
    match (assignment.op, &assignment.operands[..]) {
        (Op::Copy, &[constant @ (Operand::Int(_) | Operand::Real(_))]) => Some(constant),
        _ => None,
    }
}
