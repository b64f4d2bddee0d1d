//! What the panes ask of a live run where it stands.
//!
//! The page asks for the frames and the cells that it draws, and for no others. So a stop costs as
//! little in a million calls, or beside a huge array, as anywhere else.

use serde::{Deserialize, Serialize};

use super::json;
use super::run::{Run, State};
use crate::tools::explorer::describe::{PageInstruction, STACK};
use crate::tools::explorer::narrate;
use crate::tools::explorer::places::{Problem, units};
use crate::tools::inspect::Address;
use crate::tools::inspect::frames::Frames;

/// The most bytes that a moment has of the end of the output, and of the input that lies ahead.
const LONGEST_STREAM: usize = 20_000;
/// The most changed cells of one array that are listed.
const MOST_CHANGES: usize = 16;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) enum Question {
    Moment,
    /// All that has been printed up to the present step.
    Output,
    /// The frame at a depth.
    Frame(usize),
    /// The number of cells in an area of memory.
    Length(i64),
    /// The value of a cell in an area, and whether the last motion changed it.
    Cell(i64, i64),
    /// The cells of an area, from the second number up to the third, that the last motion changed.
    Changed(i64, i64, i64),
    Blocks,
    ChangedBlock,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Moment<'a> {
    state: State,
    step: u64,
    last: u64,
    instruction: Option<PageInstruction>,
    sentence: String,
    fault: &'a Option<Problem>,
    warning: Option<Problem>,
    frame_count: usize,
    input: Input<'a>,
    output: Output,
}

/// Lengths are in UTF-16 units, here and in `Output`.
#[derive(Serialize)]
struct Input<'a> {
    text: &'a str,
    length: usize,
    read: usize,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Output {
    text: String,
    is_whole: bool,
    fresh: usize,
}

impl Run {
    pub fn answer(&self, question: Question) -> String {
        match question {
            Question::Moment => json(&self.moment()),
            Question::Output => json(&String::from_utf8_lossy(self.printed())),
            Question::Frame(depth) => {
                let frames = self.debugger.frames();
                let frame = frames.at(depth);
                json(&(self.describer.shape(frames, frame), self.describer.extent(frames, frame)))
            }
            Question::Length(area) => json(&self.length(area)),
            Question::Cell(area, index) => {
                let value = address(area, index).read(self.machine());
                json(&(self.describer.value(&value), self.has_changed(area, index)))
            }
            Question::Changed(area, start, end) => json(&self.changed(area, start, end)),
            Question::Blocks => json(&self.blocks().collect::<Vec<_>>()),
            Question::ChangedBlock => {
                let has_change =
                    |&block: &i64| !self.changed(block, 0, self.length(block)).is_empty();
                json(&self.blocks().find(has_change))
            }
        }
    }

    fn printed(&self) -> &[u8] {
        &self.output[..self.debugger.position().written as usize]
    }

    fn moment(&self) -> Moment<'_> {
        let machine = self.machine();
        let read = self.input.floor_char_boundary(self.debugger.position().read);
        let input = Input {
            text: &self.input[..self.input.floor_char_boundary(read + LONGEST_STREAM)],
            length: units(&self.input),
            read: units(&self.input[..read]),
        };
        let warning = self.debugger.executable.cut_string_warning(machine);
        Moment {
            state: self.state,
            step: machine.steps(),
            last: self.last,
            instruction: self.describer.instruction(machine.pc()),
            sentence: if self.state == State::Paused { self.sentence() } else { String::new() },
            fault: &self.fault,
            warning: warning.map(|it| self.describer.places.problem(&it)),
            frame_count: self.debugger.frames().depth() + 1,
            input,
            output: self.end_of_output(),
        }
    }

    fn end_of_output(&self) -> Output {
        let printed = self.printed();
        let mut start = printed.len().saturating_sub(LONGEST_STREAM);
        let is_inside_a_character = |at: usize| printed[at] & 0xC0 == 0x80;
        while start > 0 && is_inside_a_character(start) {
            start -= 1;
        }
        let old = self.before.as_ref().map_or(usize::MAX, |(_, written)| *written as usize);
        Output {
            text: String::from_utf8_lossy(&printed[start..]).into_owned(),
            is_whole: start == 0,
            fresh: units(&String::from_utf8_lossy(&printed[old.clamp(start, printed.len())..])),
        }
    }

    /// What the next instruction does. A copy of the machine runs it, to find its result.
    fn sentence(&self) -> String {
        let sentence = narrate::next_step(self.debugger.frames());
        if !self.is_small() {
            return sentence.finish(None);
        }
        let mut copy = self.machine().clone();
        let mut unread =
            self.input.as_bytes().get(self.debugger.position().read..).unwrap_or_default();
        match copy.step(&mut unread, &mut std::io::sink()) {
            Ok(()) => sentence.finish(Some(Frames::new(self.debugger.executable, &copy))),
            Err(_) => sentence.finish(None),
        }
    }

    fn blocks(&self) -> impl Iterator<Item = i64> {
        self.machine().blocks().map(|block| block.number() as i64)
    }

    fn length(&self, area: i64) -> i64 {
        match area {
            STACK => self.machine().sp() as i64,
            _ => self.machine().block(area as usize).map_or(0, |block| block.cells().len() as i64),
        }
    }

    fn has_changed(&self, area: i64, index: i64) -> bool {
        let Some((before, _)) = &self.before else { return false };
        let cell = address(area, index);
        let (old, new) = (cell.read(before), cell.read(self.machine()));
        // NaN differs even from itself, but its text does not.
        old != new && old.to_string() != new.to_string()
    }

    fn changed(&self, area: i64, start: i64, end: i64) -> Vec<i64> {
        if self.before.is_none() || !self.is_small() {
            return Vec::new();
        }
        (start..end).filter(|&index| self.has_changed(area, index)).take(MOST_CHANGES).collect()
    }
}

fn address(area: i64, index: i64) -> Address {
    match area {
        STACK => Address::Stack(index),
        _ => Address::Heap { block: area as usize, offset: index },
    }
}
