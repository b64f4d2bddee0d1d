//! Reads Tiny Machine code: lines of `LOCATION: OPCODE OPERANDS`, each with any comment after it.
//!
//! It accepts all that the textbook's simulator does, oddities included, since students' compilers
//! are tested on nothing else. The error codes are those of the VM's assembler.

use super::instruction::{Instruction, OPCODES, Opcode, Program, REGISTERS};
use crate::compiler::diagnostic::{Diagnostic, Phase, nearest, quote};
use crate::compiler::source::{Source, Span};

const UNKNOWN_OPCODE: &str = "E0401";
const MISSING_OPERAND: &str = "E0403";
const WRONG_OPERAND: &str = "E0404";
const BAD_START: &str = "E0408";
/// The code of the error for a program that the instruction memory cannot hold.
pub(crate) const TOO_BIG: &str = "E0411";

const MOST_ERRORS: usize = 100;

/// The opcodes that only the University of Idaho's machine of the same name has.
const IDAHO_OPCODES: &[&str] = &[
    "NOP", "INB", "INC", "OUTB", "OUTC", "OUTNL", "MOD", "AND", "OR", "XOR", "NOT", "NEG", "SWP",
    "RND", "TLT", "TLE", "TEQ", "TNE", "TGE", "TGT", "SLT", "SGT", "MOV", "SET", "CO", "COA",
    "JNZ", "JZR", "JMP", "LIT",
];

/// Loads `source` into a machine whose memories have so many `words` each.
pub(crate) fn load(source: &Source, words: usize) -> Result<Program, Vec<Diagnostic>> {
    let mut code = Vec::new();
    let mut errors = Vec::new();
    // The highest location that does not fit, and its place.
    let mut overflow: Option<(usize, Span)> = None;
    let mut start = 0;
    for text in source.text().split('\n') {
        let mut line = Line { text: &source.text()[..start + text.len()], at: start };
        start += text.len() + 1;
        if matches!(line.peek(), None | Some('*')) {
            continue;
        }
        match line.instruction() {
            Ok((location, instruction)) if location >= words => {
                overflow = overflow.max(Some((location, instruction.span)));
            }
            Ok((location, instruction)) => {
                code.resize(code.len().max(location + 1), Instruction::default());
                code[location] = instruction;
            }
            Err(error) if error.code == UNKNOWN_OPCODE && is_idahos(source.slice(error.span)) => {
                return Err(vec![other_machine(error.span, source)]);
            }
            Err(error) => errors.push(*error),
        }
        if errors.len() == MOST_ERRORS {
            break;
        }
    }
    if let Some((location, span)) = overflow {
        let message =
            format!("location {location} is past the instruction memory, of {words} words");
        let help = format!("make the memories larger, with `--tm-words {}` or more", location + 1);
        errors.push(Diagnostic::error(Phase::Assemble, TOO_BIG, span, message).help(help));
    }
    if errors.is_empty() { Ok(Program { code, words }) } else { Err(errors) }
}

fn is_idahos(word: &str) -> bool {
    IDAHO_OPCODES.iter().any(|opcode| opcode.eq_ignore_ascii_case(word))
}

fn other_machine(span: Span, source: &Source) -> Diagnostic {
    let message = format!("{} is an instruction of Idaho's TM", quote(source.slice(span)));
    Diagnostic::error(Phase::Assemble, UNKNOWN_OPCODE, span, message)
        .note("that is another machine than the textbook's, with more opcodes and 64-bit words")
        .help("run the code on its own simulator, which a toolchain file's `run` can name")
}

type Parsed<T> = Result<T, Box<Diagnostic>>;

/// A line that is being read.
struct Line<'a> {
    /// The source, up to the end of this line.
    text: &'a str,
    at: usize,
}

