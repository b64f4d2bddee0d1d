//! Draws the stack, frame by frame, and lists the heap.
//!
//! ```text
//!               +------+ double, called from line 12
//!       1  fp-2 |    0 | result
//!       2  fp-1 |   12 | n          argument
//! fp -> 3  fp+0 |   24 | operand
//! sp -> 4       +------+
//! ```
//!
//! The top is drawn last, so that it is nearest to the prompt. Plain assembly does not say where a
//! call's arguments begin, so there every offset is from the present `fp`, as `pushl` needs it.

use cmvm::{Machine, Value};

use super::values::within;
use super::{Style, fit};
use crate::compiler::diagnostic::count;
use crate::compiler::ir::{Role, Type};
use crate::tools::debugger::{Array, Object};
use crate::tools::inspect::Address;
use crate::tools::inspect::frames::{CellKind, Frame, Frames};

/// Of a long array or run of operands, so many cells are drawn at the start and at the end.
const ARRAY_ENDS: (usize, usize) = (4, 1);
const OPERAND_ENDS: (usize, usize) = (8, 12);
const WIDEST_VALUE: usize = 24;
const FRAMES_DRAWN: usize = 4;

enum Row {
    /// The line above a frame, with its title.
    Border(String),
    Cell {
        index: usize,
        offset: String,
        value: String,
        meaning: String,
    },
    Gap(String),
}

/// The globals and the `most` innermost frames.
pub(crate) fn stack(frames: Frames, most: Option<usize>, style: Style) -> String {
    let first = frames.depth().saturating_sub(most.unwrap_or(FRAMES_DRAWN)) + 1;
    let mut rows = frame_rows(frames, frames.at(0));
    if first > 1 {
        rows.push(Row::Border(format!("{}; `stack N` draws N", count(first - 1, "more frame"))));
        rows.push(Row::Gap(String::new()));
    }
    for depth in first..=frames.depth() {
        rows.extend(frame_rows(frames, frames.at(depth)));
    }
    let mut text = String::new();
    for line in lay_out(rows, frames.machine) {
        text += &(fit(line.trim_end(), style.width) + "\n");
    }
    text
}

/// Puts the rows in columns, and closes the drawing with a border at `sp`.
fn lay_out(mut rows: Vec<Row>, machine: &Machine) -> Vec<String> {
    // The border of a frame with no cells is also the last line of all.
    let last_title = match rows.pop_if(|row| matches!(row, Row::Border(_))) {
        Some(Row::Border(title)) => title,
        _ => String::new(),
    };

    // The width of each column.
    let (mut arrows, mut offsets, mut values) = (8, 0, 4);
    let indices = machine.sp().to_string().len();
    for index in [0, machine.fp(), machine.sp()] {
        arrows = arrow(machine, index).len().max(arrows);
    }
    for row in &rows {
        if let Row::Cell { offset, value, .. } = row {
            offsets = offset.len().max(offsets);
            values = value.chars().count().max(values);
        }
    }

    let margin = |index: usize, offset: &str| {
        format!("{:>arrows$} {index:>indices$}  {offset:offsets$}", arrow(machine, index))
    };
    let no_margin = " ".repeat(margin(0, "").len());
    let border = format!("+{}+", "-".repeat(values + 2));
    let mut lines = Vec::new();
    for row in &rows {
        lines.push(match row {
            Row::Border(title) => format!("{no_margin} {border} {title}"),
            Row::Gap(note) => format!("{no_margin} | {:>values$} | {note}", "..."),
            Row::Cell { index, offset, value, meaning } => {
                format!("{} | {value:>values$} | {meaning}", margin(*index, offset))
            }
        });
    }
    lines.push(format!("{} {border} {last_title}", margin(machine.sp(), "")));
    lines
}

/// `gp fp ->`, for the registers that point to a cell.
fn arrow(machine: &Machine, index: usize) -> String {
    let mut names = String::new();
    for (name, cell) in [("gp ", 0), ("fp ", machine.fp()), ("sp ", machine.sp())] {
        if cell == index {
            names += name;
        }
    }
    if names.is_empty() { names } else { names + "->" }
}

/// A frame's border and cells, without the middle of a long array or run of operands.
fn frame_rows(frames: Frames, frame: Frame) -> Vec<Row> {
    let cells = frames.cells(frame);
    if frame.depth == 0 && cells.is_empty() {
        return Vec::new();
    }
    let mut rows = vec![Row::Border(title(frames, frame))];
    let mut index = cells.start;
    while index < cells.end {
        let cell = frames.cell(index);
        let end = cell.group.end.clamp(index + 1, cells.end);
        let (head, tail) = if cell.variable.is_some() { ARRAY_ENDS } else { OPERAND_ENDS };
        let row = |index| cell_row(frames, frame, index);
        if end - index > 2 * (head + tail) {
            rows.extend((index..index + head).map(row));
            rows.push(Row::Gap(count(end - index - head - tail, "more cell")));
            index = end - tail;
        }
        rows.extend((index..end).map(row));
        index = end;
    }
    rows
}

