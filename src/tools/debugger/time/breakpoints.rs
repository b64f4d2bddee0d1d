//! The breakpoints and watches that the user has set.
//!
//! As in gdb, a watch is a kind of breakpoint: the two share their ids, and either may have a
//! condition or be disabled.

use cmvm::Instruction::{Jump, Jz};

use super::watch::{PendingStore, Watch};
use crate::tools::debugger::Answer;
use crate::tools::debugger::data::{Change, Expr};
use crate::tools::debugger::lines::{Lines, Place};
use crate::tools::inspect::frames::Frames;

#[derive(Default)]
pub(crate) struct Breakpoints {
    all: Vec<Breakpoint>,
    /// How many there have been, so that no id is used twice.
    made: usize,
}

pub(crate) struct Breakpoint {
    pub id: usize,
    pub is_enabled: bool,
    /// Whether it is removed when a motion first stops at it.
    pub is_temporary: bool,
    /// As the user wrote it.
    condition: Option<String>,
    trigger: Trigger,
}

enum Trigger {
    Reaching {
        place: Place,
        line: usize,
        /// The place's instructions, each with the condition as its names resolve there.
        sites: Vec<(usize, Option<Expr>)>,
        /// A function may start with a loop. Arriving by one of these jumps is no new call.
        back_jumps: Vec<usize>,
    },
    Changing(Watch),
}

/// What must be known of an instruction before it runs, to tell afterwards what it has hit. A
/// breakpoint is named here by its index.
#[derive(Default)]
pub(super) struct Lookahead {
    /// The watches whose variables the instruction writes.
    stores: Vec<(usize, PendingStore)>,
    /// The breakpoints on functions to whose start the instruction jumps back.
    back_jumps: Vec<usize>,
}

impl Lookahead {
    pub fn is_empty(&self) -> bool {
        self.stores.is_empty() && self.back_jumps.is_empty()
    }
}

/// A breakpoint or a watch that stops the program.
pub(crate) struct Hit {
    pub id: usize,
    pub is_temporary: bool,
    pub cause: Cause,
    /// Why its condition cannot be worked out. That stops the program too, or it would go unnoticed.
    pub bad_condition: Option<String>,
}

pub(crate) enum Cause {
    Reached,
    /// The instruction at `pc` has made this change.
    Changed {
        change: Change,
        pc: usize,
    },
}

impl Breakpoint {
    /// The line of a breakpoint. A watch has none.
    pub fn line(&self) -> Option<usize> {
        match self.trigger {
            Trigger::Reaching { line, .. } => Some(line),
            Trigger::Changing(_) => None,
        }
    }

    /// What a watch is on, such as `a[3]`.
    pub fn watched(&self) -> Option<&str> {
        match &self.trigger {
            Trigger::Reaching { .. } => None,
            Trigger::Changing(watch) => Some(&watch.name),
        }
    }

    pub fn condition(&self) -> Option<&str> {
        self.condition.as_deref()
    }

    /// If the new condition is wrong, the old one stays.
    pub(crate) fn set_condition(&mut self, condition: Option<&str>, lines: &Lines) -> Answer<()> {
        match &mut self.trigger {
            Trigger::Reaching { place, sites, .. } => *sites = sites_of(*place, condition, lines)?,
            Trigger::Changing(watch) => watch.set_condition(condition, lines)?,
        }
        self.condition = condition.map(String::from);
        Ok(())
    }

    /// The hit, unless the condition is false.
    #[inline]
    fn hit(&self, cause: Cause, condition: Answer<bool>) -> Option<Hit> {
        if condition == Ok(false) {
            return None;
        }
        let (id, is_temporary) = (self.id, self.is_temporary);
        Some(Hit { id, is_temporary, cause, bad_condition: condition.err() })
    }
}

/// The instructions of a place at which a condition's names have a meaning, each with the condition.
fn sites_of(
    place: Place,
    condition: Option<&str>,
    lines: &Lines,
) -> Answer<Vec<(usize, Option<Expr>)>> {
    let mut sites = Vec::new();
    let mut error = String::new();
    // The start of `for (int i = ...` has no `i` yet, but the step on the same line has.
    for pc in lines.entries(place) {
        match condition.map(|text| Expr::parse(text, lines.scope(pc))).transpose() {
            Ok(condition) => sites.push((pc, condition)),
            Err(message) => error = message,
        }
    }
    if sites.is_empty() { Err(error) } else { Ok(sites) }
}

impl Breakpoints {
    pub fn all(&self) -> &[Breakpoint] {
        &self.all
    }

