//! Where the program stands: the calls in the source, and the disassembly.
//!
//! An instruction's address is its number, so each counts as one byte. A frame's id is its depth
//! plus one.

use std::path::Path;

use super::protocol::{
    Body, DisassembleArguments, DisassembledInstruction, Source, StackFrame, StackTraceArguments,
};
use super::session::Session;
use crate::cli::debug::draw;
use crate::compiler::diagnostic::quote;
use crate::tools::debugger::{Answer, Debugger};
use crate::tools::inspect::frames::Frame;

/// The most frames, variables or instructions in one response.
pub(super) const MOST_ITEMS: usize = 10_000;

/// How many items to give for a request's count, in which 0 stands for all.
pub(super) fn page_size(count: Option<usize>) -> usize {
    count.filter(|&count| count > 0).unwrap_or(MOST_ITEMS).min(MOST_ITEMS)
}

/// The frame with this id. With none it is the one outside all calls, which sees the globals.
pub(super) fn frame(id: Option<usize>, debugger: &Debugger) -> Answer<Frame> {
    let frames = debugger.frames();
    let depth = id.unwrap_or(1).checked_sub(1).filter(|&depth| depth <= frames.depth());
    Ok(frames.at(depth.ok_or("there is no such frame")?))
}

/// The number that a memory reference stands for.
pub(super) fn address(reference: &str) -> Answer<i64> {
    let number = match reference.strip_prefix("0x") {
        Some(digits) => i64::from_str_radix(digits, 16),
        None => reference.parse(),
    };
    number.map_err(|_| format!("{} is no address", quote(reference)))
}

impl Session<'_> {
    pub fn stack_trace(&self, arguments: StackTraceArguments) -> Body {
        let calls = self.debugger.calls();
        let total_frames = calls.len();
        let page = calls.skip(arguments.start_frame.unwrap_or(0)).take(page_size(arguments.levels));
        Body::StackTrace {
            stack_frames: page.map(|frame| self.stack_frame(frame)).collect(),
            total_frames,
        }
    }

    fn stack_frame(&self, frame: Frame) -> StackFrame {
        let (executable, lines) = (self.debugger.executable, self.debugger.lines());
        let statement = lines.at(frame.pc);
        // Within a statement, the place is that of the part which runs next.
        let is_within = frame.pc > statement.code.start && !statement.is_made_up;
        let span = if is_within { executable.span(frame.pc) } else { statement.span };
        let (source, client) = (executable.source, &self.adapter.client);
        let line = source.line(span);
        let before = &source.text()[source.line_span(line).start as usize..span.start as usize];
        StackFrame {
            id: frame.depth + 1,
            name: self.debugger.frames().name(frame).unwrap_or("(program)").to_owned(),
            source: self.source(),
            line: client.line(line),
            column: client.column_after(before),
            instruction_pointer_reference: frame.pc.to_string(),
        }
    }

    pub fn disassemble(&self, arguments: DisassembleArguments) -> Answer<Body> {
        if arguments.instruction_count > MOST_ITEMS {
            return Err(format!("at most {MOST_ITEMS} instructions can be shown at once"));
        }
        let first = address(&arguments.memory_reference)?
            .saturating_add(arguments.offset.unwrap_or(0))
            .saturating_add(arguments.instruction_offset.unwrap_or(0));
        let mut instructions = Vec::new();
        for index in 0..arguments.instruction_count {
            instructions.push(self.instruction(first.saturating_add(index as i64)));
        }
        Ok(Body::Disassemble { instructions })
    }

    /// The protocol wants a filler for an address outside the program.
    fn instruction(&self, address: i64) -> DisassembledInstruction {
        let executable = self.debugger.executable;
        let length = executable.program.instructions().len();
        let Some(pc) = usize::try_from(address).ok().filter(|&pc| pc < length) else {
            return DisassembledInstruction {
                address: "-1".to_owned(),
                instruction: String::new(),
                presentation_hint: "invalid",
                symbol: None,
                location: None,
                line: None,
            };
        };
        DisassembledInstruction {
            address: pc.to_string(),
            instruction: draw::instruction(executable, pc),
            presentation_hint: "normal",
            symbol: executable.program.label_at(pc).map(String::from),
            location: Some(self.source()),
            line: Some(self.adapter.client.line(self.debugger.lines().at(pc).line)),
        }
    }

    fn source(&self) -> Source {
        let path = self.debugger.executable.source.name();
        let name = Path::new(path).file_name().unwrap_or_default().to_string_lossy();
        Source { name: Some(name.into_owned()), path: Some(path.to_owned()) }
    }
}
