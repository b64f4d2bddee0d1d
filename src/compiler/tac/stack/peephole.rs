//! The peephole pass: replaces short runs of stack code by shorter ones.
//!
//! | before | after |
//! | --- | --- |
//! | `pushl 2  storel 2`, or a push and `pop 1` | nothing |
//! | `pop 1  pop 2` | `pop 3` |
//! | `pushl 2  pushi 1  add  storel 2`, where cell 2 is the top | `pushi 1  add` |
//! | `pushi 0  storel 2`, where cell 2 is still as `pushn` made it | nothing |
//! | `not  jz A  x  jump B  A: y  B:` | `jz C  A: y  jump B  C: x  B:` |

use std::collections::HashSet;

use cmvm::Instruction::*;

use super::What::{Label, Run};
use super::frame::Frame;
use super::{Line, What};

/// The most lines that a rule looks ahead.
const WINDOW: usize = 64;

pub(super) fn run(lines: &mut Vec<Line>, frame: &Frame, new_label: impl FnMut() -> cmvm::Label) {
    skip_first_zeros(lines, frame);
    merge_neighbours(lines);
    update_in_place(lines, frame);
    avoid_negations(lines, new_label);
}

fn merge_neighbours(lines: &mut Vec<Line>) {
    let mut merged: Vec<Line> = Vec::with_capacity(lines.len());
    for mut line in lines.drain(..) {
        match (merged.last().map(|last| last.what), line.what) {
            (Some(Run(Pushl(from))), Run(Storel(to)))
            | (Some(Run(Pushg(from))), Run(Storeg(to)))
                if from == to =>
            {
                merged.pop();
                continue;
            }
            (Some(Run(Pushi(_) | Pushf(_) | Pushl(_) | Pushg(_))), Run(Pop(1))) => {
                merged.pop();
                continue;
            }
            (Some(Run(Pop(first))), Run(Pop(second))) => {
                merged.pop();
                line.what = Run(Pop(first.saturating_add(second)));
            }
            (Some(Run(Pop(_))), Run(Stop)) => _ = merged.pop(),
            _ => {}
        }
        merged.push(line);
    }
    *lines = merged;
}

/// Whether control can arrive at a line, or leave it, other than in order. A call comes back.
fn breaks_the_line(what: What) -> bool {
    matches!(what, Label(_) | Run(Jump(_) | Jz(_) | Return | Stop))
}

fn skip_first_zeros(lines: &mut Vec<Line>, frame: &Frame) {
    let (mut needless, mut assigned) = (HashSet::new(), HashSet::new());
    // A `jz` does no harm: what follows it can be reached from the start only in order.
    for (index, line) in
        lines.iter().enumerate().take_while(|(_, line)| !matches!(line.what, Label(_)))
    {
        if let Run(Storel(slot)) = line.what
            && assigned.insert(slot)
            && (frame.first_private..frame.end_of_integers).contains(&slot)
            && index > 0
            && lines[index - 1].what == Run(Pushi(0))
        {
            needless.extend([index - 1, index]);
        }
    }
    remove(lines, &needless);
}

fn update_in_place(lines: &mut Vec<Line>, frame: &Frame) {
    let mut needless = HashSet::new();
    let mut index = 0;
    while index < lines.len() {
        // The push reads the top cell if there are two more cells than its offset afterwards.
        if let Run(Pushl(top)) = lines[index].what
            && top >= frame.first_private
            && lines[index].depth.checked_sub(2) == Some(top)
            && let Some(length) = length_of_update(&lines[index + 1..], top)
        {
            needless.extend([index, index + 1 + length]);
            index += 1 + length;
        }
        index += 1;
    }
    remove(lines, &needless);
}

/// A copy of the cell `top` has been pushed. If the lines change just that copy and store it back,
/// how many come before the `storel`.
fn length_of_update(lines: &[Line], top: i32) -> Option<usize> {
    let mut has_changed = false;
    for (index, line) in lines.iter().enumerate().take(WINDOW) {
        match line.what {
            Run(Storel(slot)) if slot == top && line.depth == top + 1 => return Some(index),
            // With no copy, the cells above would move down, and the old value would be gone.
            Run(Storel(slot)) if slot >= top => return None,
            Run(Pushl(slot)) if slot > top || (slot == top && has_changed) => return None,
            what if breaks_the_line(what) || line.depth < top + 2 => return None,
            _ => has_changed |= line.depth == top + 2,
        }
    }
    None
}

fn remove(lines: &mut Vec<Line>, needless: &HashSet<usize>) {
    if !needless.is_empty() {
        let kept = lines.drain(..).enumerate().filter(|(index, _)| !needless.contains(index));
        *lines = kept.map(|(_, line)| line).collect();
    }
}

/// The machine can jump only if a value is 0, so `if (x == 0)` takes a `not`. That goes away if the
/// first arm is moved: after the second, or if it returns, to the end of the function.
fn avoid_negations(lines: &mut Vec<Line>, mut new_label: impl FnMut() -> cmvm::Label) {
    let mut exits = Vec::new();
    let mut index = 0;
    let mut kept = Vec::with_capacity(lines.len());
    while index < lines.len() {
        let Some(arm_end) = first_arm(lines, index) else {
            kept.push(lines[index]);
            index += 1;
            continue;
        };
        let (test, last) = (lines[index + 1], lines[arm_end]);
        let join = match last.what {
            Run(Jump(end)) => {
                lines[arm_end..].iter().take(WINDOW).position(|it| it.what == Label(end))
            }
            _ => None,
        };
        if join.is_none() && !matches!(last.what, Run(Return | Stop)) {
            kept.push(lines[index]);
            index += 1;
            continue;
        }
        let moved = new_label();
        kept.push(Line { what: Run(Jz(moved)), ..test });
        // From here on, the place of the `jz` holds the label of the first arm.
        lines[index + 1].what = Label(moved);
        if let Some(distance) = join {
            // `C: x  jump B  A: y` turns into `A: y  jump B  C: x`.
            let both = &mut lines[index + 1..arm_end + distance];
            let first_length = arm_end - (index + 1);
            both[first_length..].rotate_left(1);
            both.rotate_left(first_length);
            index += 1;
        } else {
            exits.extend_from_slice(&lines[index + 1..=arm_end]);
            index = arm_end + 1;
        }
    }
    kept.append(&mut exits);
    *lines = kept;
}

/// If `not  jz A` stands at `index`, and code with no label or jump leads from there to a last
/// instruction just before `A`, the index of that.
fn first_arm(lines: &[Line], index: usize) -> Option<usize> {
    let (Run(Not), Run(Jz(other))) = (lines[index].what, lines.get(index + 1)?.what) else {
        return None;
    };
    let length = lines[index + 2..].iter().take(WINDOW).position(|it| breaks_the_line(it.what))?;
    let last = index + 2 + length;
    (lines.get(last + 1)?.what == Label(other)).then_some(last)
}
