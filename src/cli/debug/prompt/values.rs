//! The commands that take an expression: `print`, `display` and `set var`.

use super::Prompt;
use crate::cli::debug::command::{chosen_ids, split, split_notation};
use crate::cli::debug::draw;
use crate::tools::debugger::{Answer, Expr, Notation};

const NO_DISPLAYS: &str = "Nothing is displayed.\n";

/// The expressions that are shown at every stop.
#[derive(Default)]
pub(super) struct Displays {
    all: Vec<Display>,
    /// How many there have been, so that no id is used twice.
    made: usize,
}

struct Display {
    id: usize,
    text: String,
    /// Its names keep the meaning that they had when it was made.
    expr: Expr,
    notation: Notation,
}

impl Prompt<'_, '_> {
    pub(super) fn print(&self, operands: &str) -> Answer {
        let mut text = draw::print(operands, &self.debugger, self.frame(), self.style)?;
        // In gdb this would assign, but here it compares, as it does in Pascal.
        let (_, expression) = split_notation(operands)?;
        if self.debugger.looks_like_assignment(expression, self.frame()) {
            text +=
                &format!("  note: here `=` compares; to assign, write `set var {expression}`\n");
        }
        Ok(text)
    }

    pub(super) fn set(&mut self, operands: &str) -> Answer {
        // The word `var` may be left out, and it may also be a variable's name.
        let assignment = match split(operands) {
            ("var" | "variable", rest) if !rest.starts_with(['=', ':', '[']) => rest,
            _ => operands,
        };
        if !assignment.contains('=') {
            return Err("write `set var VARIABLE = VALUE`; `help set` has examples".to_owned());
        }
        let change = self.debugger.assign(assignment, self.frame())?;
        Ok(format!("{}\n", self.style.changed(&change.to_string())))
    }

    pub(super) fn display(&mut self, operands: &str) -> Answer {
        if operands.is_empty() {
            return Ok(self.list_displays());
        }
        let (notation, text) = split_notation(operands)?;
        let expr = self.debugger.parse(text, self.frame())?;
        self.displays.made += 1;
        let display = Display { id: self.displays.made, text: text.to_owned(), expr, notation };
        let line = self.show_display(&display);
        self.displays.all.push(display);
        Ok(line)
    }

    pub(super) fn undisplay(&mut self, ids: &str) -> Answer {
        let ids = chosen_ids(ids, self.displays.all.iter().map(|it| it.id).collect())
            .map_err(|word| format!("there is no display {word}; `display` lists them"))?;
        let mut text = String::new();
        for removed in self.displays.all.extract_if(.., |it| ids.contains(&it.id)) {
            text += &format!("Deleted: Display {} of {}\n", removed.id, removed.text);
        }
        Ok(if text.is_empty() { NO_DISPLAYS.to_owned() } else { text })
    }

    pub(super) fn list_displays(&self) -> String {
        match &self.displays.all[..] {
            [] => NO_DISPLAYS.to_owned(),
            all => all.iter().map(|display| self.show_display(display)).collect(),
        }
    }

    /// What a stop shows.
    pub(super) fn displays_in_scope(&self) -> String {
        let mut text = String::new();
        for display in &self.displays.all {
            if self.debugger.is_in_scope(&display.expr, self.frame()) {
                text += &self.show_display(display);
            }
        }
        text
    }

    /// `1: total = 77`
    fn show_display(&self, display: &Display) -> String {
        let (frames, frame) = (self.debugger.frames(), self.frame());
        let name = format!("{}: {}", display.id, display.text);
        if !self.debugger.is_in_scope(&display.expr, frame) {
            return format!("{name} is not in scope here\n");
        }
        match display.expr.evaluate(frames, frame) {
            Ok(value) => draw::on_one_line(&name, &value, display.notation, frames, self.style),
            Err(why) => format!("{name} cannot be worked out: {why}\n"),
        }
    }
}
