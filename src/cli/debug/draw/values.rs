//! Variables, expressions and calls with their values.

use super::{Style, fit};
use crate::cli::debug::command::split_notation;
use crate::tools::debugger::{Answer, Debugger, Evaluated, Notation, Object, Variable};
use crate::tools::inspect::frames::{Frame, Frames};

/// The most elements that `print` shows. A run of equal ones counts as one.
const MOST_ELEMENTS: usize = 1000;

/// `total = 77`, for the operands of `print`.
pub(crate) fn print(operands: &str, debugger: &Debugger, frame: Frame, style: Style) -> Answer {
    let (notation, text) = split_notation(operands)?;
    Ok(in_full(text, &debugger.evaluate(text, frame)?, notation, debugger.frames(), style))
}

/// An array too long for a line is wrapped, and a matrix then has a line for each row.
pub(crate) fn in_full(
    name: &str,
    value: &Evaluated,
    notation: Notation,
    frames: Frames,
    style: Style,
) -> String {
    let line = format!("{name} = {}", value.show_in(notation, frames, MOST_ELEMENTS));
    let Evaluated::Object(Object::Array(array)) = value else { return line + "\n" };
    if line.chars().count() > style.width && array.element.element().is_some() {
        let mut text = format!("{name} = [\n");
        for row in array.items(notation, frames, &mut { MOST_ELEMENTS }) {
            text += &wrapped(&format!("  {row},"), "   ", style.width);
        }
        return text + "]\n";
    }
    let is_text = notation == Notation::Natural && array.text(frames).is_some();
    if is_text { line + "\n" } else { wrapped(&line, "  ", style.width) }
}

/// Breaks a list after its commas.
fn wrapped(list: &str, indent: &str, width: usize) -> String {
    let (mut text, mut line) = (String::new(), String::new());
    for item in list.split_inclusive(", ") {
        if !line.is_empty() && line.chars().count() + item.chars().count() > width {
            text += &format!("{}\n", line.trim_end());
            line = indent.to_owned();
        }
        line += item;
    }
    text + line.trim_end() + "\n"
}

/// `name = value`, with as much of an array as fits.
pub(crate) fn on_one_line(
    name: &str,
    value: &Evaluated,
    notation: Notation,
    frames: Frames,
    style: Style,
) -> String {
    let room = style.width.saturating_sub(name.len() + 3).max(20);
    format!("{name} = {}\n", fitting(room, |elements| value.show_in(notation, frames, elements)))
}

/// One line for each variable.
pub(crate) fn variables(variables: &[Variable], frames: Frames, style: Style) -> String {
    let mut text = String::new();
    for &Variable { name, object, .. } in variables {
        text += &on_one_line(name, &Evaluated::Object(object), Notation::Natural, frames, style);
    }
    text
}

/// As much of an object as fits in `width` characters.
pub(crate) fn within(object: Object, frames: Frames, width: usize) -> String {
    fitting(width, |elements| object.show(frames, elements))
}

/// Asks `show` for fewer and fewer elements, until its text fits in `width` characters.
fn fitting(width: usize, show: impl Fn(usize) -> String) -> String {
    let mut elements = width / 3;
    loop {
        let text = show(elements);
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
    let (Some(compilation), Some(function)) = (&frames.executable.compilation, frame.function)
    else {
        return Some(name.to_owned());
    };
    let program = &compilation.checked.program;
    let mut arguments = Vec::new();
    for &id in &program[function].parameters {
        let value = within(Object::variable(frames, frame, id), frames, WIDEST_ARGUMENT);
        arguments.push(format!("{} = {value}", program[id].name));
    }
    Some(format!("{name}({})", arguments.join(", ")))
}
