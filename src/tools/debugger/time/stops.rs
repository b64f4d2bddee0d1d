//! The breakpoints and watches that the user has set.

use cmvm::Instruction::{Jump, Jz};

use super::watch::{Threat, Watch};
use crate::compiler::executable::Executable;
use crate::tools::debugger::Answer;
use crate::tools::debugger::data::{Expr, Scope};
use crate::tools::debugger::lines::{Lines, Place};
use crate::tools::inspect::frames::Frames;

#[derive(Default)]
pub(crate) struct Stops {
    all: Vec<Stop>,
    /// How many there have been, so that no number is used twice.
    made: usize,
}

struct Stop {
    number: usize,
    /// `Breakpoint 1 at gcd.cm:4`
    description: String,
    trigger: Trigger,
}

enum Trigger {
    /// Instructions, each with the condition as its names resolve there.
    Reaching {
        sites: Vec<(usize, Option<Expr>)>,
        /// A function may start with a loop. Arriving by one of these jumps is no new call.
        loops: Vec<usize>,
    },
    Changing(Watch),
}

/// What some stops must know of the instruction that is about to run, each with its index.
#[derive(Default)]
pub(super) struct Foresight {
    threats: Vec<(usize, Threat)>,
    looping: Vec<usize>,
}

impl Foresight {
    pub fn is_empty(&self) -> bool {
        self.threats.is_empty() && self.looping.is_empty()
    }
}

/// A reason to stop.
pub(crate) enum Hit {
    Breakpoint {
        number: usize,
    },
    /// A condition that cannot be worked out stops too, rather than pass unnoticed.
    BadCondition {
        number: usize,
        why: String,
    },
    Change {
        number: usize,
        name: String,
        old: String,
        new: String,
        pc: usize,
    },
}

impl Stops {
    /// Sets a breakpoint, and says where it is.
    pub fn add_breakpoint(
        &mut self,
        executable: &Executable,
        lines: &Lines,
        place: Place,
        condition: Option<&str>,
    ) -> Answer {
        let entries = lines.entries(place);
        let first = *entries
            .first()
            .filter(|&&pc| pc < lines.stops.len())
            .ok_or("there is no instruction at that place")?;
        let site = |&pc: &usize| {
            let scope = Scope::at(executable, pc, lines.at(pc).span);
            Ok((pc, condition.map(|text| Expr::parse(text, scope)).transpose()?))
        };
        // The start of `for (int i = ...` has no `i` yet, but the step on the same line has.
        let (sites, mut errors): (Vec<Answer<_>>, Vec<_>) =
            entries.iter().map(site).partition(Result::is_ok);
        if let Some(Err(error)) = errors.pop().filter(|_| sites.is_empty()) {
            return Err(error);
        }
        let at = format!("at {}:{}", executable.source.name(), lines.at(first).line);
        let test = condition.map_or(String::new(), |text| format!(" if {text}"));
        let code = executable.program.instructions();
        let jumps_back = |&pc: &usize| matches!(code[pc], Jump(to) | Jz(to) if to.index() == first);
        let loops = match place {
            Place::Function(function) => lines.code_of(function).filter(jumps_back).collect(),
            _ => Vec::new(),
        };
        let trigger = Trigger::Reaching { sites: sites.into_iter().flatten().collect(), loops };
        Ok(self.add("Breakpoint", &(at + &test), trigger))
    }

    pub fn add_watch(&mut self, watch: Watch) -> String {
        self.add("Watch", &format!("on {}", watch.name), Trigger::Changing(watch))
    }

    fn add(&mut self, kind: &str, subject: &str, trigger: Trigger) -> String {
        self.made += 1;
        let description = format!("{kind} {} {subject}\n", self.made);
        self.all.push(Stop { number: self.made, description: description.clone(), trigger });
        description
    }

    /// Removes the stops with these numbers, or all if there are none.
    pub fn delete(&mut self, numbers: &str) -> Answer {
        let known = |word: &str| {
            let number = word.parse().ok().filter(|n| self.all.iter().any(|it| it.number == *n));
            number.ok_or(format!("there is no breakpoint or watch {word}; `info` lists them"))
        };
        let numbers = numbers.split_whitespace().map(known).collect::<Answer<Vec<usize>>>()?;
        if self.all.is_empty() {
            return Ok(self.list());
        }
        let deleted =
            self.all.extract_if(.., |it| numbers.is_empty() || numbers.contains(&it.number));
        Ok(deleted.map(|stop| format!("Deleted: {}", stop.description)).collect())
    }

    pub fn list(&self) -> String {
        match self.all.is_empty() {
            true => "No breakpoints or watches.\n".to_owned(),
            false => self.all.iter().map(|stop| stop.description.as_str()).collect(),
        }
    }

    /// Adds to `marks` the instructions at which a stop may be hit.
    pub(super) fn marks(&self, mut marks: Vec<bool>) -> Vec<bool> {
        for stop in &self.all {
            match &stop.trigger {
                Trigger::Reaching { sites, loops } => {
                    sites.iter().map(|site| &site.0).chain(loops).for_each(|&pc| marks[pc] = true)
                }
                Trigger::Changing(watch) => watch.stores.iter().for_each(|&pc| marks[pc] = true),
            }
        }
        marks
    }

    /// Looks at the next instruction, before it runs.
    #[inline]
    pub(super) fn foresee(&self, frames: Frames) -> Foresight {
        let mut foresight = Foresight::default();
        for (index, stop) in self.all.iter().enumerate() {
            match &stop.trigger {
                Trigger::Changing(watch) => {
                    if let Some(threat) = watch.threat(frames) {
                        foresight.threats.push((index, threat));
                    }
                }
                Trigger::Reaching { loops, .. } => {
                    if loops.contains(&frames.machine.pc()) {
                        foresight.looping.push(index);
                    }
                }
            }
        }
        foresight
    }

    /// What is hit now, given what was foreseen one instruction ago.
    #[inline]
    pub(super) fn hits(&self, frames: Frames, foresight: Foresight) -> Vec<Hit> {
        let mut hits = Vec::new();
        for (index, threat) in foresight.threats {
            if let Stop { number, trigger: Trigger::Changing(watch), .. } = &self.all[index] {
                hits.extend(watch.hit(*number, frames, threat));
            }
        }
        for (index, &Stop { number, ref trigger, .. }) in self.all.iter().enumerate() {
            let Trigger::Reaching { sites, .. } = trigger else { continue };
            let Some((_, condition)) = sites.iter().find(|it| it.0 == frames.machine.pc()) else {
                continue;
            };
            match condition.as_ref().map(|it| it.holds(frames, frames.innermost())) {
                _ if foresight.looping.contains(&index) => {}
                None | Some(Ok(true)) => hits.push(Hit::Breakpoint { number }),
                Some(Ok(false)) => {}
                Some(Err(why)) => hits.push(Hit::BadCondition { number, why }),
            }
        }
        hits
    }
}
