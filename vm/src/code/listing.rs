//! Writes assembly text, for a code generator and for printing a program.
//!
//! A generator hands over typed instructions, so it cannot misspell one or forget an operand, and
//! no string or comment that it passes on from its user can turn into code.

use crate::code::escape::write_quoted;
use crate::code::instruction::{Instruction, Label, Operands, Text};
use crate::dialect::Dialect;
use crate::number::{Digits, shortest};

const INDENT: &str = "    ";

/// Assembly text that is being written.
///
/// A [`Label`] or a [`Text`] belongs to the listing that made it. With another listing it gives
/// the wrong name or a panic.
///
/// ```
/// use cmvm::{Dialect, Instruction, Listing};
///
/// let mut listing = Listing::new(Dialect::Ewvm);
/// let again = listing.label("again");
/// listing.place(again);
/// listing.emit(Instruction::Jump(again));
/// assert_eq!(listing.finish(), "// dialect: ewvm\nagain:\n    jump again\n");
/// ```
#[derive(Clone, Debug)]
pub struct Listing {
    dialect: Dialect,
    output: String,
    labels: Vec<String>,
    texts: Vec<String>,
}

impl Listing {
    /// Starts with the line that declares the dialect.
    pub fn new(dialect: Dialect) -> Listing {
        Listing {
            dialect,
            output: format!("// dialect: {dialect}\n"),
            labels: Vec::new(),
            texts: Vec::new(),
        }
    }

    /// Makes a label, to use and to [`place`](Self::place). The name must consist of ASCII letters,
    /// digits and `_`, and differ from all others in more than letter case.
    pub fn label(&mut self, name: &str) -> Label {
        self.labels.push(name.to_owned());
        Label(self.labels.len() as u32 - 1)
    }

    /// Makes `label` name the next instruction.
    pub fn place(&mut self, label: Label) {
        self.output.push_str(&self.labels[label.index()]);
        self.output.push_str(":\n");
    }

    /// Makes a string operand. `ewvm` has no way to write a `"`, or a `\` before an `n`, so there
    /// they become the look-alikes `＂` and `＼`.
    pub fn text(&mut self, content: &str) -> Text {
        self.texts.push(content.to_owned());
        Text(self.texts.len() as u32 - 1)
    }

    /// Writes an instruction on a line of its own.
    pub fn emit(&mut self, instruction: Instruction) {
        let operand = match instruction.operands() {
            Operands::Label(label) => &self.labels[label.index()],
            Operands::Text(text) => &self.texts[text.index()],
            _ => "",
        };
        write_line(&mut self.output, instruction, operand, self.dialect);
    }

    /// As [`emit`](Self::emit), for an instruction whose label or string is kept elsewhere.
    pub(crate) fn emit_with(&mut self, instruction: Instruction, operand: &str) {
        write_line(&mut self.output, instruction, operand, self.dialect);
    }

    /// Writes a comment on a line of its own. Line breaks and control characters become spaces.
    pub fn comment(&mut self, comment: &str) {
        // JavaScript, and so the web VM, also ends a line at U+2028 and U+2029.
        let is_unsafe = |c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}');
        self.output.push_str(INDENT);
        self.output.push_str("//");
        for piece in comment.split(is_unsafe) {
            self.output.push(' ');
            self.output.push_str(piece);
        }
        self.output.truncate(self.output.trim_end().len());
        self.output.push('\n');
    }

    /// Writes an empty line.
    pub fn blank_line(&mut self) {
        self.output.push('\n');
    }

    /// The text.
    pub fn finish(self) -> String {
        self.output
    }
}

fn write_line(output: &mut String, instruction: Instruction, operand: &str, dialect: Dialect) {
    output.push_str(INDENT);
    match instruction {
        // No literal stands for NaN, so it is computed.
        Instruction::Pushf(value) if value.is_nan() => output.push_str("pushf 0 pushf 0 fdiv"),
        _ => write_instruction(output, instruction, operand, dialect),
    }
    output.push('\n');
}

/// `operand` is the name of the instruction's label or the content of its string, if it has one.
pub(crate) fn write_instruction(
    output: &mut String,
    instruction: Instruction,
    operand: &str,
    dialect: Dialect,
) {
    let description = instruction.description();
    output.push_str(description.mnemonic);
    if !description.operands.is_empty() {
        output.push(' ');
    }
    match instruction.operands() {
        Operands::Bare => {}
        Operands::Integer(value) => write_integer(output, value),
        Operands::Bounds(low, high) => {
            write_integer(output, low);
            output.push_str(", ");
            write_integer(output, high);
        }
        Operands::Real(value) => write_real(output, value),
        Operands::Text(_) => write_quoted(output, operand, dialect),
        Operands::Label(_) => output.push_str(operand),
    }
}

fn write_integer(output: &mut String, value: i32) {
    output.extend(Digits::new(value).as_bytes().iter().map(|&b| char::from(b)));
}

/// Writes digits that read back as exactly this value, be it infinite or minus zero.
fn write_real(output: &mut String, value: f64) {
    if value.is_sign_negative() {
        output.push('-');
    }
    if value.is_infinite() {
        output.push_str("1e999");
    } else {
        output.push_str(&shortest(value.abs()));
    }
}
