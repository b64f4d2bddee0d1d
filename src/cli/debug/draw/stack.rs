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
//! The top is drawn last, so that it is nearest to the prompt.

use cmvm::Value;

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
    let first = frames.depth().saturating_sub(most.unwrap_or(4)) + 1;
    let mut rows = frame_rows(frames, frames.at(0));
    if first > 1 {
        rows.push(Row::Border(format!("{}; `stack N` draws N", count(first - 1, "more frame"))));
        rows.push(Row::Gap(String::new()));
    }
    rows.extend((first..=frames.depth()).flat_map(|depth| frame_rows(frames, frames.at(depth))));
    // The border of a frame with no cells is also the last line of all.
    let title = match rows.pop_if(|row| matches!(row, Row::Border(_))) {
        Some(Row::Border(title)) => title,
        _ => String::new(),
    };

    let (fp, sp) = (frames.machine.fp(), frames.machine.sp());
    let registers = |index: usize| {
        let names = [("gp", 0), ("fp", fp), ("sp", sp)].into_iter().filter(|it| it.1 == index);
        let names = names.map(|it| it.0).collect::<Vec<_>>().join(" ");
        if names.is_empty() { names } else { names + " ->" }
    };
    let (mut offsets, mut values) = (0, 4);
    for row in &rows {
        if let Row::Cell { offset, value, .. } = row {
            (offsets, values) = (offset.len().max(offsets), value.chars().count().max(values));
        }
    }
    let pointers = [0, fp, sp].map(|it| registers(it).len()).into_iter().fold(8, usize::max);
    let indices = sp.to_string().len();
    let margin = |index: Option<usize>, offset: &str| {
        let (names, index) = index.map(|it| (registers(it), it.to_string())).unwrap_or_default();
        format!("{names:>pointers$} {index:>indices$}  {offset:offsets$}")
    };
    let border = format!("+{}+", "-".repeat(values + 2));
    let lines = rows.iter().map(|row| match row {
        Row::Border(title) => format!("{} {border} {title}", margin(None, "")),
        Row::Gap(note) => format!("{} | {:>values$} | {note}", margin(None, ""), "..."),
        Row::Cell { index, offset, value, meaning } => {
            format!("{} | {value:>values$} | {meaning}", margin(Some(*index), offset))
        }
    });
    let last = format!("{} {border} {title}", margin(Some(sp), ""));
    lines.chain([last]).map(|line| fit(line.trim_end(), style.width) + "\n").collect()
}

fn frame_rows(frames: Frames, frame: Frame) -> Vec<Row> {
    let cells = frames.cells(frame);
    let mut rows = vec![Row::Border(title(frames, frame))];
    if frame.depth == 0 && cells.is_empty() {
        return Vec::new();
    }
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
    let offset = match cell.kind {
        CellKind::Global => format!("gp+{index}"),
        _ => format!("fp{:+}", index as i64 - frame.fp as i64),
    };
    let pointer = target(frames, &value).map_or(String::new(), |name| format!(" -> {name}"));
    let meaning = match frames.executable.compilation.as_ref().zip(cell.variable) {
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
    let top = sp.checked_sub(1).map(|index| frames.cell(index));
    let cells = top.filter(|it| it.kind == CellKind::Operand).map_or(sp..sp, |it| it.group);
    let shown = (cells.start.max(sp.saturating_sub(MOST))..sp).map(|index| {
        let value = frames.machine.cell(index as i64);
        target(frames, &value).map_or(value.to_string(), |name| format!("&{name}"))
    });
    (cells.len() > MOST).then(|| "...".to_owned()).into_iter().chain(shown).collect()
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
