//! Shows the source and the assembly, and where in them the program stands.
//!
//! ```text
//! gcd.cm:4 in gcd(u = 12, v = 18)
//!    4  return gcd(v, u - u / v * v);          |   pushl -2        u
//!                         ^^^^^                |   pushl -1        v
//!                                              | > div
//! ```

use std::ops::Range;

use cmvm::Instruction::{Jump, Jz, Pushg, Pushl, Storeg, Storel};

use super::{Style, call, fit};
use crate::compiler::emit::stack::{Layout, Slot};
use crate::compiler::executable::Executable;
use crate::compiler::ir::VariableId;
use crate::compiler::source::Span;
use crate::compiler::text::{shorten, visible};
use crate::tools::debugger::{Lines, Statement};
use crate::tools::inspect::frames::{Frame, Frames};

/// The columns that the assembly takes beside the source.
const ASSEMBLY_WIDTH: usize = 30;
/// The most instructions, and the most rows of source, that a stop shows.
const MOST_ROWS: usize = 14;
/// The lines that a stop in assembly shows around its own.
const LINES_BEFORE: usize = 2;
const LINES_AFTER: usize = 3;

#[derive(Clone, Copy)]
pub(crate) struct Viewer<'a> {
    pub executable: &'a Executable<'a>,
    pub lines: &'a Lines<'a>,
    pub style: Style,
}