impl Line<'_> {
    /// The instruction and its location.
    fn instruction(&mut self) -> Parsed<(usize, Instruction)> {
        self.peek();
        let start = self.at;
        let Some(location) = self.number().and_then(|number| usize::try_from(number).ok()) else {
            self.at = start;
            let error = self.expected(BAD_START, "a location");
            return Err(error
                .help("a line is like `3: LDC 0,7(0)`, or a comment after `*`")
                .into());
        };
        if !self.take(":") {
            return Err(self.expected(BAD_START, "`:` after the location").into());
        }
        let mut instruction = Instruction { opcode: self.opcode()?, ..Instruction::default() };
        self.operands(&mut instruction).map_err(|error| {
            let opcode = instruction.opcode;
            let form = if opcode.is_register_only() { "r,s,t" } else { "r,d(s)" };
            error.help(format!("the form is `{} {form}`", opcode.name()))
        })?;
        instruction.span = Span::new(start, self.at);
        Ok((location, instruction))
    }

    fn opcode(&mut self) -> Parsed<Opcode> {
        self.peek();
        let (word, span) = (self.word(), Span::new(self.at, self.at + self.word().len()));
        if word.is_empty() {
            return Err(self.expected(UNKNOWN_OPCODE, "an opcode").into());
        }
        // Only the first four letters count.
        let letters = &word[..word.len().min(4)];
        if let Some(&(opcode, _)) = OPCODES.iter().find(|(_, it)| it.eq_ignore_ascii_case(letters))
        {
            self.at += word.len();
            return Ok(opcode);
        }
        let message = format!("{} is no opcode of the Tiny Machine", quote(word));
        let mut error = Diagnostic::error(Phase::Assemble, UNKNOWN_OPCODE, span, message);
        if let Some(name) = nearest(word, OPCODES.map(|(_, name)| name)) {
            error = error.help(format!("did you mean `{name}`?"));
        }
        Err(error.into())
    }

    fn operands(&mut self, instruction: &mut Instruction) -> Parsed<()> {
        instruction.r = self.register()?;
        self.separator(",")?;
        if instruction.opcode.is_register_only() {
            instruction.s = self.register()?;
            self.separator(",")?;
            instruction.t = self.register()?;
        } else {
            let offset = self.number().ok_or_else(|| self.bad_operand("a number"))?;
            instruction.d = offset as i32;
            self.separator("(,")?;
            instruction.s = self.register()?;
            self.take(")");
        }
        Ok(())
    }

    fn register(&mut self) -> Parsed<u8> {
        self.peek();
        let start = self.at;
        match self.number() {
            Some(number) if (0..REGISTERS as i64).contains(&number) => Ok(number as u8),
            _ => {
                self.at = start;
                Err(self.bad_operand("a register, from 0 to 7"))
            }
        }
    }

    fn separator(&mut self, choices: &str) -> Parsed<()> {
        if self.take(choices) { Ok(()) } else { Err(self.bad_operand(&quote(&choices[..1]))) }
    }

    /// A sum of terms, each with any number of signs: `--3`, `2+1`.
    fn number(&mut self) -> Option<i64> {
        let mut sum = self.term()?;
        while self.rest().trim_start().starts_with(['+', '-']) {
            // A sign with no digits after it starts the comment.
            let Some(term) = self.term() else { break };
            sum = sum.wrapping_add(term);
        }
        Some(sum)
    }

    fn term(&mut self) -> Option<i64> {
        let rest = self.rest();
        let digits =
            rest.trim_start_matches(|it: char| it.is_whitespace() || it == '+' || it == '-');
        let signs = &rest[..rest.len() - digits.len()];
        let (mut value, mut length) = (0i64, 0);
        for digit in digits.bytes().take_while(u8::is_ascii_digit) {
            value = value.wrapping_mul(10).wrapping_add(i64::from(digit - b'0'));
            length += 1;
        }
        if length == 0 {
            return None;
        }
        let is_negative = signs.matches('-').count() % 2 == 1;
        self.at += signs.len() + length;
        Some(if is_negative { value.wrapping_neg() } else { value })
    }

    fn rest(&self) -> &str {
        &self.text[self.at..]
    }

    /// The letters and digits that come next.
    fn word(&self) -> &str {
        let length = self.rest().bytes().take_while(u8::is_ascii_alphanumeric).count();
        &self.rest()[..length]
    }

    /// Skips white space, and returns the character after it.
    fn peek(&mut self) -> Option<char> {
        self.at = self.text.len() - self.rest().trim_start().len();
        self.rest().chars().next()
    }

    /// Takes the next character if it is one of `choices`.
    fn take(&mut self, choices: &str) -> bool {
        let is_there = self.peek().is_some_and(|next| choices.contains(next));
        self.at += usize::from(is_there);
        is_there
    }

    fn bad_operand(&mut self, what: &str) -> Box<Diagnostic> {
        let code = if self.peek().is_none() { MISSING_OPERAND } else { WRONG_OPERAND };
        self.expected(code, what).into()
    }

    fn expected(&mut self, code: &'static str, what: &str) -> Diagnostic {
        self.peek();
        let next = self.rest().split_whitespace().next().unwrap_or_default();
        let found = if next.is_empty() { "the end of the line".to_owned() } else { quote(next) };
        let span = Span::new(self.at, self.at + next.len());
        Diagnostic::error(
            Phase::Assemble,
            code,
            span,
            format!("expected {what}, but found {found}"),
        )
    }
}
