//! What a case expects: its `.out` and `.err` files.

use std::fmt;

use super::{Case, Failure};
use crate::compiler::diagnostic::{Phase, list, quote};
use crate::compiler::source::decode;

const PHASES: [Phase; 6] =
    [Phase::Lexical, Phase::Syntax, Phase::Semantic, Phase::Assemble, Phase::Run, Phase::Limit];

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
    pub phase: Phase,
    pub line: Option<usize>,
}

impl ErrorPlace {
    fn parse(bytes: &[u8]) -> Result<ErrorPlace, Failure> {
        let text = decode(bytes).unwrap_or_default();
        let phase = |word: &str| PHASES.into_iter().find(|it| it.name().eq_ignore_ascii_case(word));
        let place = match text.split_whitespace().collect::<Vec<_>>()[..] {
            [word] => phase(word).map(|phase| ErrorPlace { phase, line: None }),
            [word, line] => (phase(word).zip(line.parse().ok()))
                .map(|(phase, line)| ErrorPlace { phase, line: Some(line) }),
            _ => None,
        };
        place.ok_or_else(|| {
            let phases = list(&PHASES.map(|phase| phase.name().to_owned()), "and");
            Failure::new(format!("its .err file holds {}", quote(text.trim()))).with(&format!(
                "It should hold a phase and perhaps a line, such as `syntax 4`.\n\
                 The phases are {phases}."
            ))
        })
    }

    /// Whether the error comes before the program runs.
    pub fn is_rejection(self) -> bool {
        !matches!(self.phase, Phase::Run | Phase::Limit)
    }

    pub fn agrees_with(self, other: ErrorPlace) -> bool {
        self.phase == other.phase && self.line.zip(other.line).is_none_or(|(one, two)| one == two)
    }
}

/// As an `.err` file has it.
impl fmt::Display for ErrorPlace {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(self.phase.name())?;
        self.line.map_or(Ok(()), |line| write!(formatter, " {line}"))
    }
}
