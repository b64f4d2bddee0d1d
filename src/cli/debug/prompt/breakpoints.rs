//! The commands that set, change, list and remove breakpoints and watches.

use super::Prompt;
use crate::cli::debug::command::{chosen_ids, split};
use crate::compiler::diagnostic::quote;
use crate::tools::debugger::{Answer, Breakpoint, Place};

const NONE: &str = "No breakpoints or watches.\n";

impl Prompt<'_, '_> {
    pub(super) fn set_breakpoint(&mut self, operands: &str, is_temporary: bool) -> Answer {
        let (place, condition) = split_condition(operands);
        let (place, rest) = split(place);
        if !rest.is_empty() {
            return Err(format!("expected `if` after the place, but found {}", quote(rest)));
        }
        let breakpoint = self.debugger.add_breakpoint(self.place(place)?, condition)?;
        breakpoint.is_temporary = is_temporary;
        Ok(describe(breakpoint, self.executable.source.name()))
    }

    pub(super) fn set_watch(&mut self, operands: &str) -> Answer {
        let (variable, condition) = split_condition(operands);
        let watch = self.debugger.add_watch(variable, condition, self.frame())?;
        Ok(describe(watch, self.executable.source.name()))
    }

    pub(super) fn set_condition(&mut self, operands: &str) -> Answer {
        let (id, test) = split(operands);
        // As in `break`, the test may follow the word `if`.
        let test = match split_condition(test) {
            ("", after_if) => after_if,
            _ => Some(test),
        };
        let mut text = String::new();
        for id in self.ids(id)? {
            text +=
                &describe(self.debugger.set_condition(id, test)?, self.executable.source.name());
        }
        Ok(text)
    }

    pub(super) fn enable(&mut self, ids: &str, is_enabled: bool) -> Answer {
        let mut text = String::new();
        for id in self.ids(ids)? {
            if let Some(breakpoint) = self.debugger.breakpoint_mut(id) {
                breakpoint.is_enabled = is_enabled;
                text += &describe(breakpoint, self.executable.source.name());
            }
        }
        Ok(if text.is_empty() { NONE.to_owned() } else { text })
    }

    pub(super) fn delete(&mut self, ids: &str) -> Answer {
        let ids = self.ids(ids)?;
        Ok(if ids.is_empty() { NONE.to_owned() } else { self.remove(&ids) })
    }

    /// Removes the breakpoints on the line of a place.
    pub(super) fn clear(&mut self, place: &str) -> Answer {
        let lines = self.debugger.lines();
        let line = lines.at(lines.entries(self.place(place)?)[0]).line;
        let there = self.debugger.breakpoints().iter().filter(|it| it.line() == Some(line));
        let ids: Vec<usize> = there.map(|it| it.id).collect();
        if ids.is_empty() {
            return Err(format!("there is no breakpoint on line {line}; `info` lists them"));
        }
        Ok(self.remove(&ids))
    }

    fn remove(&mut self, ids: &[usize]) -> String {
        let mut text = String::new();
        for &id in ids {
            if let Some(deleted) = self.debugger.remove_breakpoint(id) {
                text += &format!("Deleted: {}", describe(&deleted, self.executable.source.name()));
            }
        }
        text
    }

    pub(super) fn list_breakpoints(&self) -> String {
        match self.debugger.breakpoints() {
            [] => NONE.to_owned(),
            all => all.iter().map(|it| describe(it, self.executable.source.name())).collect(),
        }
    }

    /// The place that the user has named, or else where the chosen frame stands.
    fn place(&self, text: &str) -> Answer<Place> {
        match text {
            "" => Ok(Place::Instruction(self.frame().pc)),
            _ => self.debugger.lines().find(text),
        }
    }

    fn ids(&self, text: &str) -> Answer<Vec<usize>> {
        let all = self.debugger.breakpoints().iter().map(|it| it.id).collect();
        chosen_ids(text, all)
            .map_err(|word| format!("there is no breakpoint or watch {word}; `info` lists them"))
    }
}

/// Parts `12 if a > 0` at the word `if`.
fn split_condition(text: &str) -> (&str, Option<&str>) {
    for (at, word) in text.match_indices("if") {
        let (before, after) = (&text[..at], &text[at + word.len()..]);
        let starts_word = before.is_empty() || before.ends_with(char::is_whitespace);
        let ends_word =
            after.is_empty() || after.starts_with(|c: char| c.is_whitespace() || c == '(');
        if starts_word && ends_word {
            return (before.trim_end(), Some(after.trim()));
        }
    }
    (text, None)
}

/// `Breakpoint 1 at gcd.cm:4 if v == 0`
fn describe(breakpoint: &Breakpoint, file: &str) -> String {
    let id = breakpoint.id;
    let mut text = match breakpoint.watched() {
        Some(variable) => format!("Watch {id} on {variable}"),
        None => {
            let line = breakpoint.line().unwrap_or_default();
            format!("{} {id} at {file}:{line}", title(breakpoint.is_temporary))
        }
    };
    if let Some(condition) = breakpoint.condition() {
        text += &format!(" if {condition}");
    }
    text + if breakpoint.is_enabled { "\n" } else { " (disabled)\n" }
}

pub(super) fn title(is_temporary: bool) -> &'static str {
    if is_temporary { "Temporary breakpoint" } else { "Breakpoint" }
}
