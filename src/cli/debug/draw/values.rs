//! Variables, expressions and calls with their values.

use super::{Style, fit};
use crate::compiler::ir::VariableId;
use crate::tools::debugger::{Answer, Debugger, Evaluated, Object, Variable};
use crate::tools::inspect::frames::{Frame, Frames};

/// The most elements that `print` shows. A run of equal ones counts as one.
const MOST_ELEMENTS: usize = 1000;

/// `total = 77`
pub(crate) fn print(text: &str, debugger: &Debugger, frame: Frame, style: Style) -> Answer {
    Ok(match debugger.evaluate(text, frame)? {
        Evaluated::Object(object) => assignment(text, object, debugger.frames(), style),
        Evaluated::Value(value) => format!("{text} = {value}\n"),
    })
}

/// An array too long for a line is wrapped, and a matrix then has a line for each row.
pub(crate) fn assignment(text: &str, object: Object, frames: Frames, style: Style) -> String {
    let line = format!("{text} = {}", object.show(frames, MOST_ELEMENTS));
    match object {
        Object::Array(array)
            if line.chars().count() > style.width && array.element.element().is_some() =>
        {
            let rows = array.items(frames, &mut { MOST_ELEMENTS });
            let rows = rows.iter().map(|row| wrapped(&format!("  {row},"), "   ", style.width));
            format!("{text} = [\n{}]\n", rows.collect::<String>())
        }
        Object::Array(array) if array.text(frames).is_none() => wrapped(&line, "  ", style.width),
        _ => line + "\n",
    }
}

/// Breaks a list after its commas.
fn wrapped(list: &str, indent: &str, width: usize) -> String {
    let mut lines = vec![String::new()];
    for item in list.split_inclusive(", ") {
        match lines.last_mut() {
            Some(line)
                if line.is_empty() || line.chars().count() + item.chars().count() <= width =>
            {
                *line += item
            }
            _ => lines.push(format!("{indent}{item}")),
        }
    }
    lines.iter().flat_map(|line| [line.trim_end(), "\n"]).collect()
}

/// One line for each variable.
pub(crate) fn variables(variables: &[Variable], frames: Frames, style: Style) -> String {
    let mut text = String::new();
    for &Variable { name, object, .. } in variables {
        let room = style.width.saturating_sub(name.len() + 3).max(20);
        text += &format!("{name} = {}\n", within(object, frames, room));
    }
    text
}

/// As much of an object as fits in `width` characters.
pub(super) fn within(object: Object, frames: Frames, width: usize) -> String {
    let mut elements = width / 3;
    loop {
        let text = object.show(frames, elements);
        let excess = text.chars().count().saturating_sub(width);
        if excess == 0 || elements <= 1 {
            return fit(&text, width);
        }
        elements = (elements * width / (width + excess)).max(1);
    }
}

/// `gcd(u = 12, v = 18)`, or the label of a function in plain assembly.
pub(crate) fn call(frames: Frames, frame: Frame) -> Option<String> {
    const WIDEST_ARGUMENT: usize = 24;
    let name = frames.name(frame)?;
    let Some((compilation, function)) = frames.executable.compilation.as_ref().zip(frame.function)
    else {
        return Some(name.to_owned());
    };
    let program = &compilation.checked.program;
    let argument = |&id: &VariableId| {
        let value = within(Object::variable(frames, frame, id), frames, WIDEST_ARGUMENT);
        format!("{} = {value}", program[id].name)
    };
    let arguments: Vec<String> = program[function].parameters.iter().map(argument).collect();
    Some(format!("{name}({})", arguments.join(", ")))
}
