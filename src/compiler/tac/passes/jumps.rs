//! Jump threading: send each jump straight to where control is sure to end up.
//!
//! ```text
//!     if_false t1 goto L1          if_false t1 goto L2
//!     x = 1                        x = 1
//!     goto L2               ►      return x
//! L1: goto L2
//!     ...                          ...
//! L2: return x                 L2: return x
//! ```
//!
//! This file takes the jumps whose way can be read off the code, and [`threading`] those that pass
//! through a test whose outcome is known.

use super::dead_code::remove_unreachable;
use super::edits::{duplicate, is_test_of, label_at, reverse_for_free};
use super::{Log, threading};
use crate::compiler::tac::analysis::aliases::Aliases;
use crate::compiler::tac::analysis::uses::Uses;
use crate::compiler::tac::{Function, Label, Op};

/// One change opens the way for the next, but seldom more often than this.
const MOST_ROUNDS: usize = 4;
/// The most instructions, its `return` included, of a block that is copied in place of a jump.
const LONGEST_EXIT: usize = 4;

pub(super) fn run(function: &mut Function, aliases: &Aliases, log: &mut Log) {
    for _ in 0..MOST_ROUNDS {
        let mut has_changed = threading::run(function, aliases, log);
        has_changed |= shorten_chains(function, log);
        has_changed |= copy_targets(function, log);
        remove_unreachable(function, log);
        remove_unused_labels(function);
        has_changed |= remove_short_jumps(function, log);
        remove_unused_labels(function);
        if !has_changed {
            break;
        }
    }
}

/// A jump to a `goto` goes where that does, and one to a run of labels goes to the last of them.
fn shorten_chains(function: &mut Function, log: &mut Log) -> bool {
    let positions = function.label_positions();
    let is_ahead = |label: Label, position: usize| positions[label.0 as usize] > position;
    // For each label, where it leads by forward jumps. Going backward, those are found already.
    let mut ends: Vec<Label> = (0..function.label_count).map(Label).collect();
    for (position, pair) in function.body.windows(2).enumerate().rev() {
        if let (Op::Label(label), Op::Label(next) | Op::Goto(next)) = (pair[0].op, pair[1].op)
            && is_ahead(next, position)
        {
            ends[label.0 as usize] = ends[next.0 as usize];
        }
    }
    let mut has_changed = false;
    for position in 0..function.body.len() {
        let jump = &function.body[position];
        let Some(old) = jump.op.target() else { continue };
        let mut new = ends[old.0 as usize];
        // Only a `goto` takes over the jump back to the top of a loop, since inversion needs one.
        let after_label = function.body.get(positions[new.0 as usize] + 1).map(|it| it.op);
        if let (Op::Goto(_), Some(Op::Goto(top))) = (jump.op, after_label)
            && !is_ahead(top, position)
        {
            new = ends[top.0 as usize];
        }
        if new != old {
            log.note(jump.span, || {
                let (old, new) = (function.show_label(old), function.show_label(new));
                format!("{old} leads straight to {new}: {} goes there", function.show(jump))
            });
            function.body[position].retarget(new);
            has_changed = true;
        }
    }
    has_changed
}

/// Replaces a `goto` by what it leads to, if that is a short way to a `return`, or the test of a
/// value that has just been computed.
fn copy_targets(function: &mut Function, log: &mut Log) -> bool {
    let (positions, uses) = (function.label_positions(), Uses::new(function));
    let (mut additions, mut replaced) = (Vec::new(), Vec::new());
    for position in 1..function.body.len() {
        let jump = function.body[position].clone();
        let Op::Goto(label) = jump.op else { continue };
        let start = positions[label.0 as usize] + 1;
        let mut target = function.body[start..].iter().take(LONGEST_EXIT);
        let Some(length) = target.position(|it| it.op.transfers_control() || it.op.is_label())
        else {
            continue;
        };
        let (end, last) = (start + length + 1, &function.body[start + length]);
        let is_test = length == 0
            && matches!(last.op, Op::IfFalse(_))
            && start > position + 2
            && is_test_of(&function.body[position - 1], last);
        if last.op != Op::Return && !is_test {
            continue;
        }
        log.note(jump.span, || {
            format!(
                "{} leads to {}: copied in its place",
                function.show(&jump),
                function.show(last)
            )
        });
        additions
            .extend(duplicate(function, start..end, &uses).into_iter().map(|it| (position, it)));
        if is_test {
            let after_test = label_at(function, end, &mut additions);
            additions.push((position, jump.sibling(Op::Goto(after_test), None, Vec::new())));
        }
        replaced.push(position);
    }
    for &position in &replaced {
        function.body[position].delete();
    }
    function.splice(additions);
    !replaced.is_empty()
}

/// Removes a jump to the next instruction, and reverses a test that only jumps over a `goto`.
fn remove_short_jumps(function: &mut Function, log: &mut Log) -> bool {
    let (length, uses) = (function.body.len(), Uses::new(function));
    let (positions, jump_counts) = (function.label_positions(), count_jumps(function));
    // A `continue` keeps its `goto`, as the other jumps to the top do, for inversion to replace.
    let may_take_over = |far: Label, position: usize| {
        positions[far.0 as usize] > position || jump_counts[far.0 as usize] == 1
    };
    for position in 0..length - 1 {
        let (jump, next) = (&function.body[position], function.body[position + 1].op);
        let Some(label) = jump.op.target() else { continue };
        let is_landing =
            |at: usize| function.body.get(at).is_some_and(|it| it.op == Op::Label(label));
        if is_landing(position + 1) {
            log.note(jump.span, || {
                format!("{} goes to the next instruction: removed", function.show(jump))
            });
            function.body[position].delete();
        } else if let (Op::IfFalse(_), Op::Goto(far), 1..) = (jump.op, next, position)
            && is_landing(position + 2)
            && may_take_over(far, position)
            && is_test_of(&function.body[position - 1], jump)
            && jump.reads().all(|condition| uses.is_single_use(condition))
        {
            let old = jump.clone();
            let [test, jump, goto] = &mut function.body[position - 1..position + 2] else {
                unreachable!()
            };
            if reverse_for_free(test, jump) {
                jump.retarget(far);
                goto.delete();
                log.note(old.span, || {
                    format!("{} only jumps over a goto: the test is reversed", function.show(&old))
                });
            }
        }
    }
    function.drop_deleted();
    function.body.len() < length
}

fn remove_unused_labels(function: &mut Function) {
    let counts = count_jumps(function);
    function.body.retain(|it| !matches!(it.op, Op::Label(label) if counts[label.0 as usize] == 0));
}

/// For each label, how many jumps go to it.
fn count_jumps(function: &Function) -> Vec<usize> {
    let mut counts = vec![0; function.label_count as usize];
    for label in function.body.iter().filter_map(|instruction| instruction.op.target()) {
        counts[label.0 as usize] += 1;
    }
    counts
}
