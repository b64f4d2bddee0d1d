//! The commands that set, list and remove breakpoints and watches.

use super::Prompt;
use crate::cli::debug::command::split;
use crate::compiler::diagnostic::quote;
use crate::tools::debugger::{Answer, Breakpoint, Place};

impl Prompt<'_, '_> {
    pub(super) fn set_breakpoint(&mut self, operands: &str) -> Answer {
        let is_if = |text: &str| {
            text.strip_prefix("if").is_some_and(|rest| {
                rest.is_empty() || rest.starts_with(|c: char| c.is_whitespace() || c == '(')
            })
        };
        let (place, rest) = if is_if(operands) { ("", operands) } else { split(operands) };
        if !rest.is_empty() && !is_if(rest) {
            return Err(format!("expected `if` after the place, but found {}", quote(rest)));
        }
        let place = match place {
            "" => Place::Instruction(self.frame().pc),
            _ => self.debugger.lines().find(place)?,
        };
        let condition = rest.strip_prefix("if").map(str::trim);
        let breakpoint = self.debugger.add_breakpoint(place, condition)?;
        Ok(describe(breakpoint, self.executable.source.name()))
    }

    pub(super) fn set_watch(&mut self, operands: &str) -> Answer {
        let watch = self.debugger.add_watch(operands, None, self.frame())?;
        Ok(describe(watch, self.executable.source.name()))
    }

    /// Removes the breakpoints with these ids, or all if there are none.
    pub(super) fn delete(&mut self, ids: &str) -> Answer {
        let ids = self.ids(ids)?;
        if ids.is_empty() {
            return Ok(self.list_breakpoints());
        }
        let mut text = String::new();
        for id in ids {
            if let Some(deleted) = self.debugger.remove_breakpoint(id) {
                text += &format!("Deleted: {}", describe(&deleted, self.executable.source.name()));
            }
        }
        Ok(text)
    }

    /// The ids that the user has written, in order, or those of all breakpoints if there are none.
    fn ids(&self, text: &str) -> Answer<Vec<usize>> {
        let all: Vec<usize> = self.debugger.breakpoints().iter().map(|it| it.id).collect();
        let mut ids = Vec::new();
        for word in text.split_whitespace() {
            match word.parse() {
                Ok(id) if all.contains(&id) => ids.push(id),
                _ => {
                    return Err(format!(
                        "there is no breakpoint or watch {word}; `info` lists them"
                    ));
                }
            }
        }
        ids.sort_unstable();
        Ok(if ids.is_empty() { all } else { ids })
    }

    pub(super) fn list_breakpoints(&self) -> String {
        match self.debugger.breakpoints() {
            [] => "No breakpoints or watches.\n".to_owned(),
            all => all.iter().map(|it| describe(it, self.executable.source.name())).collect(),
        }
    }
}

/// `Breakpoint 1 at gcd.cm:4 if v == 0`
fn describe(breakpoint: &Breakpoint, file: &str) -> String {
    let id = breakpoint.id;
    let mut text = match breakpoint.watched() {
        Some(variable) => format!("Watch {id} on {variable}"),
        None => format!("Breakpoint {id} at {file}:{}", breakpoint.line().unwrap_or_default()),
    };
    if let Some(condition) = breakpoint.condition() {
        text += &format!(" if {condition}");
    }
    text + "\n"
}
