//! What a case expects: its `.out` and `.err` files.

use std::fmt;

use super::{Case, Failure};
use crate::compiler::diagnostic::{Phase, list, quote};
use crate::compiler::source::decode;

const PHASES: [Phase; 6] =
    [Phase::Lexical, Phase::Syntax, Phase::Semantic, Phase::Assemble, Phase::Run, Phase::Limit];

/// The word for an error in any phase before the run.
const REJECTED: &str = "rejected";

#[derive(Default)]
pub(super) struct Expected {
    /// As it was saved.
    pub output: Option<Vec<u8>>,
    pub error: Option<ErrorPlace>,
}

impl Expected {
    pub fn read(case: &Case) -> Result<Expected, Failure> {
        let error = case.file("err")?.map(|bytes| ErrorPlace::parse(&bytes)).transpose()?;
        Ok(Expected { output: case.file("out")?, error })
    }

    /// Then the case need only compile.
    pub fn is_nothing(&self) -> bool {
        self.output.is_none() && self.error.is_none()
    }

    pub fn is_rejection(&self) -> bool {
        self.error.is_some_and(|error| error.is_rejection())
    }

    pub fn needs_a_run(&self) -> bool {
        !self.is_nothing() && !self.is_rejection()
    }
}

/// The phase of an error, and its line where that is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct ErrorPlace {
    /// `None` if all that is known is that the program is rejected.
    pub phase: Option<Phase>,
    pub line: Option<usize>,
}

impl ErrorPlace {
    pub const REJECTED: ErrorPlace = ErrorPlace { phase: None, line: None };

    fn parse(bytes: &[u8]) -> Result<ErrorPlace, Failure> {
        let text = decode(bytes).unwrap_or_default();
        ErrorPlace::from_words(&text).ok_or_else(|| {
            let phases = list(&PHASES.map(|phase| phase.name().to_owned()), "and");
            Failure::new(format!("its .err file holds {}", quote(text.trim()))).with(&format!(
                "It should hold a phase and perhaps a line, such as `syntax 4`.\n\
                 The phases are {phases}."
            ))
        })
    }

    fn from_words(text: &str) -> Option<ErrorPlace> {
        let (word, line) = match text.split_whitespace().collect::<Vec<_>>()[..] {
            [word] => (word, None),
            [word, line] => (word, Some(line.parse().ok()?)),
            _ => return None,
        };
        let phase = PHASES.into_iter().find(|phase| phase.name().eq_ignore_ascii_case(word));
        (phase.is_some() || word.eq_ignore_ascii_case(REJECTED))
            .then_some(ErrorPlace { phase, line })
    }

    /// Whether the error comes before the program runs.
    pub fn is_rejection(self) -> bool {
        !matches!(self.phase, Some(Phase::Run | Phase::Limit))
    }

    /// Whether an error that was `met` is this one, as far as both are known.
    pub fn agrees_with(self, met: ErrorPlace) -> bool {
        let phases_agree = self.phase == met.phase || self.phase.is_none() && met.is_rejection();
        let lines_agree = self.line.is_none() || met.line.is_none() || self.line == met.line;
        phases_agree && lines_agree
    }
}

/// As an `.err` file has it.
impl fmt::Display for ErrorPlace {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let phase = self.phase.map_or(REJECTED, Phase::name);
        match self.line {
            Some(line) => write!(formatter, "{phase} {line}"),
            None => formatter.write_str(phase),
        }
    }
}