impl Viewer<'_> {
    /// `gcd.cm:4 in gcd(u = 12, v = 18)`
    pub fn whereabouts(self, frames: Frames, frame: Frame) -> String {
        let (file, line) = (self.executable.source.name(), self.lines.at(frame.pc).line);
        let call = call(frames, frame).map_or(String::new(), |call| format!(" in {call}"));
        format!("{file}:{line}{call}")
    }

    /// Where a frame stands. If it `is_exact`, the part of the line that runs next is underlined.
    pub fn stop(self, frames: Frames, frame: Frame, is_exact: bool) -> String {
        let line = self.lines.line_at(frame.pc);
        let is_compiled = self.executable.compilation.is_some();
        let is_ambiguous = line.code.len() > 1 || is_compiled;
        let focus = (is_exact && is_ambiguous).then(|| self.executable.span(frame.pc));
        let heading = self.style.faint(&self.whereabouts(frames, frame)) + "\n";
        match is_compiled {
            true => heading + &self.beside_its_code(line, focus, frame.pc),
            false => heading + &self.among_its_neighbours(line.span, focus),
        }
    }

    /// A line of source, and beside it the instructions that it became.
    fn beside_its_code(self, line: Statement, focus: Option<Span>, pc: usize) -> String {
        let width = self.style.width - ASSEMBLY_WIDTH - 3;
        let (source, code) =
            (self.excerpt(line.span, focus, width), self.instructions(line.code, pc));
        let mut text = String::new();
        for row in 0..source.len().max(code.len()) {
            let left = source.get(row).map_or("", String::as_str);
            let padding = width.saturating_sub(left.chars().count());
            text += &format!("{}{:padding$} {}", self.style.bold(left), "", self.style.faint("|"));
            if let Some(right) = code.get(row) {
                text += &format!(" {right}");
            }
            text.push('\n');
        }
        text
    }

    /// A line of assembly, between the lines that come just before and after it.
    fn among_its_neighbours(self, span: Span, focus: Option<Span>) -> String {
        let (source, width) = (self.executable.source, self.style.width - 1);
        let (first, last) = (source.line(span), source.line(span.after()));
        let words = |line: usize| source.slice(source.line_span(line)).trim();
        let has_words = |line: &usize| !words(*line).is_empty();
        let neighbour = |line: usize| {
            let row =
                format!("{line:4}  {}", shorten(words(line), width).replace(char::is_control, " "));
            format!(" {}\n", self.style.faint(&fit(&row, width)))
        };
        let before: Vec<usize> = (1..first).rev().filter(has_words).take(LINES_BEFORE).collect();
        let mut text: String = before.into_iter().rev().map(neighbour).collect();
        for (index, row) in self.excerpt(span, focus, width).iter().enumerate() {
            let marker = if index == 0 { '>' } else { ' ' };
            text += &(self.style.bold(&format!("{marker}{row}")) + "\n");
        }
        text.extend(
            (last + 1..=self.last_line()).filter(has_words).take(LINES_AFTER).map(neighbour),
        );
        text
    }

    /// The last line of the source that is not blank.
    pub fn last_line(self) -> usize {
        let end = self.executable.source.text().trim_end().len();
        self.executable.source.line(Span::new(end, end))
    }

    /// The lines of `span`, wrapped to `width`, with `focus` underlined.
    fn excerpt(self, span: Span, focus: Option<Span>, width: usize) -> Vec<String> {
        let source = self.executable.source;
        let mut rows = Vec::new();
        for line in (source.line(span)..=source.line(span.after())).take(MOST_ROWS) {
            let (whole, mut number) = (source.line_span(line), format!("{line:4}  "));
            let text = source.slice(whole).trim_end();
            let (mut start, end) = (whole.start as usize, whole.start as usize + text.len());
            // Of a very long line, only the part from this statement on is worth showing.
            if text.len() > width * MOST_ROWS / 4 {
                start = start.max(focus.unwrap_or(span).start as usize).min(end);
            }
            while rows.len() < MOST_ROWS {
                let rest = source.text()[start..end].trim_start();
                let piece = first_row(rest, width - number.len());
                start = end - rest.len();
                rows.push(format!("{number}{}", piece.replace(char::is_control, " ")));
                number = " ".repeat(number.len().max(8));
                let indent = rows[rows.len() - 1].chars().count() - piece.chars().count();
                rows.extend(focus.and_then(|focus| underline(piece, start, focus, indent)));
                start += piece.len();
                if start == end {
                    break;
                }
            }
        }
        rows
    }

    /// The rows for the instructions `code`, or for those around `pc` if they are many.
    fn instructions(self, code: Range<usize>, pc: usize) -> Vec<String> {
        let shown = around(pc, MOST_ROWS, code.clone());
        let more = |count: usize| self.style.faint(&format!("  ... {count} more"));
        let mut rows = Vec::new();
        if code.start < shown.start {
            rows.push(more(shown.start - code.start));
        }
        // A label on the first instruction matters here only if this line jumps back to it.
        let loops = |at: usize| {
            self.executable.program.instructions()[shown.clone()]
                .iter()
                .any(|it| matches!(it, Jump(to) | Jz(to) if to.index() == at))
        };
        for at in shown.clone() {
            if let Some(label) = self.executable.program.label_at(at)
                && (at > code.start || loops(at))
            {
                rows.push(self.style.faint(&fit(&format!("{label}:"), ASSEMBLY_WIDTH)));
            }
            let marker = if at == pc { '>' } else { ' ' };
            let row =
                fit(&format!("{marker} {}", instruction(self.executable, at)), ASSEMBLY_WIDTH);
            rows.push(if at == pc { self.style.bold(&row) } else { row });
        }
        if shown.end < code.end {
            rows.push(more(code.end - shown.end));
        }
        rows
    }

    /// Lines of the source, with a mark on the `current` one.
    pub fn source(self, lines: Range<usize>, current: Option<usize>) -> String {
        let source = self.executable.source;
        let row = |line: usize| {
            let text = source.slice(source.line_span(line)).replace('\t', "    ");
            let marker = if Some(line) == current { '>' } else { ' ' };
            let row =
                fit(format!("{marker}{line:4}  {}", visible(&text)).trim_end(), self.style.width);
            (if Some(line) == current { self.style.bold(&row) } else { row }) + "\n"
        };
        lines.map(row).collect()
    }

    /// At most `most` of the instructions `code`, under their source lines, with a mark on `pc`.
    pub fn assembly(self, code: Range<usize>, most: usize, pc: usize) -> String {
        let (source, style) = (self.executable.source, self.style);
        let shown = around(if code.contains(&pc) { pc } else { code.start }, most, code.clone());
        let (mut text, mut quoted) = (String::new(), 0);
        for at in shown.clone() {
            let labels = self.executable.program.labels().skip_while(|it| it.1 < at);
            text.extend(labels.take_while(|it| it.1 == at).map(|it| format!("{}:\n", it.0)));
            let line = self.lines.at(at).line;
            if self.executable.compilation.is_some() && line != quoted {
                quoted = line;
                let words =
                    source.slice(source.line_span(line)).trim().replace(char::is_control, " ");
                text +=
                    &(style.faint(&fit(&format!("       // {line}: {words}"), style.width)) + "\n");
            }
            let marker = if at == pc { '>' } else { ' ' };
            // Plain assembly is numbered as `break` and `list` number it.
            let number = if self.executable.compilation.is_some() { at } else { line };
            let row = fit(
                &format!("{marker}{number:4}  {}", instruction(self.executable, at)),
                style.width,
            );
            text += &(if at == pc { style.bold(&row) } else { row } + "\n");
        }
        match code.len() - shown.len() {
            0 => text,
            more => format!("{text}       ... and {more} more; `asm LINE` shows a line's\n"),
        }
    }
}