    pub fn get_mut(&mut self, id: usize) -> Option<&mut Breakpoint> {
        self.all.iter_mut().find(|breakpoint| breakpoint.id == id)
    }

    pub fn add_at(
        &mut self,
        place: Place,
        condition: Option<&str>,
        lines: &Lines,
    ) -> Answer<&mut Breakpoint> {
        let code = lines.executable.program.instructions();
        let first = match lines.entries(place).first() {
            Some(&pc) if pc < code.len() => pc,
            _ => return Err("there is no instruction at that place".to_owned()),
        };
        let mut back_jumps = Vec::new();
        if let Place::Function(function) = place {
            for pc in lines.code_of(function) {
                if matches!(code[pc], Jump(to) | Jz(to) if to.index() == first) {
                    back_jumps.push(pc);
                }
            }
        }
        let line = lines.at(first).line;
        self.add(Trigger::Reaching { place, line, sites: Vec::new(), back_jumps }, condition, lines)
    }

    pub fn add_watch(
        &mut self,
        watch: Watch,
        condition: Option<&str>,
        lines: &Lines,
    ) -> Answer<&mut Breakpoint> {
        self.add(Trigger::Changing(watch), condition, lines)
    }

    fn add(
        &mut self,
        trigger: Trigger,
        condition: Option<&str>,
        lines: &Lines,
    ) -> Answer<&mut Breakpoint> {
        let id = self.made + 1;
        let mut breakpoint =
            Breakpoint { id, is_enabled: true, is_temporary: false, condition: None, trigger };
        breakpoint.set_condition(condition, lines)?;
        self.made = id;
        Ok(self.all.push_mut(breakpoint))
    }

    pub fn remove(&mut self, id: usize) -> Option<Breakpoint> {
        let index = self.all.iter().position(|breakpoint| breakpoint.id == id)?;
        Some(self.all.remove(index))
    }

    #[inline]
    fn enabled(&self) -> impl Iterator<Item = (usize, &Breakpoint)> {
        self.all.iter().enumerate().filter(|(_, breakpoint)| breakpoint.is_enabled)
    }

    /// Marks the instructions at which, or by which, a breakpoint may be hit.
    pub(super) fn mark(&self, marks: &mut [bool]) {
        for (_, breakpoint) in self.enabled() {
            let others = match &breakpoint.trigger {
                Trigger::Reaching { sites, back_jumps, .. } => {
                    for &(pc, _) in sites {
                        marks[pc] = true;
                    }
                    back_jumps
                }
                Trigger::Changing(watch) => &watch.stores,
            };
            for &pc in others {
                marks[pc] = true;
            }
        }
    }

    /// Looks at the next instruction, before it runs.
    #[inline]
    pub(super) fn look_ahead(&self, frames: Frames) -> Lookahead {
        let mut lookahead = Lookahead::default();
        for (index, breakpoint) in self.enabled() {
            match &breakpoint.trigger {
                Trigger::Changing(watch) => {
                    if let Some(store) = watch.pending_store(frames) {
                        lookahead.stores.push((index, store));
                    }
                }
                Trigger::Reaching { back_jumps, .. } => {
                    if back_jumps.contains(&frames.machine.pc()) {
                        lookahead.back_jumps.push(index);
                    }
                }
            }
        }
        lookahead
    }

    /// What is hit now, given the look at the instruction that has just run.
    #[inline]
    pub(super) fn hits(&self, frames: Frames, lookahead: Lookahead) -> Vec<Hit> {
        let mut hits = Vec::new();
        for (index, store) in lookahead.stores {
            let breakpoint = &self.all[index];
            if let Trigger::Changing(watch) = &breakpoint.trigger
                && let Some(cause) = watch.change_by(store, frames)
                && let Some(hit) = breakpoint.hit(cause, watch.condition_holds(frames))
            {
                hits.push(hit);
            }
        }
        for (index, breakpoint) in self.enabled() {
            if let Trigger::Reaching { sites, .. } = &breakpoint.trigger
                && let Some((_, condition)) =
                    sites.iter().find(|(pc, _)| *pc == frames.machine.pc())
                && !lookahead.back_jumps.contains(&index)
            {
                let holds = match condition {
                    Some(condition) => condition.holds(frames, frames.innermost()),
                    None => Ok(true),
                };
                if let Some(hit) = breakpoint.hit(Cause::Reached, holds) {
                    hits.push(hit);
                }
            }
        }
        hits
    }
}
