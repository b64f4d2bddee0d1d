//! What the playground's page asks of the toolchain.
//!
//! The page lives in `web/`, and talks to this module through one function, in JSON. It asks for
//! the phases of the text that is being typed, and drives a run through the debugger's core. The
//! answers have the shapes that the explorer's panes take.

mod moment;
mod run;

use cmvm::Dialect;
use serde::{Deserialize, Serialize};

use crate::compiler::diagnostic::{Code, Diagnostic};
use crate::compiler::executable::Executable;
use crate::compiler::lang::{LANGUAGES, Language};
use crate::compiler::options::Options;
use crate::compiler::source::{self, DecodeError, Source, Span};
use crate::tools::explorer::phases::Phases;
use crate::tools::explorer::places::Places;
use run::{Command, Run};

/// The toolchain, as the playground's page sees it.
///
/// A run's program is never freed, since the debugger borrows it from one request to the next. So
/// the page gives each run a worker of its own, and frees all by ending the worker.
#[derive(Default)]
pub struct Playground {
    run: Option<Run>,
}

/// A program with its options and its input. The extension of its name gives its language.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Program {
    name: String,
    source: String,
    input: String,
    arguments: String,
    extended: bool,
    sanitize: bool,
    optimise: bool,
    strict: bool,
    /// Empty for the one that the text's first line names.
    dialect: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", rename_all_fields = "camelCase")]
enum Request {
    Languages,
    Analyse {
        program: Program,
        with_passes: bool,
    },
    /// The message for a program on which an earlier worker ran out of something.
    Refuse {
        program: Program,
        lacking: Resource,
    },
    /// Compiles the program, and takes it to its first line.
    Start(Program),
    Run(Command),
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
enum Resource {
    Stack,
    Memory,
}

impl Playground {
    /// Answers one request.
    ///
    /// # Errors
    ///
    /// If the request makes no sense, which is a mistake in the page.
    pub fn answer(&mut self, request: &str) -> Result<String, String> {
        Ok(match serde_json::from_str(request).map_err(|error| error.to_string())? {
            Request::Languages => json(&languages()),
            Request::Analyse { program, with_passes } => json(&analyse(&program, with_passes)),
            Request::Refuse { program, lacking } => {
                json(&Phases::refused(&refusal(lacking), program.is_assembly()))
            }
            Request::Start(program) => {
                self.run = Run::start(&program);
                json(&self.run.is_some())
            }
            Request::Run(command) => self.run.as_mut().ok_or("no run has started")?.obey(command),
        })
    }

    /// The text of a file, however an editor saved it.
    ///
    /// # Errors
    ///
    /// If the bytes are not text, or are more than 64 MiB.
    pub fn decode(bytes: &[u8]) -> Result<String, DecodeError> {
        source::decode(bytes)
    }
}

fn json(answer: &impl Serialize) -> String {
    serde_json::to_string(answer).expect("an answer is JSON")
}

/// The title and the extensions of each language that ends up on the VM.
fn languages() -> Vec<(&'static str, &'static [&'static str])> {
    let on_the_vm = LANGUAGES.iter().filter(|(language, ..)| *language != Language::Tiny);
    on_the_vm.map(|&(language, _, extensions)| (language.title(), extensions)).collect()
}

impl Program {
    /// The editor has decoded the text already, and spans must count its very characters.
    fn source(&self) -> Source {
        Source::from_text(self.name.clone(), self.source.clone())
    }

    fn is_assembly(&self) -> bool {
        Language::from_path(&self.name) == Some(Language::Assembly)
    }

    /// The page keeps the options of each kind of language, and only those of this one apply.
    fn options(&self) -> Options {
        let mut options = Options::default();
        if self.is_assembly() {
            options.strict = self.strict;
            options.dialect = self.dialect.parse::<Dialect>().ok().filter(|_| !self.strict);
        } else {
            options.extended = self.extended;
            options.sanitize = self.sanitize;
            options.optimise = self.optimise;
        }
        options
    }
}

fn analyse(program: &Program, with_passes: bool) -> Phases {
    // Text that is pasted must pass the checks that a file must.
    if let Err(error) = source::decode(program.source.as_bytes()) {
        return Phases::refused(&error.into(), program.is_assembly());
    }
    let (source, options) = (program.source(), program.options());
    let (compiled, places) = (Executable::new(&source, options), Places::new(&source));
    let mut phases = Phases::new(options, &compiled, &places);
    if with_passes && let Ok(executable) = &compiled {
        phases.add_passes(options, executable, &places);
    }
    phases
}

fn refusal(lacking: Resource) -> Diagnostic {
    match lacking {
        Resource::Stack => {
            let message = "the program is nested too deeply for the browser's stack";
            Diagnostic::new(Code::TooDeep, Span::default(), message).help(
                "split its deepest nesting or its longest chain into several statements, or give \
                 it to the `cmc` command, which has more room",
            )
        }
        Resource::Memory => {
            let message = "this file is too large for the browser's memory";
            Diagnostic::new(Code::FileTooLarge, Span::default(), message)
                .help("give it to the `cmc` command, which has more room")
        }
    }
}