/// An instruction, with the name of the variable that it loads or stores.
pub(crate) fn instruction(executable: &Executable, pc: usize) -> String {
    let text = visible(&executable.program.show(pc));
    match variable_in(executable, pc) {
        Some(name) => format!("{text:11} {name}"),
        None => text,
    }
}

fn variable_in<'a>(executable: &'a Executable, pc: usize) -> Option<&'a str> {
    let compilation = executable.compilation.as_ref()?;
    let (program, assembly) = (&compilation.checked.program, &compilation.assembly);
    let function = assembly.function_at(pc)?;
    let (offset, variables) = match executable.program.instructions()[pc] {
        Pushg(offset) | Storeg(offset) => (offset, &program.globals),
        Pushl(offset) | Storel(offset) if offset == Layout::result(program, function) => {
            return Some("(result)");
        }
        Pushl(offset @ ..0) | Storel(offset @ ..0) => (offset, &program[function].parameters),
        Pushl(offset) | Storel(offset) => (offset, &program[function].locals),
        _ => return None,
    };
    let is_up_to = |&id: &VariableId| {
        let (Slot::Global(start) | Slot::Frame(start)) = assembly.layout.slot(program, id);
        start <= offset
    };
    let id = variables[..variables.partition_point(is_up_to)].last()?;
    Some(&program[*id].name)
}

/// At most `most` numbers of `all`, with `middle` among them.
pub(crate) fn around(middle: usize, most: usize, all: Range<usize>) -> Range<usize> {
    let start = middle.saturating_sub(most / 2).min(all.end.saturating_sub(most)).max(all.start);
    start..all.end.min(start + most)
}

/// As much of `text` as fits in `width` characters, ending at a space if there is one.
fn first_row(text: &str, width: usize) -> &str {
    match text.char_indices().nth(width) {
        Some((end, _)) => &text[..text[..end].rfind(' ').filter(|&at| at > end / 2).unwrap_or(end)],
        None => text,
    }
}

/// The row that goes under `piece`, which starts at the offset `start`, if `focus` touches it.
fn underline(piece: &str, start: usize, focus: Span, indent: usize) -> Option<String> {
    let mark = |(at, _)| if focus.range().contains(&(start + at)) { '^' } else { ' ' };
    let marks: String = piece.char_indices().map(mark).collect();
    marks.contains('^').then(|| format!("{:indent$}{}", "", marks.trim_end()))
}