fn title(frames: Frames, frame: Frame) -> String {
    let Some(caller) = frame.depth.checked_sub(1).map(|depth| frames.at(depth)) else {
        return String::new();
    };
    let (executable, name) = (frames.executable, frames.name(frame).unwrap_or("a call"));
    match executable.compilation.is_some() && caller.depth == 0 {
        true => name.to_owned(),
        false => format!(
            "{name}, called from line {}",
            executable.source.line(executable.span(caller.pc))
        ),
    }
}

fn cell_row(frames: Frames, frame: Frame, index: usize) -> Row {
    let (cell, value) = (frames.cell(index), frames.machine.cell(index as i64));
    let from = |fp: usize| format!("fp{:+}", index as i64 - fp as i64);
    let is_assembly = frames.executable.compilation.is_none();
    let offset = match cell.kind {
        CellKind::Global => format!("gp+{index}"),
        _ if is_assembly => from(frames.machine.fp()),
        _ => from(frame.fp),
    };
    let pointer = target(frames, &value).map_or(String::new(), |name| format!(" -> {name}"));
    let meaning = match frames.executable.compilation.as_ref().zip(cell.variable) {
        None if is_assembly && frame.depth < frames.depth() => match cell.kind {
            CellKind::Global => format!("global, also {}{pointer}", from(frames.machine.fp())),
            _ => format!("{} before the call{pointer}", from(frame.fp)),
        },
        None => format!("{}{pointer}", cell.kind.name()).trim_start().to_owned(),
        Some((compilation, id)) => {
            let variable = &compilation.checked.program[id];
            let contents = || within(Object::variable(frames, frame, id), frames, WIDEST_VALUE);
            let note = match (&value, variable.ty) {
                (Value::Heap { .. }, _) => format!(" -> {}", contents()),
                (Value::Integer(_), Type::Bool | Type::Char) => format!(" = {}", contents()),
                _ => pointer,
            };
            let kind =
                if variable.role == Role::Temporary { "temporary" } else { cell.kind.name() };
            format!("{:10} {kind}{note}", cell.name)
        }
    };
    Row::Cell { index, offset, value: fit(&value.to_string(), WIDEST_VALUE), meaning }
}

/// The name of the variable or the label that a value is the address of.
fn target(frames: Frames, value: &Value) -> Option<String> {
    match *value {
        Value::Stack(index) => {
            let index = usize::try_from(index).ok().filter(|&it| it < frames.machine.sp())?;
            Some(frames.cell(index).name).filter(|name| !name.is_empty())
        }
        Value::Code(pc) => frames.executable.program.label_at(pc).map(String::from),
        _ => None,
    }
}

/// The top operands of a compiled program on one line, with `&a[0]` for an address.
pub(crate) fn operands(frames: Frames) -> Vec<String> {
    const MOST: usize = 8;
    let sp = frames.machine.sp();
    let cells = match sp.checked_sub(1).map(|top| frames.cell(top)) {
        Some(top) if top.kind == CellKind::Operand => top.group,
        _ => return Vec::new(),
    };
    let mut words = Vec::new();
    if cells.len() > MOST {
        words.push("...".to_owned());
    }
    for index in cells.start.max(sp.saturating_sub(MOST))..sp {
        let value = frames.machine.cell(index as i64);
        words.push(target(frames, &value).map_or(value.to_string(), |name| format!("&{name}")));
    }
    words
}

/// The blocks that the program can still reach.
pub(crate) fn heap(frames: Frames, style: Style) -> String {
    const MOST: usize = 40;
    let mut blocks = frames.machine.blocks();
    let line = |block: cmvm::Block| {
        let (first, length) =
            (Address::Heap { block: block.number(), offset: 0 }, block.cells().len());
        let name = format!("block{} ({}) = ", block.number(), count(length, "cell"));
        let cells = Object::Array(Array::of_cells(first, length));
        format!("{name}{}\n", within(cells, frames, style.width - name.len()))
    };
    let lines: String = blocks.by_ref().take(MOST).map(line).collect();
    match blocks.count() {
        _ if lines.is_empty() => "The heap has no blocks.\n".to_owned(),
        0 => lines,
        more => format!("{lines}... and {more} more; `print block{MOST}` shows one\n"),
    }
}
